// Reads headers, bodies and WebSocket messages into the forms that the Network panel takes.

const TEXT_OPCODE = 1;
const BINARY_OPCODE = 2;

/** Headers by their lower-case names. It takes whatever `fetch` does, and the text that an XHR gives. */
export function headersOf(given: unknown): Record<string, string> {
  const pairs = (text: string): string[][] => (text.match(/.+/g) ?? []).map((line) => line.split(/:(.*)/, 2));
  const result: Record<string, string> = {};
  try {
    const headers = new Headers((typeof given === 'string' ? pairs(given) : given) as HeadersInit);
    headers.forEach((value, name) => (result[name] = value));
  } catch {
    // `fetch` rejects invalid headers too, and the row then says so.
  }
  return result;
}

/** A body's size in bytes, and its text unless that is too long to keep. */
export interface Body {
  size: number;
  text: string | undefined;
}

/**
 * Reads a copy of the body, which may never end, for as long as it `isWanted`. It must be called before the page gets
 * the response.
 */
export async function readFetchBody(
  response: Response,
  maxLength: number,
  isWanted: () => boolean,
): Promise<Body> {
  const copy = response.clone();
  // A polyfill's response has no stream.
  const reader = copy.body?.getReader();
  if (!reader) return bodyOf(await copy.text());

  const decoder = new TextDecoder();
  const body: Body = { size: 0, text: '' };
  while (isWanted()) {
    const { done, value } = await reader.read();
    body.size += value?.length ?? 0;
    if (body.text !== undefined) body.text += decoder.decode(value, { stream: !done });
    if (body.text && body.text.length > maxLength) body.text = undefined;
    if (done) return body;
  }
  // The page cannot end the download while its copy is open.
  await reader.cancel();
  return { ...body, text: undefined };
}

export function bodyOf(text: string): Body {
  return { size: new Blob([text]).size, text };
}

/** The body of an XHR that has ended, or `''` if that is no text. */
export async function readXhrBody(xhr: XMLHttpRequest): Promise<string> {
  const body: unknown = xhr.response;
  if (xhr.responseType === 'json') return JSON.stringify(body);
  if (body instanceof Blob && /^text\/|javascript|json/.test(body.type)) return new Response(body).text();
  return typeof body === 'string' ? body : '';
}

/** The parameters of the event for a WebSocket message. Bytes are copied at once, since the page may reuse them. */
export async function frameParams(message: unknown): Promise<object> {
  const isBinary = message instanceof Blob || message instanceof ArrayBuffer || ArrayBuffer.isView(message);
  if (!isBinary) return { response: { opcode: TEXT_OPCODE, payloadData: String(message) } };

  const reader = new FileReader();
  reader.readAsDataURL(new Blob([message as BlobPart]));
  await new Promise((resolve) => (reader.onloadend = resolve));
  const payloadData = (reader.result as string | null)?.split(',')[1] ?? '';
  return { response: { opcode: BINARY_OPCODE, payloadData } };
}

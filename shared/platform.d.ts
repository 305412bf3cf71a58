// The few web-standard globals that Node and browsers both have. Only this folder's own type check reads
// this file: it runs without Node's and the DOM's types, so anything not listed here fails to compile.

declare function setTimeout(run: () => void, ms: number): object;
declare function clearTimeout(timer: unknown): void;

declare class AbortSignal {
  readonly aborted: boolean;
  readonly reason: unknown;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}

declare class AbortController {
  readonly signal: AbortSignal;
  abort(reason?: unknown): void;
}

declare class Blob {
  constructor(parts: Uint8Array[], options: { type: string });
  readonly size: number;
  readonly type: string;
  arrayBuffer(): Promise<ArrayBuffer>;
}

declare class File extends Blob {
  constructor(parts: Uint8Array[], name: string, options: { type: string; lastModified: number });
  readonly name: string;
  readonly lastModified: number;
}

declare class URL {
  constructor(url: string);
  readonly href: string;
}

declare class DOMException extends Error {
  constructor(message: string, name: string);
}

declare class TextEncoder {
  encode(text: string): Uint8Array;
}

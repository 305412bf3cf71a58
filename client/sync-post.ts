// These are taken when the agent starts. A page may replace them later, as tools that mock or trace its requests do.
// One that has removed the class by now still gets an agent.
const Original = window.XMLHttpRequest;
const { open, send } = Object((Original as typeof Original | undefined)?.prototype) as Record<
  'open' | 'send',
  (...args: unknown[]) => void
>;

/** Posts plain text, which needs no preflight request, and stops the page until the response has come. */
export function postAndWait(url: string, body: string): XMLHttpRequest {
  const request = new Original();
  open.call(request, 'POST', url, false);
  send.call(request, body);
  return request;
}

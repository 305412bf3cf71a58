import { json } from '../shared/json.js';

function isNative(fn: unknown): boolean {
  return typeof fn === 'function' && /^function (parse|stringify)\(\) \{\s+\[native code/.test(String(fn));
}

/** If the page replaced the JSON functions before the agent loaded, borrows untouched ones from a new frame. */
export function recoverJson(): void {
  if (isNative(json.parse) && isNative(json.stringify)) return;

  const frame = document.documentElement.appendChild(document.createElement('iframe'));
  try {
    const { parse, stringify } = (frame.contentWindow as unknown as typeof globalThis).JSON;
    if (!isNative(json.stringify)) json.stringify = stringify;
    // Without the clone, every array and object would belong to the frame's realm.
    if (!isNative(json.parse)) json.parse = (text): unknown => structuredClone(parse(text));
  } catch {
    // A sandboxed page cannot reach into its frames. Its own functions will have to do.
  }
  frame.remove();
}

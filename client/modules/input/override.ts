import { prototypeChain } from '../inspect.js';

/**
 * Answers the calls of a method on every element like `sample`, until the returned function runs. It takes no class,
 * since a page may have given the name `Element` to something else. `answer` gets a function that makes the original
 * call. This is no hook of ../wrappers/, which only watches, and hides from the records whatever runs inside it.
 */
export function override(
  sample: Element,
  name: string,
  answer: (self: Element, args: unknown[], proceed: () => unknown) => unknown,
): () => void {
  const prototype = prototypeChain(sample).find((each) => Object.hasOwn(each, name));
  const original: unknown = prototype && Reflect.get(prototype, name);
  if (!prototype || typeof original !== 'function') return () => undefined;
  let isActive = true;
  const replacement = new Proxy(original, {
    apply(target, self: Element, args): unknown {
      const proceed = (): unknown => Reflect.apply(target, self, args);
      return isActive ? answer(self, args, proceed) : proceed();
    },
  });
  // Unlike an assignment, this does not throw if the page has frozen the prototype.
  Reflect.set(prototype, name, replacement);
  return () => {
    isActive = false;
    // If the page has wrapped the replacement since, that has to stay in place.
    if (Reflect.get(prototype, name) === replacement) Reflect.set(prototype, name, original);
  };
}

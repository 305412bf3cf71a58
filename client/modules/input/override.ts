/**
 * Answers the calls of a method until the returned function runs. `answer` gets a function that makes the original
 * call. This is no hook of ../wrappers/, which only watches, and hides from the records whatever runs inside it.
 */
export function override(
  prototype: object,
  name: string,
  answer: (self: Element, args: unknown[], proceed: () => unknown) => unknown,
): () => void {
  const original = Reflect.get(prototype, name) as () => unknown;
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

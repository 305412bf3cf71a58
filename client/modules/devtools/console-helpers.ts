/** The names that a browser's console has besides the page's own. */
const helpers: Record<string, unknown> = {
  $: (selector: string, root: ParentNode = document) => root.querySelector(selector),
  $$: (selector: string, root: ParentNode = document) => Array.from(root.querySelectorAll(selector)),
  keys: Object.keys,
  values: Object.values,
};

/** Sets a name such as `$0`, the selected element, or `$_`, the last result. */
export function setHelper(key: string, value: unknown): void {
  helpers[key] = value;
}

/** Makes the helpers global, except where the page has the same name. Returns a function that removes them again. */
export function addHelpers(): () => void {
  const added = Object.entries(helpers).filter(([key]) => !(key in window));
  for (const [key, value] of added) Reflect.set(window, key, value);
  return () => {
    // The line may have declared a variable of its own with that name.
    for (const [key, value] of added)
      if (Reflect.get(window, key) === value) Reflect.deleteProperty(window, key);
  };
}

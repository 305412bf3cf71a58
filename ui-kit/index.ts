// The entry of the kit's bundle.

/** Makes the helpers. A page calls this once for each process that uses the kit there, with a `KitHost`. */
export function createKit(): { pageWidth: () => number } {
  return { pageWidth: () => document.documentElement.scrollWidth };
}

// chobitsu wraps functions of the page as it loads, and has no way to undo that. This module loads first and gives it
// stand-ins to wrap, so that its wrappers can be taken out while nobody inspects the page, and put back later.

type AnyFunction = (...args: unknown[]) => unknown;

interface Patch {
  owner: Record<string, AnyFunction>;
  key: string;
  /** The function that the stand-in calls. The page or the recorder may replace it between two inspections. */
  original: AnyFunction;
  wrapper?: AnyFunction | undefined;
  isInstalled: boolean;
}

const PATCHED: [owner: object, keys: string][] = [
  [window, 'fetch WebSocket'],
  [console, 'log warn error info dir table group groupCollapsed groupEnd debug clear'],
  [XMLHttpRequest.prototype, 'open send setRequestHeader'],
  [EventTarget.prototype, 'addEventListener removeEventListener'],
  [Element.prototype, 'attachShadow'],
];

const patches = PATCHED.flatMap(([owner, keys]) =>
  keys.split(' ').flatMap((key) => installStandIn(owner as Patch['owner'], key) ?? []),
);

function installStandIn(owner: Patch['owner'], key: string): Patch | undefined {
  const original = owner[key];
  if (typeof original !== 'function') return undefined;
  const patch = { owner, key, original, isInstalled: true };
  owner[key] = new Proxy(original, {
    apply: (_, self, args): unknown => Reflect.apply(patch.original, self, args),
    construct: (_, args, newTarget) => Reflect.construct(patch.original, args, newTarget) as object,
  });
  return patch;
}

/** Notes chobitsu's wrappers. Call it right after chobitsu has loaded. */
export function noteWrappers(): void {
  for (const patch of patches) patch.wrapper = patch.owner[patch.key];
}

/** Puts the wrappers around the functions that the page has now. */
export function installWrappers(): void {
  for (const patch of patches.filter(({ isInstalled }) => !isInstalled)) {
    patch.original = patch.owner[patch.key] ?? patch.original;
    patch.isInstalled = Reflect.set(patch.owner, patch.key, patch.wrapper);
  }
}

/** Takes the wrappers out, except for any that somebody else has wrapped in turn. */
export function removeWrappers(): void {
  for (const patch of patches.filter(({ owner, key, wrapper }) => owner[key] === wrapper))
    patch.isInstalled = !Reflect.set(patch.owner, patch.key, patch.original);
}

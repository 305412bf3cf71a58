// Reads what an object holds: its properties, its entries, and the slots that DevTools shows in double brackets.

import { isBuiltIn, prototypeChain, readKind } from '../../inspect.js';
import { isPrototype, type Entry } from './describe.js';

/** A property of an object or of one of its prototypes. */
export interface Property {
  key: string | symbol;
  isOwn: boolean;
  descriptor: { value?: unknown; get?: unknown; set?: unknown } & Omit<
    PropertyDescriptor,
    'value' | 'get' | 'set'
  >;
}

/** A name such as `[[PrimitiveValue]]`, and its value. */
export type Slot = [name: string, value: unknown];

/** Reading one of these can start a promise that rejects, and `__proto__` is shown as `[[Prototype]]`. */
const UNREAD_GETTERS = /^(__proto__|ready|closed|finished|loaded)$/;
const BOXES = { Number, String, Boolean, Symbol };

const promiseSlots = new WeakMap<object, Slot[]>();

/** Every property that can be seen from an object, nearest first. `ownKeys` replaces the object's own keys. */
export function* propertiesOf(object: object, ownKeys?: string[]): Generator<Property> {
  const seen = new Set<PropertyKey>();
  for (const holder of prototypeChain(object)) {
    const isOwn = holder === object;
    for (const key of (isOwn ? ownKeys : undefined) ?? Reflect.ownKeys(holder)) {
      const descriptor = Reflect.getOwnPropertyDescriptor(holder, key);
      if (descriptor && !seen.has(key)) yield { key, isOwn, descriptor };
      seen.add(key);
    }
  }
}

/** The value of a data property, or of a getter of the browser's own. The page's getters run only when the user asks. */
export function valueOf(object: object, { key, descriptor }: Property): { value: unknown } | undefined {
  if ('value' in descriptor) return { value: descriptor.value };
  if (!isBuiltIn(descriptor.get) || UNREAD_GETTERS.test(String(key)) || isPrototype(object)) return undefined;
  try {
    return { value: Reflect.apply(descriptor.get as () => unknown, object, []) };
  } catch {
    return undefined;
  }
}

export function isIndex(key: string | symbol): boolean {
  return typeof key === 'string' && /^(0|[1-9]\d*)$/.test(key);
}

/** The entries of a map or a set. Any other object has none that a script can list. */
export function* entriesOf(object: object, subtype: string | undefined): Generator<Entry> {
  if (subtype === 'map') for (const [key, value] of Map.prototype.entries.call(object)) yield { key, value };
  if (subtype === 'set') for (const value of Set.prototype.values.call(object)) yield { value };
}

/** What a boxed primitive holds, or what is known of a promise. */
export function slotsOf(object: object): Slot[] {
  const [, box] = Object.entries(BOXES).find(([kind]) => kind === readKind(object)) ?? [];
  try {
    if (box) return [['[[PrimitiveValue]]', (box.prototype as object).valueOf.call(object)]];
  } catch {
    // It only has the tag of a box.
  }
  return promiseSlots.get(object) ?? [];
}

/**
 * Learns a promise's state, for {@link slotsOf}. A script can only do that with `then`, after which the browser takes a
 * rejection as handled. So call this only when the user asks, and show a later rejection through `onRejection`.
 */
export async function readPromise(
  promise: Promise<unknown>,
  onRejection: (reason: unknown) => void,
): Promise<void> {
  if (promiseSlots.has(promise)) return;
  const note = (state: string, result?: unknown): void =>
    void promiseSlots.set(promise, [
      ['[[PromiseState]]', state],
      ['[[PromiseResult]]', result],
    ]);
  let isShown = false;
  note('pending');
  promise.then(
    (value) => note('fulfilled', value),
    (reason: unknown) => {
      note('rejected', reason);
      if (isShown) onRejection(reason);
    },
  );
  // By then, a promise that had settled has called back.
  await Promise.resolve();
  isShown = true;
}

// Watches the timers, listeners and streams that tabwire takes in this process, so that a test can see any that it keeps.

import { getEventListeners } from 'node:events';
import { ReadStream } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Exports } from '../../shared/peer/exports.js';
import { Producer } from '../../shared/peer/streams.js';

interface Resource {
  name: string;
  isOpen(): boolean;
}

const ROOT = fileURLToPath(new URL('../../', import.meta.url));
const STREAM = 'stream';
let resources: Resource[] = [];

/** The file that called a function which is running now. An error's own stack would keep its frames' objects alive. */
function callerOf(fn: (...args: any[]) => unknown): string {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (_, [frame]) => frame?.getFileName() ?? '';
  const trace = { stack: '' };
  Error.captureStackTrace(trace, fn);
  const { stack } = trace;
  Error.prepareStackTrace = prepareStackTrace;
  return stack;
}

/** Replaces a method with one that also records what the call has taken. `describe` returns the test of being open. */
function watchCalls(
  owner: any,
  method: string,
  kind: string,
  describe: (self: any, args: any[], result: any) => (() => boolean) | undefined,
): void {
  const original = owner[method];
  function watched(this: unknown, ...args: unknown[]) {
    const result = original.apply(this, args);
    const isOpen = describe(this, args, result);
    if (!isOpen) return result;
    const caller = callerOf(watched);
    const isOurs = caller.includes(`${ROOT}server/`) || caller.includes(`${ROOT}shared/`);
    if (isOurs || kind === STREAM) resources.push({ name: `${kind} from ${caller}`, isOpen });
    return result;
  }
  owner[method] = Object.defineProperties(watched, Object.getOwnPropertyDescriptors(original));
}

/** Whether `test` holds for an object, which is not kept alive for it. */
function weakly<T extends object>(object: T, test: (object: T) => boolean): () => boolean {
  const ref = new WeakRef(object);
  return () => {
    const alive = ref.deref();
    return alive !== undefined && test(alive);
  };
}

function isListening(target: any, type: string, listener: object): () => boolean {
  const ref = new WeakRef(listener);
  return weakly(
    target,
    (alive) => !alive.aborted && getEventListeners(alive, type).includes(ref.deref() as never),
  );
}

type Flag = { isSet: boolean };
const reader = (flag: Flag) => () => flag.isSet;
const isPending = (timer: any) => !timer._destroyed;
const isUndestroyed = (stream: ReadStream) => !stream.destroyed;
for (const method of ['setTimeout', 'setInterval'])
  watchCalls(globalThis, method, 'timer', (_, __, timer) => weakly(timer, isPending));
watchCalls(AbortSignal.prototype, 'addEventListener', 'listener', (signal, [type, listener]) =>
  isListening(signal, type, listener),
);
for (const method of ['on', 'once'])
  watchCalls(process, method, 'listener', (_, [type, listener]) => isListening(process, type, listener));
watchCalls(ReadStream.prototype, '_construct', STREAM, (stream) => weakly(stream, isUndestroyed));

// A stream that was sent is open until its producer gives it back, which stopping it also does.
const producers = new WeakMap<object, Flag>();
watchCalls(Exports.prototype, 'add', STREAM, (_, [kind, producer]) => {
  if (kind !== 'stream') return undefined;
  const flag = { isSet: true };
  producers.set(producer, flag);
  return reader(flag);
});
watchCalls(Producer.prototype, 'abandon', STREAM, (producer) => {
  Object.assign(producers.get(producer) ?? {}, { isSet: false });
  return undefined;
});

/** Forgets what earlier tests have taken. */
export function resetResources(): void {
  resources = [];
}

/** Forgets what has been given back, so that the list itself does not show as a leak. */
export function pruneResources(): void {
  resources = resources.filter(({ isOpen }) => isOpen());
}

/** Describes each stream that is still open, and each timer and listener that tabwire's own code has left. */
export function openResources(): string[] {
  return resources.filter(({ isOpen }) => isOpen()).map(({ name }) => name);
}

// Makes what a hostile tab might send: mostly well formed, so that it gets past the first check, and never quite.

import { Op, Type } from '../../../shared/protocol.js';
import type { Random } from '../../support/random.js';

const KEYS = [
  '__proto__',
  'constructor',
  'prototype',
  'then',
  'toJSON',
  'toString',
  'valueOf',
  'length',
  'name',
  'message',
  'stack',
  'cause',
  'errors',
  'code',
  'hash',
  'polluted',
  '0',
  '',
];
const NUMBERS = [0, 0, 1, 1, 2, 3, 4, 5, 8, -1, -2, 0.5, 2 ** 31, 2 ** 53, 1e300];
const TEXTS = [
  ...KEYS,
  '$',
  '$ref',
  'Function',
  'Proxy',
  'LOAD_FAILED',
  'SESSION_CLOSED',
  '\x1b[2J',
  '\ud800',
  '-',
  'ff',
];
const ERRORS = ['Error', 'ReferenceError', 'AggregateError', 'DOMException', 'TabwireError', 'PublicError'];
const STACKS = [
  '',
  `    at f (tabwire://${'0'.repeat(24)}:1:99999999999999999999)`,
  'f@x:1:1\n    at (((:1:2)',
];

/** The names that the fuzzed hub exposes. */
export const EXPOSED = ['echo', 'rethrow', 'checked', 'stream', 'callback', 'hang', 'use'] as const;

/** A seeded source of values, messages and damage. */
export class Inputs {
  readonly #random: Random;
  #lastCall = 0;

  constructor(random: Random) {
    this.#random = random;
  }

  /** A value in the codec's form, or nearly. */
  value(depth = 0): unknown {
    const random = this.#random;
    const child = () => this.value(depth + 1);
    const children = () => Array.from({ length: random.below(4) }, child);
    const record = () => Object.fromEntries(children().map((item) => [random.pick(KEYS), item]));
    const [number, text] = [() => random.pick(NUMBERS), () => random.pick(TEXTS)];
    const id = () => random.below(5);
    if (depth > 3 || !random.below(5)) return random.pick([number, text, () => null, () => true])();

    const made = random.pick<() => unknown>([
      record,
      record,
      record,
      children,
      () => [random.pick(['$', '$map', '$set']), ...children()],
      () => [random.pick(['$undef', '$date', '$num']), text()],
      () => ['$big', random.pick(['ff', '-1'])],
      () => ['$ref', random.below(depth + 1)],
      () => ['$regexp', random.pick(['a+', '\\p{L}']), random.pick(['', 'u', 'iv'])],
      () => ['$url', 'http://é.test/'],
      () => [
        '$bytes',
        random.pick(['ArrayBuffer', 'DataView', 'Uint8Array', 'BigInt64Array']),
        random.pick([0, 0, 8]),
      ],
      () => ['$blob', 0, text(), text(), number()],
      () => ['$error', random.pick(ERRORS), text(), text(), random.pick(STACKS), record()],
      () => ['$handle', id(), text(), random.below(3) > 0],
      () => [random.pick(['$back', '$stream', '$stream', '$code', '$callback']), id()],
      () => [random.pick(['$signal', '$copy']), random.below(3), child()],
      () => ['$input', random.below(2), random.pick([0, this.#lastCall, this.#recentCall()])],
    ])();
    if (Array.isArray(made) && !random.below(12)) made[random.below(made.length + 1)] = child();
    return made;
  }

  /** A message of the hub's channel. */
  message(): unknown[] {
    const random = this.#random;
    const id = () => random.below(12) - 1;
    const call = (op: number, args: unknown) => [Type.Call, ++this.#lastCall, id(), op, id(), args];
    const exposed = () => call(Op.Exposed, [random.pick(EXPOSED), this.value(), this.value(2)]);
    return random.pick<() => unknown[]>([
      exposed,
      exposed,
      exposed,
      () => call(random.below(8), random.below(2) ? [this.value()] : this.value()),
      () => [Type.Result, id(), this.value()],
      () => [Type.Fail, id(), random.pick([0, 0, id(), -id()]), this.value()],
      () => [Type.Input, this.#recentCall(), random.below(2), this.value()],
      () => [Type.Cancel, this.#recentCall()],
      () => [random.pick([Type.Seen, Type.Release]), id(), id()],
      () => [Type.Abort, id(), this.value()],
    ])();
  }

  /** A message of the notice channel. */
  notice(): unknown[] {
    const random = this.#random;
    return random.pick<() => unknown[]>([
      () => ['info', { url: this.value(3), title: this.value(3), label: this.value(3) }],
      () => [random.pick(['waiting', 'loaded']), this.value(3)],
      () => ['console', this.value(1), 'log', this.value(3)],
      () => [
        random.pick(['request', 'navigation', 'violation', 'dropped', 'flushed']),
        0,
        this.value(2),
        this.value(2),
      ],
      () => ['pageerror', 0, random.pick([...ERRORS, ...KEYS]), this.value(3), random.pick(STACKS)],
    ])();
  }

  /** The text with a stretch of it replaced. */
  damage(text: string): string {
    const random = this.#random;
    const start = random.below(random.pick([30, text.length]));
    const patch = random.pick([
      '',
      '+',
      '-',
      '9',
      '1e999',
      'null',
      '[]',
      '{}',
      '"',
      ',0',
      text.slice(start, start + 20),
    ]);
    return text.slice(0, start) + patch + text.slice(start + random.below(4));
  }

  #recentCall(): number {
    return Math.max(0, this.#lastCall - this.#random.below(4));
  }
}

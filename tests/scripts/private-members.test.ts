import { runInNewContext } from 'node:vm';
import { parse } from 'acorn';
import { expect, test } from 'vitest';
import { RENAMED_MEMBER, renamePrivateMembers } from '../../scripts/private-members.js';

const CASES: [name: string, source: string, result: unknown][] = [
  [
    'fields, methods and accessors, also static ones',
    `class Till {
      static #opened = 0;
      static { Till.#opened = 10; }
      #sum = 1;
      get #double() { return this.#sum * 2; }
      set #double(value) { this.#sum = value / 2; }
      #add(amount) { this.#double += amount; }
      total(other) { this.#add(4); return [this.#sum, other?.#sum, ++Till.#opened]; }
    }
    new Till().total(new Till())`,
    [3, 1, 11],
  ],
  [
    'a public member of the same name',
    `new (class { #size = 1; size = 2; both() { return [this.#size, this.size]; } })().both()`,
    [1, 2],
  ],
  [
    'subclasses with the same names as their parents',
    `class A { #name = 'a'; a() { return this.#name; } }
    class B extends A { #name = 'b'; b() { return this.#name; } }
    class C extends B { #name = 'c'; all() { return [this.a(), this.b(), this.#name]; } }
    new C().all()`,
    ['a', 'b', 'c'],
  ],
  [
    'an inner class, which hides one name of the outer class and uses another',
    `class Outer {
      #only = 'outer only';
      #name = 'outer';
      read() {
        const inner = new (class { #name = 'inner'; read(outer) { return [this.#name, outer.#only]; } })();
        return [...inner.read(this), this.#name];
      }
    }
    new Outer().read()`,
    ['inner', 'outer only', 'outer'],
  ],
  [
    'text that only looks like a member',
    "new (class { #id = 1; read() { return ['#id', `#id ${this.#id}`, /#id/.source]; } })().read()",
    ['#id', '#id 1', '#id'],
  ],
];

test.for(CASES)('code behaves the same with %s', ([, source, result]) => {
  const renamed = renamePrivateMembers(source);
  parse(renamed, { ecmaVersion: 'latest', onToken: ({ type }) => expect(type.label).not.toBe('privateId') });
  expect(runInNewContext(source)).toEqual(result);
  expect(runInNewContext(renamed)).toEqual(result);
});

test('the minifier is told of the new names, and of no others', () => {
  const source = `class A { #a; open } Object.keys(new (class extends A { #b })())`;
  const keys: string[] = runInNewContext(renamePrivateMembers(source));
  expect(keys.map((key) => RENAMED_MEMBER.test(key))).toEqual([true, false, true]);
});

test('a brand check is refused, since classes share the new names', () => {
  const source = 'class A { #a; static has(value) { return #a in value; } }';
  expect(() => renamePrivateMembers(source)).toThrow('cannot use `#a in …`');
});

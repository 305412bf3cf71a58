import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { shrink } from '../../scripts/agent-build.js';
import { root } from '../../scripts/assets.js';

const SIZE = '#own = 1; get size() { return this.#own }';

test.for([
  ['private members in a subclass', `class extends Error { ${SIZE} }`],
  ['a class inside another', `class { ${SIZE} get type() { return class { ${SIZE} } } }`],
  ['`#name in`', `class { ${SIZE} has(other) { return #own in other } }`],
  ['one letter', `class { ${SIZE} e = 1; get length() { return this.e } }`],
  ['one letter', `class { ${SIZE} clear() { this.e = 5 } }`],
])('an agent that the build would change is refused: %s (%#)', async ([obstacle, source]) => {
  await expect(shrink(`window.name = ${source}`, root)).rejects.toThrow(obstacle);
});

test('the initial value of a field that nothing reads is still made', async () => {
  const code = await shrink('window.name = new (class { neverRead = window.open() })()', root);
  const window = { open: () => 'kept', name: {} };
  runInNewContext(code, { window });
  expect(Object.values(window.name)).toEqual(['kept']);
});

import { expect, test } from 'vitest';
import { shrink } from '../../scripts/agent-build.js';
import { root } from '../../scripts/assets.js';

test('the agent is not built from classes whose members would get one name', async () => {
  const base = 'class Base { #own = 1; get size() { return this.#own } }';
  const derived = `${base} window.name = class extends Base { #more = 2; get length() { return this.#more } }`;
  await expect(shrink(derived, root)).rejects.toThrow('may extend only Error');
  const short = 'window.name = class { e = 1; #own = 2; get size() { return this.e + this.#own } }';
  await expect(shrink(short, root)).rejects.toThrow('names of one letter');
});

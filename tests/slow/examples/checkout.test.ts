import { expect } from 'vitest';
import { welcomed } from '../../support/distant.js';
import { test } from '../../support/rig.js';
import { Program } from './program.js';

test('takes every tab through the checkout, and prints a line for each', async ({ rig }) => {
  const token = 'a-token-for-the-example';
  const program = new Program(['checkout/main.ts'], { TOKEN: token });
  rig.after(() => program.stop());
  const url = await program.url();
  program.type('');
  await expect.poll(() => program.stdout).toContain('No tab is connected yet.');

  for (const label of ['laptop', 'phone'])
    await welcomed(await rig.page(`${url}/?label=${label}&token=${token}`));
  program.type('');
  const lines = () => program.stdout.split('\n').filter((line) => line.startsWith('"'));
  await expect.poll(lines).toHaveLength(2);
  expect(lines().sort()).toEqual([
    expect.stringMatching(/^"laptop" "Order [12]: 2 x green tea for ada@example.com, Express"$/),
    expect.stringMatching(/^"phone" "Order [12]: 2 x green tea for ada@example.com, Express"$/),
  ]);
});

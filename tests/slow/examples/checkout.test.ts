import { expect } from 'vitest';
import { test } from '../../support/cli.js';
import { welcomed } from '../../support/distant.js';
import { startClient } from '../../support/mcp.js';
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

test('an MCP client gets through the checkout without evaluate', async ({ rig, user }) => {
  const env = { TABWIRE_SECRET: 'a-secret-for-the-example' };
  const program = new Program(['checkout/main.ts'], env);
  rig.after(() => program.stop());
  const url = await program.url();
  await welcomed(await rig.page(url));
  const { use } = await startClient(rig, user, ['--url', url], env);

  expect(await use('snapshot')).toContain('100 g of black tea');
  await use('swipe', { direction: 'left', role: 'region', name: 'Teas' });
  await use('tap', { role: 'button', name: 'Check out' });
  await use('fill', { label: 'Email', value: 'ada@example.com' });
  await use('tap', { role: 'button', name: 'Continue' });

  await expect.poll(() => use('snapshot')).toContain('textbox "Card number"');
  const [, frame] = /- \/frame: (.*)/.exec(await use('snapshot'))!;
  await use('fill', { frame, role: 'textbox', name: 'Card number', value: '4242424242424242' });
  await use('tap', { label: 'I accept the terms' });
  expect(await use('tap', { role: 'button', name: 'Pay', dialog: 'dismiss' })).toContain(
    'Place the order and pay?',
  );
  expect(await use('snapshot')).toContain('heading "Payment"');
  await use('tap', { role: 'button', name: 'Pay', dialog: 'accept' });
  expect(await use('snapshot')).toContain('Order 1: 1 x green tea for ada@example.com, Standard');
});

import { expect } from 'vitest';
import { act } from '../../server/mcp/action.js';
import { errorResult } from '../../server/mcp/results.js';
import { PAY, outwaitDialog, shownDialog } from '../support/native-dialogs.js';
import { test } from '../support/rig.js';
import { openTab } from '../tabs/fixtures.js';

const textOf = ({ content }: { content: unknown[] }) => (content[0] as { text: string }).text;

test('a dialog that waits for the person is named in the action’s result, and in other errors', async ({
  rig,
}) => {
  const { tab, page } = await openTab(rig, PAY, { record: true });
  const shown = shownDialog(page);
  const result = act(tab, {}, () => tab.getByRole('button').click());
  await outwaitDialog(tab);
  expect(textOf(await result)).toMatch(
    /^Done.\nThis dialog is waiting for the person.*\n.*untrusted>\nconfirm\("Pay now\?"\)\n[^]*\nAddress:/,
  );
  expect(await tab.snapshot({ timeout: 100 }).catch((error) => textOf(errorResult(error)))).toMatch(
    /TIMEOUT.*confirm\("Pay now\?"\) is open.*give the argument dialog/,
  );

  await (await shown).dismiss();
  expect(textOf(await act(tab, {}, () => tab.run('0')))).not.toContain('dialog');
});

test('a drag that a dialog has stopped is not reported as done', async ({ rig }) => {
  const { tab, page } = await openTab(rig, '<p onmousedown="alert()">From</p><h1>To</h1>', { record: true });
  const shown = shownDialog(page);
  const result = act(tab, {}, () => tab.locator('p').dragTo(tab.locator('h1')));
  await outwaitDialog(tab);
  expect(textOf(await result)).toMatch(
    /^The action may have happened only in part.*\nThis dialog is waiting/,
  );
  await (await shown).dismiss();
});

test('of actions that are sent together, each answers only its own dialogs', async ({ rig }) => {
  const { tab } = await openTab(rig, '', { record: true });
  const ask = (dialog: 'accept' | 'dismiss') =>
    act(tab, { dialog }, async () => String(await tab.run(`confirm('${dialog}')`))).then(textOf);
  expect(await Promise.all([ask('accept'), ask('dismiss')])).toEqual([
    expect.stringMatching(/^true\nDialogs accepted: 1\n/),
    expect.stringMatching(/^false\nDialogs dismissed: 1\n/),
  ]);
});

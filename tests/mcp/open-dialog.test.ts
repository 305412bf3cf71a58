import { expect } from 'vitest';
import { act } from '../../server/mcp/action.js';
import { errorResult } from '../../server/mcp/results.js';
import { PAY, shownDialog } from '../support/native-dialogs.js';
import { test } from '../support/rig.js';
import { openTab } from '../tabs/fixtures.js';

const textOf = ({ content }: { content: unknown[] }) => (content[0] as { text: string }).text;

test('a dialog that waits for the person is named in the action’s result, and in other errors', async ({
  rig,
}) => {
  const { tab, page } = await openTab(rig, PAY, { record: true });
  await tab.getByRole('button').waitFor();
  const shown = shownDialog(page);
  const result = await act(tab, {}, () => tab.getByRole('button').click({ timeout: 1500 }));
  expect(textOf(result)).toMatch(
    /^Done.\nThis dialog is waiting for the person.*\n.*untrusted>\nconfirm\("Pay now\?"\)\n[^]*\nAddress:/,
  );
  expect(await tab.snapshot({ timeout: 100 }).catch((error) => textOf(errorResult(error)))).toMatch(
    /TIMEOUT.*confirm\("Pay now\?"\) is open.*give the argument dialog/,
  );

  await (await shown).dismiss();
  expect(textOf(await act(tab, {}, () => tab.run('0')))).not.toContain('dialog');
});

import { join } from 'node:path';
import { expect } from 'vitest';
import { browser } from 'tabwire';
import { root } from '../../../scripts/assets.js';
import { rejection, test } from '../../support/rig.js';

// The tests run the source, so the build is a second copy.
const other: typeof import('tabwire') = await import(join(root, 'dist/server/index.js'));

/** Other tests of this worker may have loaded more copies. */
const SEVERAL_COPIES = /(two|[2-9]) copies of tabwire.*npm dedupe.*serverExternalPackages/;

test('what another copy has marked is refused with that cause, wherever it is used', async ({
  hub,
  session,
}) => {
  const add = other.browser((a: number, b: number) => a + b);
  const ask = other.server(() => 1);
  const count = other.browserValue(0);
  const { ui } = other;
  const library = { add };

  const uses = [
    () => session.run(add, 1, 2),
    () => session.run(ui.pageWidth),
    () => hub.all(add, 1, 2),
    () => session.tab.run(add, 1, 2),
    () => session.run(() => ask()),
    () => session.run(() => count.value),
    () => session.run(() => ui.local.pageWidth()),
    () => session.run(() => library.add.local(1, 2)),
    () => session.run((fn) => typeof fn, add),
    () => session.run((value) => typeof value, count),
    () => hub.addToBoot(add, 1, 2),
    () => hub.expose({ ask }),
    () => browser(add),
  ];
  for (const use of uses) {
    const error = await rejection((async () => use())());
    expect((error.outcomes?.[0].reason ?? error).message, String(use)).toMatch(SEVERAL_COPIES);
  }
  expect(await session.run(() => 1)).toBe(1);
});

test("an error about another copy's session or scope mentions the copies", async ({ session }) => {
  expect(() => other.withSession(session, () => 1)).toThrow(SEVERAL_COPIES);
  expect(() => other.currentSession({ required: true })).toThrow(SEVERAL_COPIES);
  expect((await rejection(other.remoteExec('1'))).message).toMatch(SEVERAL_COPIES);
});

test('each copy works with a hub of its own', async ({ rig }) => {
  const hub = other.createHub();
  rig.after(() => hub.close());
  await rig.page(await hub.listen({ port: 0 }));
  const double = other.server((n: number) => n * 2);
  expect(await (await hub.waitForSession()).run(() => double(2))).toBe(4);
});

import { expect } from 'vitest';
import { ui } from 'tabwire';
import { openInOldChromium, oldChromiumPath } from './old-chromium.js';
import { startProxy } from '../../support/proxy.js';
import { nextSession, rejection, test } from '../../support/rig.js';
import { expectCallsToWork, expectRecording, expectToResume } from '../../client/workout.js';

test.beforeEach(({ skip }) => skip(!oldChromiumPath && !process.env.CI, 'OLD_CHROMIUM_PATH is not set'));

test.for(['true', 'false'])(
  'Chromium 79 joins and is driven, with data-eval="%s"',
  async (compiles, { rig }) => {
    const hub = await rig.hub({ record: true });
    const proxy = await startProxy(rig, hub.url);
    const html = `<!doctype html>
    <script>
      const holders = [window, Object, Promise, Array.prototype, String.prototype, AbortSignal];
      const listNames = () => holders.flatMap(Object.getOwnPropertyNames);
      const namesBefore = listNames();
    </script>
    <script src="${proxy.url}/j" data-eval="${compiles}" crossorigin></script>`;
    const site = await rig.site(({ url }, response) =>
      response.writeHead(url === '/' ? 200 : 404, { 'content-type': 'text/html' }).end(html),
    );
    const arriving = nextSession(hub);
    openInOldChromium(rig, site);
    const session = await arriving;
    expect(session.info.userAgent).toContain('Chrome/79.');

    await expectCallsToWork(session);
    await expectToResume(session, proxy);
    await expectRecording(session);
    expect(await session.run('listNames().filter((name) => !namesBefore.includes(name))')).toEqual([
      'tabwire',
    ]);

    for (const tooNew of [
      () => session.run(ui.notify, 'Hello'),
      () => session.tab.getByText('Hello').count(),
    ]) {
      const { code, message } = await rejection(tooNew());
      expect([code, message]).toEqual(['LOAD_FAILED', expect.stringContaining('needs at least Chrome 98')]);
      expect(message).toMatch(/too new for this browser\.$/);
    }

    const next = await session.tab.reload().then(() => hub.waitForSession());
    expect([next.tabId, await session.closed, rig.logs]).toEqual([session.tabId, 'unloaded', []]);
  },
);

import { expect, onTestFailed } from 'vitest';
import { ui, type Hub } from 'tabwire';
import { isChromium } from '../support/browser.js';
import { startProxy } from '../support/proxy.js';
import { nextSession, test, type Rig } from '../support/rig.js';
import { BODY, expectModulesToWork, loadModules } from './module-workout.js';
import { expectCallsToWork, expectRecording, expectToResume } from './workout.js';

/** Opens a page without waiting for it through the driver, whose own scripts such a page breaks in WebKit. */
export async function openUnwatched(rig: Rig, hub: Hub, url: string) {
  const page = await rig.page(await rig.site('<title>Before</title>'));
  const joined = nextSession(hub);
  await page.evaluate(`void setTimeout(() => location.assign('${url}'), 100)`);
  return { page, session: await joined };
}

/** When the page's script runs. Only in the first two cases are originals taken from a frame, which engines do differently. */
const MOMENTS = ['before the tag', 'after the tag', ...(isChromium ? ['after their first use'] : [])];

/** Declares a test of everything that the agent does, for each of these scripts of a page. */
export function testBesideScripts(scripts: Record<string, string>, moments = MOMENTS): void {
  const cases = Object.keys(scripts).flatMap((name) => moments.map((when) => [name, when]));

  test.for(cases)('the agent and its modules work with %s %s', async ([name, when], { rig }) => {
    const hub = await rig.hub({ record: true });
    const proxy = await startProxy(rig, hub.url);
    const isLate = when === 'after their first use';
    const tags = [`<script src="${proxy.url}/j"></script>`, isLate ? '' : '<script src="/page.js"></script>'];
    if (when === 'before the tag') tags.reverse();
    const site = await rig.site((request, response) => {
      if (request.url === '/missing') return void response.writeHead(404).end();
      const isScript = request.url === '/page.js';
      response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
      response.end(
        isScript ? `${scripts[name]}\n;window.ran = true` : `<!doctype html>${tags.join('')}${BODY}`,
      );
    });
    onTestFailed(() => console.log(rig.logs));

    const { page, session } = await openUnwatched(rig, hub, site);
    if (isLate) {
      await loadModules(session, page);
      await session.run(ui.loadScript, '/page.js');
    }

    await expectCallsToWork(session);
    await expectToResume(session, proxy);
    // SES makes the console read-only, so it is left alone.
    await expectRecording(session, { hasConsole: name !== 'SES' || isLate });
    await expectModulesToWork(session, page);

    expect(await session.run('[window.ran, window.length]')).toEqual([true, 0]);
    // The only error is the one that `expectRecording` has caused.
    expect(await session.tab.records({ type: 'error' })).toHaveLength(1);
    expect([hub.sessions(), rig.logs]).toEqual([[session], []]);
  });
}

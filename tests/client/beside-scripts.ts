import { expect, onTestFailed } from 'vitest';
import { ui, type Hub } from 'tabwire';
import { colorAt } from '../pictures/compare.js';
import { startProxy } from '../support/proxy.js';
import { nextSession, test, type Rig } from '../support/rig.js';
import { expectCallsToWork, expectRecording, expectToResume } from './workout.js';

export const BODY = `<title>Shop</title>
  <label>Name <input></label><button onclick="this.textContent = 'Saved'">Save</button>
  <div style="position: absolute; left: 0; top: 100px; width: 200px; height: 100px; background: teal"></div>`;
const TEAL = [0, 128, 128];
const WHITE = [255, 255, 255];

/** Opens a page without waiting for it through the driver, whose own scripts such a page breaks in WebKit. */
export async function openUnwatched(rig: Rig, hub: Hub, url: string) {
  const page = await rig.page(await rig.site('<title>Before</title>'));
  const joined = nextSession(hub);
  await page.evaluate(`void setTimeout(() => location.assign('${url}'), 100)`);
  return { session: await joined };
}

/** Declares a test of everything that the agent does, for each of these scripts of a page. */
export function testBesideScripts(scripts: Record<string, string>): void {
  // The agent may load before the page's script or after it. The modules always load after it.
  const cases = Object.keys(scripts).flatMap((name) => ['before', 'after'].map((when) => [name, when]));

  test.for(cases)('the agent and its modules work with %s %s the tag', async ([name, when], { rig }) => {
    const hub = await rig.hub({ record: true });
    const proxy = await startProxy(rig, hub.url);
    const tags = [`<script src="${proxy.url}/j"></script>`, '<script src="/page.js"></script>'];
    if (when === 'before') tags.reverse();
    const site = await rig.site((request, response) => {
      if (request.url === '/missing') return void response.writeHead(404).end();
      const isScript = request.url === '/page.js';
      response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
      response.end(
        isScript ? `${scripts[name]}\n;window.ran = true` : `<!doctype html>${tags.join('')}${BODY}`,
      );
    });
    onTestFailed(() => console.log(rig.logs));

    const { session } = await openUnwatched(rig, hub, site);

    await expectCallsToWork(session);
    await expectToResume(session, proxy);
    // SES makes the console read-only, so it is left alone.
    await expectRecording(session, { hasConsole: name !== 'SES' });

    const { tab } = session;
    await tab.getByLabel('Name').fill('Ada');
    await tab.getByRole('button', { name: 'Save' }).click();
    expect(await tab.getByRole('button').textContent()).toBe('Saved');
    const answer = session.run(ui.confirm, 'Sure?');
    await tab.getByRole('button', { name: 'OK' }).click();
    expect(await answer).toBe(true);

    expect(await session.run('[window.ran, window.length]')).toEqual([true, 0]);
    expect(await tab.snapshot()).toContain('button "Saved"');
    const picture = await tab.screenshot();
    expect([colorAt(picture, 100, 150), colorAt(picture, 300, 150)]).toEqual([TEAL, WHITE]);
    expect([hub.sessions(), rig.logs]).toEqual([[session], []]);
  });
}

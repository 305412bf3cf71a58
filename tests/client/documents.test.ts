import { expect } from 'vitest';
import { isChromium, lacksFullChromium } from '../support/browser.js';
import { deferred, nextSession, test } from '../support/rig.js';

test.for(['', 'document.close()'])(
  'after document.write() %s the session goes on, and a reload keeps the tabId',
  async (ending, { rig, hub }) => {
    const { session } = await rig.open(hub, await rig.site(`<script src="${hub.url}/j"></script>`));
    await session.run(`document.write('<title>Written</title>'); ${ending}`);
    expect([await session.run('document.title'), session.info.title]).toEqual(['Written', 'Written']);

    const arriving = nextSession(hub);
    session.send('void setTimeout(() => location.reload())');
    expect([(await arriving).tabId, await session.closed]).toEqual([session.tabId, 'unloaded']);
  },
);

test('a prerendered page joins when it is shown, as the same tab', async ({ rig, hub, skip }) => {
  skip(!isChromium || (await lacksFullChromium()), 'This browser does not prerender.');
  rig.useFullBrowser();
  const prerendered = deferred();
  const pages: Record<string, string> = {
    '/': '<script type="speculationrules">{ "prerender": [{ "urls": ["/next"] }] }</script><a href="/next">Next</a>',
    '/next': '<script>const wasPrerendered = document.prerendering; fetch("/loaded")</script>',
  };
  const site = await rig.site(({ url = '' }, response) => {
    if (url === '/loaded') prerendered.resolve();
    response.setHeader('content-type', 'text/html');
    response.end(`<script src="${hub.url}/j"></script>${pages[url]}`);
  });
  const { session } = await rig.open(hub, site);
  await prerendered.promise;
  await session.run('0');
  expect(hub.sessions()).toEqual([session]);

  const arriving = nextSession(hub);
  session.send('void setTimeout(() => document.links[0].click())');
  const next = await arriving;
  expect([await next.run('wasPrerendered'), next.tabId]).toEqual([true, session.tabId]);
  expect(await next.run('Object.keys(sessionStorage)')).toEqual([`tabwire ${hub.url}/ spare`]);
});

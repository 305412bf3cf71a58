import { expect } from 'vitest';
import { attach } from '../support/attach.js';
import { isChromium } from '../support/browser.js';
import { RawTab, hello } from '../support/raw-tab.js';
import { test } from '../support/rig.js';

test('a hello that was held up on an abandoned socket does not take the session', async ({ hub, rig }) => {
  rig.leavesThingsInPage();
  const { secret } = (await RawTab.join(hub.url)).welcome;
  const [session] = hub.sessions();
  const abandoned = await RawTab.connect(hub.url);
  const current = await RawTab.join(hub.url, { resume: [secret, 0] });
  const ask = async (answer: number) => (await Promise.all([session.run('0'), current.reply(answer)]))[0];
  expect(await ask(1)).toBe(1);

  abandoned.ws.send(hello({ resume: [secret, 0] }));
  await abandoned.closed;
  expect(await ask(2)).toBe(2);
});

// The order of two requests is set by holding them in Chromium's interception.
test.runIf(isChromium)(
  'two processes may load the same module into a strict page at once',
  async ({ rig }) => {
    const { hub, remote } = await attach(rig);
    const policy = { 'content-security-policy': 'script-src http://127.0.0.1:*' };
    const { page, session } = await rig.open(
      hub,
      await rig.site(`<script src="${hub.url}/j"></script>`, policy),
    );
    const far = await remote.waitForSession({ id: session.id });

    const held: { continue(): Promise<void> }[] = [];
    await page.setRequestInterception(true);
    page.on('request', (request) =>
      request.url().includes('/m/') && held.length < 2 ? held.push(request) : request.continue(),
    );
    const first = session.run('1 + 1');
    await expect.poll(() => held.length).toBeGreaterThan(0);
    const second = far.run('1 + 1');
    await expect.poll(() => held.length).toBe(2);

    await held[0].continue();
    await Promise.race([first, second]);
    await held[1].continue();
    expect([await first, await second]).toEqual([2, 2]);
  },
);

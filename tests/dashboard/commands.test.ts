import { execFileSync } from 'node:child_process';
import { expect } from 'vitest';
import { root } from '../../scripts/assets.js';
import { isChromium } from '../support/browser.js';
import { expectAccessible, expectText, test, textsOf } from './fixtures.js';

const LINK = /http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\//;

test.runIf(isChromium)(
  'the banner names .dashboard, which prints one link and stops with the prompt',
  async ({ rig, user, view }) => {
    const { terminal, url } = await user.serve();
    await terminal.waitFor('.dashboard at the prompt');
    const answer = await terminal.enter('.dashboard');
    expect(await terminal.enter('.dashboard')).toBe(answer);

    const dashboard = await view(LINK.exec(answer)![0]);
    await expectText(dashboard, '.empty').toContain('tabwire --host 0.0.0.0');
    await expectAccessible(dashboard);

    // It is the terminal's tag, with no token that a restart would change.
    const [tag] = await textsOf(dashboard, '.empty .copyable code');
    expect(tag).toBe(`<script src="${url}/j" crossorigin></script>`);
    await terminal.waitFor(tag);

    // A site that is not on this machine is refused, until it follows the note.
    let html = tag;
    const site = await rig.site((_, response) => response.end(`<!doctype html><title>Shop</title>${html}`));
    const shop = await rig.page(site.replace('127.0.0.1', 'shop.test'));
    await expectText(dashboard, '.refused li').toMatch(/^http:\/\/shop\.test:\d+ .*it has no token/);
    await expectAccessible(dashboard);
    const [query] = /\?token=\w+/.exec((await textsOf(dashboard, '.empty .join p'))[0])!;
    html = tag.replace('/j', `/j${query}`);
    await shop.reload();
    await expectText(dashboard, '.card h2').toBe('Shop');
    await expectText(dashboard, '.refused').toBe('');

    // The agent of a local page needs no token to say why it has failed.
    await rig.page(await rig.site(tag, { 'content-security-policy': "connect-src 'none'" }));
    await expectText(dashboard, '.refused .cause').toMatch(/^In .*the page's connect-src does not allow/);

    terminal.type('.exit\r');
    await expectText(dashboard, '[role=alert]').toContain('The dashboard has stopped.');
  },
);

test.runIf(isChromium)(
  'tabwire dashboard says when the hub goes away, and comes back with it',
  async ({ rig, user, view }) => {
    expect(await user.run(['dashboard'])).toMatchObject({
      code: 3,
      stderr: expect.stringContaining('No hub is running.'),
    });
    const first = await user.serveQuietly(['--token', 'lasting']);
    await rig.page(`${first.url}/?label=phone`);
    const { child, output, ended } = user.start(['dashboard']);
    await expect.poll(() => output.stdout).toMatch(LINK);

    const dashboard = await view(LINK.exec(output.stdout)![0]);
    await expectText(dashboard, '.card h2').toBe('phone');
    first.child.kill('SIGKILL');
    await expectText(dashboard, '[role=alert]').toContain(`The hub at ${first.url} has gone away.`);
    expect(await textsOf(dashboard, '.card')).toEqual([]);
    await expectAccessible(dashboard);

    // The new hub has a new secret.
    await user.serveQuietly(['--token', 'lasting', '--port', new URL(first.url).port]);
    await expectText(dashboard, '.card h2').toBe('phone');
    await expectText(dashboard, '[role=alert]').toBe('');

    child.kill('SIGINT');
    expect(await ended).toMatchObject({ code: 0, stderr: expect.stringContaining('The hub is back.') });
  },
);

test('importing the package loads nothing of the dashboard', () => {
  const script = `
    import { Session } from 'node:inspector';
    await import('./dist/server/index.js');
    const session = new Session();
    session.connect();
    session.on('Debugger.scriptParsed', ({ params }) => params.url.startsWith('file:') && console.log(params.url));
    session.post('Debugger.enable');`;
  const loaded = execFileSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: root,
    encoding: 'utf8',
  });
  expect(loaded).toContain('server/hub/connect.js');
  expect(loaded).not.toMatch(/server\/(dashboard\/|generated\/(dashboard|devtools))/);
});

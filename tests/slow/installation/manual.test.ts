// The manual as a user gets it: from the packed package, with code that runs as it is printed.

import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, inject } from 'vitest';
import { root } from '../../../scripts/assets.js';
import { Program } from '../examples/program.js';
import { knock } from '../../support/raw-tab.js';
import { test, type Rig } from '../../support/rig.js';

const TOKEN = 'a-token-for-the-manual';
const snippetsOf = (page: string) =>
  [...readFileSync(join(root, page), 'utf8').matchAll(/^```(?:js|ts|html)\n([^]*?)^```/gm)].map(
    (match) => match[1],
  );
const [acrossDevices, bothWays, ...restOfReadme] = snippetsOf('README.md');
const [hello, tag, withOrigins, withToken, boot, mount, ...restOfPage] =
  snippetsOf('docs/getting-started.md');

const folder = inject('installed');

const IMPORTS = "import { browser, createHub } from 'tabwire';";
const LISTEN = 'console.log(await hub.listen());';

/** Runs the parts as one program. The only change is that it listens on a free port of loopback. */
async function start(rig: Rig, ...parts: string[]) {
  const code = parts
    .join('\n')
    .replace(/hub\.listen\((\{ host: '0.0.0.0' \})?\)/, 'hub.listen({ port: 0 })')
    .replace('app.listen(3000)', 'app.listen(0, "127.0.0.1")');
  writeFileSync(join(folder, 'snippet.mjs'), code);
  const program = new Program(['snippet.mjs'], { TOKEN }, folder);
  rig.after(() => program.stop('SIGKILL'));
  return { program, url: await program.url() };
}

test('no snippet of the README or of the first page is left out here', () => {
  expect([...restOfReadme, ...restOfPage]).toEqual([]);
});

test("the README's script takes two devices through a form", async ({ rig }) => {
  const { program, url } = await start(rig, acrossDevices);
  const orders: string[] = [];
  for (const label of ['phone', 'tablet']) {
    const site = await rig.site((request, response) => {
      if (request.url!.startsWith('/paid')) orders.push(request.url!);
      response.setHeader('content-type', 'text/html');
      response.end(`<script src="${url}/j?token=${TOKEN}" data-label="${label}" crossorigin></script>
        <script>throw new Error('Broken on the ${label}')</script>
        <form action="/paid"><label>Email <input name="to"></label><button>Pay</button></form>`);
    });
    await rig.page(site);
  }
  expect(await program.ended, program.stderr).toBe(0);
  expect(orders).toEqual(Array(2).fill('/paid?to=ada%40example.com'));
  expect(program.stdout).toMatch(/Broken on the phone[^]*Broken on the tablet/);
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['phone.png', 'tablet.png']));
});

test("the README's calls go both ways", async ({ rig }) => {
  const { program, url } = await start(rig, bothWays);
  const page = await rig.page(url);
  await page.waitForFunction(() => document.activeElement !== document.body);
  await page.keyboard.press('Enter');
  expect(await program.ended, program.stderr).toBe(0);
  expect(program.stdout).toContain('\nADA\n[ true ]\n');
});

test('the first program greets a tab', async ({ rig }) => {
  const { program, url } = await start(rig, hello);
  const page = await rig.page(url);
  expect(await program.ended, program.stderr).toBe(0);
  expect(await page.evaluate(() => document.body.innerText)).toMatch(/ADA\s+EVERYONE/);
});

test('a page with the tag joins, and gets the boot hook', async ({ rig }) => {
  const { url } = await start(rig, IMPORTS, withOrigins, boot, LISTEN);
  const page = await rig.page(await rig.site(tag.replace('http://127.0.0.1:7500', url)));
  await expect.poll(() => page.title()).toBe('Under control');
  expect(await knock(`${url}/ws`, { origin: 'https://staging.example.com' })).toBe(101);
});

test('a hub with a token admits whoever has it', async ({ rig }) => {
  const { url } = await start(rig, IMPORTS, withToken, boot, 'console.log(hub.url);');
  expect(await knock(`${url}/ws`)).toBe(403);
  const page = await rig.page(`${url}/?token=${TOKEN}`);
  await expect.poll(() => page.title()).toBe('Under control');
});

test("a hub is mounted on an app's server", async ({ rig }) => {
  const app = "import { createServer } from 'node:http'; const app = createServer();";
  const print = 'setImmediate(() => console.log(`http://127.0.0.1:${app.address().port}`));';
  const { url } = await start(
    rig,
    IMPORTS,
    app,
    mount,
    boot,
    `if (!app.listening) await new Promise((done) => app.once('listening', done)); ${print}`,
  );
  const page = await rig.page(await rig.site(`<script src="${url}/tabwire/j?token=${TOKEN}"></script>`));
  await expect.poll(() => page.title()).toBe('Under control');
});

test('every file that a page of the manual links to is in the package', () => {
  const installed = join(folder, 'node_modules/tabwire');
  const pages = readdirSync(installed, { recursive: true, encoding: 'utf8' }).filter((path) =>
    path.endsWith('.md'),
  );
  expect(pages).toContain('docs/reference.md');
  const missing = pages.flatMap((page) =>
    [
      ...readFileSync(join(installed, page), 'utf8').matchAll(
        /(?:\]\(|<img src=")(?!https?:)([\w./-]+)[#)"]/g,
      ),
    ]
      .filter(([, path]) => !existsSync(join(installed, dirname(page), path)))
      .map(([link]) => `${page}: ${link}`),
  );
  expect(missing).toEqual([]);
});

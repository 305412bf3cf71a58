import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { WebSocket } from 'ws';
import { test, type App } from './app.js';
import { Visitor } from './visitor.js';

const request = (app: App, path: string, init: RequestInit = {}) =>
  fetch(app.url + path, { redirect: 'manual', ...init });

const post = (app: App, path: string, cookie: string, fields: Record<string, string>) =>
  request(app, path, { method: 'POST', headers: { cookie }, body: new URLSearchParams(fields) });

async function cookieOf({ page }: Visitor): Promise<string> {
  return (await page.browser().cookies()).map(({ name, value }) => `${name}=${value}`).join('; ');
}

/** The status that the hub answers a socket with. */
function socketStatus(app: App, headers: Record<string, string>): Promise<number | undefined> {
  const socket = new WebSocket(`ws${app.url.slice(4)}/live/ws`, { headers });
  return new Promise<number | undefined>((resolve, reject) => {
    socket.on('open', () => resolve(101)).on('error', reject);
    socket.on('unexpected-response', (_, response) => resolve(response.statusCode));
  }).finally(() => socket.terminate());
}

test('sends a stranger to the login, serves static files, and logs requests', async ({ app }) => {
  for (const path of ['/', '/warehouses', '/warehouses/1', '/boxes/A/1'])
    expect((await request(app, path)).headers.get('location')).toBe('/login');
  expect((await request(app, '/static/base.css')).headers.get('content-type')).toContain('text/css');
  await expect.poll(() => app.program.stdout).toContain('GET /static/base.css');
});

test('admits a socket only from a signed-in user on its own pages', async ({ app, clerk }) => {
  const cookie = await cookieOf(clerk);
  expect(await socketStatus(app, { origin: app.url })).toBe(403);
  expect(await socketStatus(app, { origin: 'http://127.0.0.1:1', cookie })).toBe(403);
  expect(await socketStatus(app, { origin: app.url, cookie })).toBe(101);
});

test('keeps no password as it was typed, and hides the cookie from scripts', async ({ app, clerk }) => {
  const database = readFileSync(join(app.data, 'warehouse.db'), 'latin1');
  expect(database).toContain('manager');
  expect(database).not.toContain(app.password);
  expect(await clerk.page.evaluate(() => document.cookie)).toBe('');
});

test('refuses to sign in or out without the CSRF token of that cookie', async ({ app, clerk, manager }) => {
  const cookie = await cookieOf(clerk);
  const foreign = await manager.page.$eval('input[name=_csrf]', (input) => input.value);

  expect((await post(app, '/login', '', { name: 'clerk', password: app.password })).status).toBe(403);
  expect(await (await post(app, '/logout', cookie, {})).text()).toContain('That form has expired');
  expect((await post(app, '/logout', cookie, { _csrf: foreign })).status).toBe(403);
  expect((await request(app, '/warehouses', { headers: { cookie } })).status).toBe(200);
});

test("signing out ends that user's sessions in every browser, and nobody else's", async ({
  app,
  clerk,
  manager,
}) => {
  const elsewhere = new Visitor(await (await clerk.page.browser().createBrowserContext()).newPage(), app);
  await elsewhere.signIn('clerk');
  await elsewhere.visit('/warehouses/1');
  await manager.visit('/warehouses');
  const cookie = await cookieOf(clerk);

  await elsewhere.use('Sign out');
  for (const { page } of [clerk, elsewhere]) await expect.poll(() => page.url()).toBe(`${app.url}/login`);
  expect(await socketStatus(app, { origin: app.url, cookie })).toBe(403);
  expect((await request(app, '/warehouses', { headers: { cookie } })).status).toBe(302);
  await manager.open('New warehouse');
  await elsewhere.page.browserContext().close();
});

test('lets a tab sign in again after another tab of its browser signed out', async ({ app, clerk }) => {
  await clerk.signIn('clerk');
  await clerk.isLive();
  const other = new Visitor(await clerk.page.browser().newPage(), app);
  await other.visit('/warehouses');
  await other.use('Sign out');
  for (const { page } of [other, clerk]) await expect.poll(() => page.$('#sign-in')).not.toBeNull();
  await other.page.close();

  await clerk.page.bringToFront();
  await clerk.fillLogin('clerk');
  await clerk.isLive();
});

test('says the same for a wrong password and an unknown name', async ({ app, clerk }) => {
  await clerk.page.browser().deleteCookie(...(await clerk.page.browser().cookies()));
  for (const [name, password] of [
    ['clerk', 'wrong'],
    ['"><b>nobody', app.password],
  ] as const) {
    await clerk.signIn(name, password);
    expect(await clerk.page.$eval('[role=alert]', (line) => line.textContent)).toBe(
      'Wrong name or password.',
    );
    expect(await clerk.page.$eval('input[name=name]', (input) => input.value)).toBe(name);
  }
});

test('takes a name in any case and with spaces, and leads on to the address that was asked for', async ({
  app,
  clerk,
}) => {
  const link = `${app.url}/warehouses/2?sort=grams&dir=desc`;
  await clerk.page.goto(link);
  await clerk.fillLogin(' Clerk ', 'wrong');
  await clerk.fillLogin('');
  expect(clerk.page.url()).toBe(link);
  expect(await clerk.names()).toEqual(['Tulip bulbs', 'Camera lenses']);
});

test('leads on only within the site, and takes a second click on Sign in', async ({ app }) => {
  const cookieFrom = (response: Response) => response.headers.get('set-cookie')!.split(';')[0]!;
  const form = await request(app, '/login');
  const [, _csrf = ''] = /name="_csrf" value="(.*?)"/.exec(await form.text())!;
  const fields = { _csrf, name: 'manager', password: app.password, next: '/boxes/A' };
  const cookie = cookieFrom(await post(app, '/login', cookieFrom(form), fields));
  const nextOf = async (next: string) =>
    (await post(app, '/login', cookie, { ...fields, next })).headers.get('location');

  expect(await nextOf('/boxes/A')).toBe('/boxes/A');
  for (const next of ['//other.test', '/\\other.test', '/\t/other.test', 'https://other.test', '/ł', ''])
    expect(await nextOf(next), next).toBe('/');
});

test('answers an unknown or malformed address with a page', async ({ app, manager }) => {
  const headers = { cookie: await cookieOf(manager) };
  const statuses = {
    '/warehouses/abc': 404,
    '/warehouses/-1': 404,
    '/warehouses/1/2': 404,
    [`/warehouses/${'9'.repeat(20)}`]: 404,
    '/logout': 404,
    '/static/nothing.css': 404,
    '/static/%00': 400,
    '/boxes/%zz': 400,
    '/warehouses/': 200,
    '/warehouses/1/': 200,
    '/boxes': 200,
    '/boxes/': 200,
  };
  for (const [path, status] of Object.entries(statuses)) {
    const response = await request(app, path, { headers });
    expect([response.status, await response.text()], path).toEqual([status, expect.stringContaining('<h1')]);
  }
  expect(await (await request(app, '/nothing')).text()).toContain('There is no such page');
});

import { expect } from 'vitest';
import { KEYS } from '../../support/terminal.js';
import { test } from './fixtures.js';

test('.sessions is a table, with the debug mark', async ({ terminal, url, open }) => {
  expect(await terminal.enter('.sessions')).toBe('No tab is connected.');
  await open('phone', '');
  await terminal.enter('hub.setDebugSession(hub.sessions()[1])');

  const id = expect.stringMatching(/^[\da-f]{12}$/);
  const browser = expect.stringMatching(/^(Chrome|Firefox) \d+/);
  expect((await terminal.enter('.sessions')).split('\n').map((line) => line.split(/ {2,}/))).toEqual([
    ['ID', 'LABEL', 'BROWSER', 'URL', 'STATE', 'DEBUG'],
    [id, 'phone', browser, `${url}/?label=phone`, 'connected'],
    [id, '-', browser, `${url}/`, 'connected', '*'],
  ]);
});

test('.use takes a label, an id, the start of one, debug and all', async ({ terminal, open }) => {
  await open('a-tab', '');
  await terminal.enter('const where = browser(() => location.search)');
  const id = (await terminal.enter('hub.sessions()[1].id')).slice(1, -1);

  await terminal.enter('.use a-tab');
  expect(terminal.currentLine).toMatch(/^tabwire a-tab#\w{4}>$/);
  expect(await terminal.enter('where()')).toBe("'?label=a-tab'");
  expect(await terminal.enter('currentSession().info.label')).toBe("'a-tab'");

  for (const name of [id, id.slice(0, 8)]) {
    await terminal.enter('.use all');
    await terminal.enter(`.use ${name}`);
    expect(terminal.currentLine).toBe(`tabwire ${id}>`);
  }

  expect(await terminal.enter('.use debug')).toMatch(/^No tab is the debug session/);
  await terminal.enter('hub.setDebugSession(hub.sessions()[0])');
  await terminal.enter('.use debug');
  // The prompt stays with the tab, wherever the mark goes.
  await terminal.enter('hub.setDebugSession(hub.sessions()[1])');
  expect(await terminal.enter('where()')).toBe("'?label=a-tab'");

  await terminal.enter('.use all');
  expect(await terminal.enter('where()')).toBe("[ '?label=a-tab', '' ]");

  terminal.type('.use a-');
  await terminal.prompt(/a-$/);
  terminal.type(KEYS.tab);
  await terminal.prompt(/> \.use a-tab$/);
});

test('an ambiguous or unknown name is an error, and changes nothing', async ({ terminal, open }) => {
  await open('twin', 'twin', 'single');
  await terminal.enter('.use single');
  expect(await terminal.enter('.use twin')).toMatch(/^"twin" is ambiguous.* \w{12}, \w{12}\.$/);
  expect(await terminal.enter('.use nobody')).toMatch(/^No tab has the id or label "nobody"/);
  expect(terminal.currentLine).toMatch(/^tabwire single#/);
});

test('the target follows its tab through a reload, and never moves to another', async ({
  rig,
  terminal,
  url,
  open,
}) => {
  const [page] = await open('phone');
  await terminal.enter('.use phone');
  await terminal.enter('const where = browser(() => location.search)');

  await page.goto('about:blank');
  await terminal.prompt(/^tabwire phone#\w{4} \(away\)>$/);
  await rig.page(`${url}/?label=phone&impostor`);
  await terminal.waitFor(/joined.*impostor/);
  expect(await terminal.enter('where()')).toMatch(/The tab phone#\w{4} is away, so nothing ran/);

  await page.goto(`${url}/?label=phone&again`);
  await terminal.prompt(/^tabwire phone#\w{4}>$/);
  expect(await terminal.enter('where()')).toBe("'?label=phone&again'");
});

test('a call waits for a tab that is on its way back', async ({ terminal, open }) => {
  await open('phone');
  await terminal.enter('.use phone');
  expect(await terminal.enter('hub.restart().then(() => double(21))')).toMatch(/left \(restart\)[^]*\n42$/);
});

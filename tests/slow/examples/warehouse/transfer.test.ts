import { copyFile, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect } from 'vitest';
import { test } from './app.js';

const fileOf = (...boxes: unknown[]) => JSON.stringify({ boxes }, null, 2);
const box = (name: string, grams: unknown = 1) => ({ name, shelf: 'A/1', grams });
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test('exports a file that another warehouse imports, for everybody to see', async ({ clerk, manager }) => {
  await clerk.visit('/warehouses/2');
  await clerk.use('Export');
  const saved = () => readFile(join(clerk.downloads, 'Airport.json'), 'utf8');
  await expect
    .poll(async () => JSON.parse(await saved()).boxes)
    .toEqual([
      { name: 'Camera lenses', shelf: 'A/1/1', grams: 3900 },
      { name: 'Tulip bulbs', shelf: 'D/2/2', grams: 15_500 },
    ]);

  await manager.visit('/warehouses/3');
  const exported = await clerk.rows();
  await clerk.visit('/warehouses/3');
  expect(await manager.import(await saved())).toBe('Imported 2 boxes.');
  await expect.poll(() => clerk.rows()).toEqual(exported);
});

test('imports the same with a byte-order mark or in UTF-16', async ({ manager }) => {
  const encodings = [
    (text: string) => Buffer.from(text),
    (text: string) => Buffer.from(`\ufeff${text}`),
    (text: string) => utf16(`\ufeff${text}`),
    (text: string) => utf16(`\ufeff${text}`).swap16(),
    (text: string) => utf16(text),
    (text: string) => utf16(text).swap16(),
    (text: string) => text.normalize('NFD').replaceAll('\n', '\r\n'),
    (text: string) => text.replace(' 📦', '\u00a0📦'),
  ];
  await manager.visit('/warehouses/2');

  for (const [grams, encode] of encodings.entries()) {
    expect(await manager.import(encode(fileOf(box('Żubrówka 📦', grams))))).toBe('Imported 1 box.');
    expect((await manager.rows()).slice(2)).toEqual([['Żubrówka 📦', 'A/1', `${grams} g`]]);
  }
});

test('names what is wrong with a broken file, and changes nothing', async ({ manager }) => {
  const good = box('Brass hinges');
  const broken: [string | Buffer, string | RegExp][] = [
    ['', 'It is empty.'],
    [fileOf(good).replace('"A/1",', '"A/1"'), `Line 6 is not valid JSON: Expected ','`],
    [fileOf(good).replace(': 1', ': NaN'), 'Line 6 is not valid JSON: Unexpected "N".'],
    ['{"boxes":\n[x]}', 'Line 2 is not valid JSON: Unexpected "x".'],
    [fileOf(good).slice(0, -3), 'Line 8 is not valid JSON'],
    [Buffer.from(fileOf(good, box('Café')), 'latin1'), 'Line 9 is not text in UTF-8 or UTF-16'],
    [utf16(fileOf(good)).subarray(0, -1), 'Line 9 is not text in UTF-8 or UTF-16'],
    ['PK\x03\x04\x14\0\0\0', 'It is not text'],
    ['name,shelf,grams\r\nNails,A/1,12\r\n', 'like CSV: line 1 is "name,shelf,grams". Import takes JSON.'],
    [utf16('\ufeff"Nails"\t"A/1"\t12'), 'like CSV: line 1'],
    [`\n// Stock, in May\n${fileOf(good)}`, 'does not start with "{": line 2 is "// Stock, in May"'],
    [`${'a,'.repeat(500_000)}{`, 'does not start with "{"'],
    [`{"boxes":[${'['.repeat(100_000)}${']'.repeat(100_000)}]}`, 'Box 1 is'],
    [JSON.stringify([good]), 'no "boxes" list'],
    [fileOf(good, null), 'Box 2 is null. Must have a name'],
    [
      fileOf(good, box('Nails', '8250')),
      /Box 2 \("Nails"\) has "grams": "8250". That is text.*without quotes/,
    ],
    [fileOf(good, box('Nails', -1)), 'Box 2 ("Nails") has "grams": -1. Must be a whole number'],
    [
      fileOf(good, { name: 'Nails', shelf: 'A/1', Grams: 1 }),
      'Box 2 ("Nails") has no "grams". Its keys are ["name","shelf","Grams"].',
    ],
    [fileOf(good, { shelf: 'A/1', grams: 1 }), 'Box 2 has no "name".'],
    [fileOf(good, box('a\0b')), /Box 2 .*has "name".*Must not hold control characters/],
    [fileOf(box('Nails'), good, good), 'Box 3 repeats the name "Brass hinges" of box 2.'],
  ];
  await manager.visit('/warehouses/1');
  const before = await manager.rows();

  for (const [content, cause] of broken) expect(await manager.import(content)).toMatch(cause);
  await manager.visit('/warehouses/1');
  expect(await manager.rows()).toEqual(before);
});

test('shows the progress of a long import', async ({ manager }) => {
  await manager.visit('/warehouses/1');
  await manager.page.evaluate(`
    window.steps = new Set();
    new MutationObserver(() => {
      const tray = document.querySelector('tabwire-notices')?.shadowRoot;
      const note = () => steps.add(tray.querySelector('[aria-valuenow]')?.ariaValueNow);
      if (tray) new MutationObserver(note).observe(tray, { subtree: true, attributes: true });
    }).observe(document, { subtree: true, childList: true });
  `);

  const boxes = Array.from({ length: 2000 }, (_, index) => box(`Crate ${index}`));
  expect(await manager.import(fileOf(...boxes))).toBe('Imported 2000 boxes.');
  expect(await manager.page.evaluate('[...steps]')).toEqual(
    expect.arrayContaining(['25', '50', '75', '100']),
  );
  expect(await manager.page.$eval('#total', (line) => line.textContent)).toMatch(/2005 boxes[^]*first 500/);
});

test('refuses a file that is too large, also one that a tab cannot send', async ({ manager }) => {
  await manager.visit('/warehouses/1');
  for (const megabytes of [21, 70])
    expect(await manager.import(Buffer.alloc(megabytes << 20, ' '))).toMatch(/not imported.*over 20 MB/s);
});

test('opens the database and the export that version 1 wrote', async ({ app, manager }) => {
  const released = (name: string) => join(import.meta.dirname, 'version-1', name);
  await app.program.stop();
  await copyFile(released('warehouse.db'), join(app.data, 'warehouse.db'));
  await app.start();
  await manager.signIn('manager', 'version one');
  expect(await manager.rows()).toEqual([
    ['Airport', 'Leipzig', '2', '19.4 kg'],
    ['Harbour', 'Rotterdam', '5', '102.29 kg'],
    ['Rail yard', 'Łódź', '2', '10,000 kg'],
  ]);

  await manager.visit('/warehouses/2');
  expect(await manager.import(await readFile(released('export.json')))).toBe('Imported 2 boxes.');
  const imported = (await manager.rows()).filter(([name]) => !/Camera|Tulip/.test(name!));
  await manager.visit('/warehouses/3');
  for (const rows of [imported, await manager.rows()]) {
    expect(rows).toEqual([
      ['"Empty" crates', 'Z', '0 g'],
      ['Żubrówka 📦', 'ABCDEFGH/1/2/3', '10,000 kg'],
    ]);
  }
});

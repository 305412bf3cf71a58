import { app } from '../apps.js';
import { sameAsPlaywright } from './compare.js';

sameAsPlaywright('React', {
  pages: app('react'),
  async script(page, note) {
    await page.getByLabel('code').fill('ab');
    await page.getByLabel('code').pressSequentially('cd');
    await page.getByLabel('size').selectOption('m');
    await page.getByLabel('gift').check();
    await page.getByLabel('day').fill('2031-06-05');
    await note(page.locator('output').textContent());
  },
  notes: ['ABCD,m,true,2031-06-05'],
});

// Radix moves the focus from timers and effects, so the place of those events among the others varies.
const FOCUS_EVENTS = ['focus', 'blur', 'focusin', 'focusout'];

sameAsPlaywright('a Radix menu and select, by pointer', {
  pages: app('react'),
  ignoredEvents: FOCUS_EVENTS,
  async script(page, note) {
    await page.getByRole('button', { name: 'Actions' }).click();
    await page.getByRole('menuitem', { name: 'Archive' }).click();
    await page.getByRole('combobox', { name: 'Fruit' }).click();
    await page.getByRole('option', { name: 'Pear' }).click();
    await page.getByRole('listbox').waitFor({ state: 'detached' });
    await note(page.locator('output').textContent());
  },
  notes: ['s,Archive,Pear'],
});

sameAsPlaywright('a Radix menu, by keyboard', {
  pages: app('react'),
  ignoredEvents: [...FOCUS_EVENTS, 'keyup'],
  async script(page, note) {
    await page.getByRole('button', { name: 'Actions' }).press('Enter');
    await page.locator(':focus:text-is("Copy")').press('ArrowDown');
    await page.locator(':focus:text-is("Archive")').press('Enter');
    await page.getByRole('menu').waitFor({ state: 'detached' });
    await note(page.locator('output').textContent());
  },
  notes: ['s,Archive'],
});

sameAsPlaywright('Vue', {
  pages: app('vue'),
  async script(page, note) {
    for (const name of ['Tea', 'Milk']) {
      await page.getByPlaceholder('New thing').fill(name);
      await page.getByPlaceholder('New thing').press('Enter');
    }
    await page.locator('textarea').fill('by noon');
    await note(page.locator('output').textContent());
    await page.getByLabel('Milk').check();
    await note(page.locator('output').textContent());
  },
  notes: ['2 left, ', '1 left, by noon'],
});

sameAsPlaywright('a Lexical editor', {
  pages: app('lexical', '<div contenteditable role="textbox"></div><output></output>'),
  async script(page, note) {
    const editor = page.getByRole('textbox');
    await editor.fill('New');
    await note(page.locator('output').textContent());
    await editor.pressSequentially(' words');
    await editor.press('Backspace');
    await editor.press('Enter');
    await editor.pressSequentially('More');
    await note(page.locator('output').textContent());
    await editor.clear();
    await note(page.locator('output').textContent());
  },
  notes: ['New', 'New word\n\nMore', ''],
});

sameAsPlaywright('d3-zoom', {
  pages: app('zoom', '<svg><circle cx="50" cy="50" r="20" /></svg><output></output>'),
  async script(page, note) {
    await page.locator('circle').click();
    await note(page.locator('output').textContent());
    await page.locator('svg').dblclick();
    await note(page.locator('output').textContent());
  },
  notes: ['clicked', 'scale 2'],
});

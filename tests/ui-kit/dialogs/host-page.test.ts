import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Page } from 'puppeteer';
import { expect } from 'vitest';
import { z } from 'zod';
import { browser, server, ui } from 'tabwire';
import { isFirefox } from '../../support/browser.js';
import { everyField } from '../every-field.js';
import { openPage, test } from '../fixtures.js';
import type { Person } from '../person.js';

const axe = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Waits out the fade-in, during which sizes and colours are in between. */
async function atRest(page: Page) {
  await page.evaluate(async () => {
    const rootsIn = (root: ParentNode): ShadowRoot[] =>
      [...root.querySelectorAll('*')].flatMap(({ shadowRoot }) =>
        shadowRoot ? [shadowRoot, ...rootsIn(shadowRoot)] : [],
      );
    const animations = rootsIn(document).flatMap((root) => root.getAnimations());
    await Promise.allSettled(animations.map((animation) => animation.finished));
  });
}

test('a form in a frame of the same origin has its style', async ({ session }) => {
  const width = await session.run(() => {
    const frame = document.body.appendChild(document.createElement('iframe'));
    frame.width = '600';
    const { body } = frame.contentDocument!;
    void ui.local.form(body, { fields: { name: 'Name' } });
    return body.querySelector('tabwire-form')!.shadowRoot!.querySelector<HTMLElement>('.card')!.offsetWidth;
  });
  expect(width).toBe(440);
});

async function violations(page: Page) {
  await atRest(page);
  await page.evaluate(axe);
  return page.evaluate(async () => {
    const { violations } = await (window as any).axe.run();
    return violations.map(({ id, nodes }: any) => `${id}: ${nodes.map((node: any) => node.html)}`);
  });
}

async function styleOf(person: Person, selector: string, ...names: string[]) {
  return (await person.find(selector)).evaluate(
    (element, names) => names.map((name) => getComputedStyle(element).getPropertyValue(name)),
    names,
  );
}

test.for(['light', 'dark'])(
  'axe finds nothing in a %s form, dialog, alert or notice',
  async (scheme, { rig }) => {
    const body = `<style>:root { --tabwire-color-scheme: ${scheme} }</style><main><h1>Page</h1></main>`;
    const { session, page, person, inTab } = await openPage(rig, body);
    await page.setViewport({ width: 800, height: 2400 });
    const options = { fields: everyField, values: { tags: ['a'], pets: [{}] } };
    await inTab(async () => {
      await ui.notify('Saved', { type: 'success', duration: Infinity });
      await (await ui.progress('Working', { onCancel: browser(() => {}) })).update(0.5);
    });

    for (const show of [
      () => ui.form('main', { ...options, title: 'Form' }),
      () => ui.modalDialog('Dialog', 'With every field.', options),
      () => ui.modalDialog('Refused', '', { validate: () => 'No.' }),
      () => ui.confirm('Long. '.repeat(3000)),
      () => ui.prompt('Name?'),
    ]) {
      const { answer } = await person.sees<unknown>(session, show);
      if (await person.find('h2').catch(() => false)) await session.run(ui.dialogOk);
      expect(await violations(page)).toEqual([]);
      await session.run(ui.closeCurrentDialog);
      await answer;
    }
  },
);

test('a form can be filled by keyboard alone', async ({ session, page, person }) => {
  const { name, member, floor, size, tags } = everyField;
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Keys', '', { fields: { name, member, floor, size, tags } }),
  );
  const keys = 'A Tab Space Tab Space ArrowDown Tab M Tab Enter x Tab Enter Enter y Tab Tab Tab Enter';
  for (const key of keys.split(' ')) await page.keyboard.press((key === 'Space' ? ' ' : key) as any);
  expect(await answer).toEqual({ name: 'A', member: true, floor: 1, size: 'M', tags: ['y'] });
});

test('on a 360 px phone nothing sticks out, and the buttons are in view', async ({
  session,
  page,
  person,
}) => {
  await page.setViewport({ width: 360, height: 640 });
  const word = 'Donaudampfschifffahrtsgesellschaftskapitänsmützenabzeichen';
  const fields = { ...everyField, long: { label: word, type: 'choice', choices: [word] } } as const;
  const { answer } = await person.sees(session, () =>
    ui.modalDialog(word, word, { fields, values: { pets: [{}] } }),
  );
  await atRest(page);

  const outside = await (
    await person.find('dialog')
  ).evaluate((dialog: Element) =>
    [dialog, ...dialog.querySelectorAll('*')]
      .filter((element) => {
        const { left, right, bottom } = element.getBoundingClientRect();
        return left < 0 || right > 360 || (element.matches('.buttons *') && bottom > 640);
      })
      .map((element) => element.outerHTML.slice(0, 60)),
  );
  expect(outside).toEqual([]);
  expect(await (await person.find('.body')).evaluate((body) => body.scrollWidth - body.clientWidth)).toBe(0);
  await person.press('Cancel');
  await answer;
});

test('custom properties theme it', async ({ rig }) => {
  const theme =
    '--tabwire-accent: rgb(1, 2, 3); --tabwire-radius: 2px; --tabwire-font: 20px serif; --tabwire-width: 300px';
  const { session, person } = await openPage(rig, `<style>:root { ${theme} }</style>`);
  const { answer } = await person.sees(session, () => ui.alert('Themed'));
  expect(
    await styleOf(person, '.primary', 'background-color', 'border-top-left-radius', 'font-size'),
  ).toEqual(['rgb(1, 2, 3)', '2px', '20px']);
  expect(await styleOf(person, 'dialog', 'width')).toEqual(['300px']);
  await person.press('OK');
  await answer;
});

// Puppeteer cannot emulate a preference in Firefox.
test.skipIf(isFirefox)("it follows the person's preference for dark", async ({ session, page, person }) => {
  const { answer } = await person.sees(session, () => ui.alert('Dark'));
  for (const [value, colour] of [
    ['light', 'rgb(255, 255, 255)'],
    ['dark', 'rgb(29, 32, 38)'],
  ]) {
    await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
    expect(await styleOf(person, 'dialog', 'background-color')).toEqual([colour]);
  }
  await person.press('OK');
  await answer;
});

test('universal rules and a tiny root font change nothing in a dialog', async ({ session, page, person }) => {
  const { answer } = await person.sees(session, () =>
    ui.modalDialog('Looks', 'The same', { fields: everyField }),
  );
  const looks = async () =>
    (await person.find('dialog')).evaluate((dialog: Element) =>
      [dialog, ...dialog.querySelectorAll('*')].map((element) => {
        const { color, fontSize, fontFamily, letterSpacing, textTransform, visibility } =
          getComputedStyle(element);
        const { width, height } = element.getBoundingClientRect();
        return [
          color,
          fontSize,
          fontFamily,
          letterSpacing,
          textTransform,
          visibility,
          Math.round(width),
          Math.round(height),
        ].join();
      }),
    );
  await atRest(page);
  const before = await looks();

  await page.addStyleTag({
    content: `html { font-size: 1px } body > * { display: none } dialog, input, button { display: none !important }
      * { color: red !important; font: 3px/9 cursive !important; letter-spacing: 9px !important; padding: 30px;
          text-transform: uppercase !important; box-sizing: content-box !important; visibility: hidden }`,
  });
  expect(await looks()).toEqual(before);
  await page.keyboard.press('Escape');
  await answer;
});

test("typing in a dialog or a form triggers none of the page's shortcuts", async ({ rig }) => {
  const script = `window.heard = [];
    for (const type of ['keydown', 'keypress', 'keyup']) {
      const shortcut = (event) => event.key === 's' && (heard.push(type), event.preventDefault());
      addEventListener(type, shortcut);
      document.addEventListener(type, shortcut, true);
    }`;
  const { session, page, person } = await openPage(rig, `<script>${script}</script>`);
  const options = { fields: { a: 'A' } };
  for (const show of [() => ui.modalDialog('Keys', '', options), () => ui.form('body', options)]) {
    const { answer } = await person.sees(session, show);
    await page.keyboard.type('yes\n');
    expect([await answer, await page.evaluate('heard')]).toEqual([{ a: 'yes' }, []]);
  }
  await page.keyboard.press('s');
  expect(await page.evaluate('heard')).toContain('keydown');
});

const SOURCES = 'script-src http://127.0.0.1:*';

test.for([
  ['without unsafe-eval', SOURCES],
  ['with nonces', "script-src 'nonce-n0nce' 'strict-dynamic'; style-src 'nonce-n0nce'"],
  ['with Trusted Types', "script-src 'nonce-n0nce'; require-trusted-types-for 'script'"],
  [
    "with style-src 'none'",
    `default-src 'none'; style-src 'none'; form-action 'none'; img-src data:; connect-src ws:; ${SOURCES}`,
  ],
])('the kit works under a policy %s', async ([, policy], { rig }) => {
  const { session, page, person, inTab } = await openPage(rig, '', { 'content-security-policy': policy });
  const script = await rig.site('window.library = 1', { 'content-type': 'text/javascript' });
  await session.run(() => {
    const seen: string[] = ((window as any).violations = []);
    addEventListener('securitypolicyviolation', (event) => seen.push(event.violatedDirective));
  });

  const fields = {
    ...everyField,
    name: { filter: server((text: string) => text.toUpperCase()), validate: z.string().min(2) },
    secret: { filter: browser((text: string) => text.toLowerCase()) },
  };
  const { answer } = await person.sees(session, () => ui.modalDialog('Strict', '', { fields }));
  expect(await styleOf(person, 'dialog', 'width')).toEqual(['440px']);
  await person.type('name', 'ada');
  await person.type('secret', 'PW\n');
  expect(await answer).toMatchObject({ name: 'ADA', secret: 'pw' });

  await inTab(async () => {
    await ui.addStyle('p { width: 50px }');
    const box = await ui.appendElement(ui.createElement('p', { style: 'height: 20px' }));
    expect([await ui.elementWidth(box), await ui.elementHeight(box)]).toEqual([50, 20]);
    await ui.notify('Hello');
    await (await ui.progress('Working')).update(0.5);
  });
  expect(await page.evaluate('violations')).toEqual([]);

  await session.run(ui.loadScript, script);
  expect(await page.evaluate('window.library')).toBe(1);
});

import { expect } from 'vitest';
import { test, type Rig } from '../support/rig.js';
import { Program } from './program.js';

async function start(rig: Rig) {
  const program = new Program(['debug-tab.ts', 'checkout']);
  rig.after(() => program.stop());
  return { program, hubUrl: await program.url() };
}

test('reports the errors and the page of the chosen tab only, through a reload', async ({ rig }) => {
  const { program, hubUrl } = await start(rig);
  const site = (label: string) =>
    rig.site(`<title>${label}</title><script src="${hubUrl}/j" data-label="${label}"></script>
      <img src="data:image/png,broken">
      <script>
        function fail(text) {
          console.log('not an error');
          console.error(text);
          return new Promise((done) => setTimeout(() => { setTimeout(done); throw new TypeError(text); }));
        }
      </script>`);
  // A call that is answered shows that the hub has what the page sent before it.
  const roundTrip = `tabwire.call('nothing').catch(() => {})`;
  const fail = async (page: Awaited<ReturnType<Rig['page']>>, text: string) => {
    for (const step of [roundTrip, `fail('${text}')`, roundTrip]) await page.evaluate(step);
  };

  await fail(await rig.page(await site('other')), 'elsewhere');
  const chosen = await rig.page(await site('checkout'));
  await fail(chosen, 'first');
  await chosen.reload();
  await fail(chosen, 'second');
  await fail(await rig.page(chosen.url()), 'in a twin');

  program.type('');
  expect(await program.ended).toBe(0);
  expect(JSON.parse(program.stdout)).toMatchObject({
    page: { url: chosen.url(), title: 'checkout', brokenImages: ['data:image/png,broken'] },
    errors: [
      { source: 'console', text: 'first' },
      { source: 'uncaught', text: 'TypeError: first' },
      { source: 'console', text: 'second' },
      { source: 'uncaught', text: 'TypeError: second' },
    ],
  });
});

test('reports no page when no tab has come', async ({ rig }) => {
  const { program } = await start(rig);
  program.type('');
  expect(await program.ended).toBe(0);
  expect(JSON.parse(program.stdout)).toEqual({ page: null, errors: [] });
});

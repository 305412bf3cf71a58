import type { RequestListener } from 'node:http';
import { text } from 'node:stream/consumers';
import { sameAsPlaywright } from './compare.js';

/** Answers a form slowly, with a redirect whose query is the form's data. */
const redirectTo =
  (path: string): RequestListener =>
  async (request, response) => {
    const location = `${path}?${await text(request)}`;
    setTimeout(() => response.writeHead(303, { location }).end(), 200);
  };

const step = (action: string) =>
  `<form method="post" action="${action}"><label>Answer <input name="answer"></label><button>Next</button></form>
  <output id="out"></output><script>out.value = location.search</script>`;

sameAsPlaywright('a form that posts and redirects, to a page that looks the same', {
  pages: {
    '/': step('/first'),
    '/first': redirectTo('/two'),
    '/two': step('/second'),
    '/second': redirectTo('/done'),
    '/done': step('/'),
  },
  // Whether a page that is being left still gets the focus events is a race.
  ignoredEvents: ['blur', 'focusout'],
  async script(page, note) {
    await page.getByLabel('Answer').fill('one');
    await page.getByRole('button', { name: 'Next' }).click();
    await page.getByLabel('Answer').fill('two');
    await note(page.locator('output').textContent());
    await page.getByLabel('Answer').press('Enter');
    await page.waitForURL(/done/);
    await note(page.locator('output').textContent());
  },
  notes: ['?answer=one', '?answer=two'],
});

sameAsPlaywright('links, history and reloads', {
  pages: {
    '/': '<h1>Home</h1><a href="/shop">Shop</a>',
    '/shop': `<h1>Shop</h1><input autocomplete="off"><button onclick="history.pushState(null, '', '/cart')">Cart</button>`,
  },
  ignoredEvents: ['focus', 'blur', 'focusin', 'focusout'],
  async script(page, note) {
    await page.getByRole('link').click();
    await note(page.getByRole('heading').textContent());
    await page.goBack();
    await note(page.getByRole('heading').textContent());
    await page.goForward();
    await page.getByRole('textbox').fill('kept');
    await page.getByRole('button').click();
    await page.waitForURL(/cart$/);
    await page.goBack();
    await note(page.getByRole('textbox').inputValue());
    await page.reload();
    await note(page.getByRole('textbox').inputValue());
  },
  notes: ['Shop', 'Home', 'kept', ''],
});

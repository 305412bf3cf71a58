import type { Dialog } from 'tabwire';
import { sameAsPlaywright } from './compare.js';

const button = (id: string, call: string) =>
  `<button id="${id}" onclick="results.push(${call})">${id}</button>`;

sameAsPlaywright('a listener sees each kind of dialog, and the page gets its answer', {
  pages: `<script>var results = []</script>
    ${button('alert', "typeof alert('Saved')")}
    ${button('confirm', "confirm('Sure?')")}
    ${button('prompt', "prompt('Name?', 'Ada')")}
    ${button('odd', 'alert(), alert(undefined), confirm(undefined), prompt(null, 7)')}`,
  async script(page, note, evaluate) {
    const seen: string[] = [];
    let answer = (dialog: Dialog) => dialog.accept();
    page.on('dialog', (dialog) => {
      seen.push([dialog.type(), dialog.message(), dialog.defaultValue()].join('|'));
      return answer(dialog);
    });
    const clickAll = async (...ids: string[]) => {
      for (const id of ids) await page.locator(`#${id}`).click();
      await note(evaluate('JSON.stringify(results.splice(0))'));
    };

    await clickAll('alert', 'confirm', 'prompt');
    await note(Promise.resolve(seen.splice(0)));
    answer = (dialog) => dialog.accept('Grace');
    await clickAll('confirm', 'prompt');
    answer = (dialog) => dialog.dismiss();
    await clickAll('alert', 'confirm', 'prompt');
    seen.length = 0;
    await clickAll('odd');
    await note(Promise.resolve(seen));
  },
  notes: [
    '["undefined",true,""]',
    ['alert|Saved|', 'confirm|Sure?|', 'prompt|Name?|Ada'],
    '[true,"Grace"]',
    '["undefined",false,null]',
    '[null,null,false,null]',
    ['alert||', 'alert|undefined|', 'confirm||', 'prompt|null|7'],
  ],
  // A dialog that the browser shows takes the focus from the page.
  ignoredEvents: ['focus', 'blur', 'focusin', 'focusout'],
});

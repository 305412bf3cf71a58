// Libraries that handle input in ways of their own.

import { app } from '../../tabs/apps.js';
import { sameAsPlaywright } from '../../tabs/parity/compare.js';

const ownApp = (name: string, body: string) => app(name, body, import.meta.dirname);

sameAsPlaywright('a masked input', {
  pages: ownApp('mask', '<input><output></output>'),
  async script(page, note) {
    const phone = page.getByRole('textbox');
    await phone.pressSequentially('555x1234');
    await phone.press('Backspace');
    await note(phone.inputValue());
    await phone.fill('2025550199');
    await note(phone.inputValue());
    await note(page.locator('output').textContent());
    await phone.blur();
  },
  notes: ['(555) 123-', '(202) 555-0199', '2025550199'],
});

sameAsPlaywright('web components', {
  pages: ownApp('lit', '<greeting-card></greeting-card>'),
  async script(page, note) {
    await page.getByLabel('Name').fill('Ada');
    await page.getByRole('button', { name: 'Greet' }).click();
    await note(page.locator('greeting-card output').textContent());
    await page.getByLabel('Name').fill('Grace');
    await page.getByLabel('Name').press('Tab');
    await page.locator('button:focus').press('Enter');
    await note(page.getByText('Hello').textContent());
    await page.getByText('Greet').click();
  },
  notes: ['Hello, Ada', 'Hello, Grace'],
});

import { rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { rejection, test } from '../support/rig.js';
import { scratchFolder } from '../support/scratch.js';
import { openTab } from './fixtures.js';

test('setInputFiles refuses files that are too large before it reads any', async ({ rig }) => {
  const { tab } = await openTab(rig, '<input type="file" multiple>', { limits: { messageBytes: 1 << 20 } });
  const folder = scratchFolder();
  rig.after(() => rmSync(folder, { recursive: true }));
  const sparseFile = (name: string, size: number) => {
    writeFileSync(join(folder, name), '');
    truncateSync(join(folder, name), size);
    return join(folder, name);
  };
  const part = sparseFile('part', 600_000);
  const payload = { name: 'a', mimeType: 'text/plain', buffer: Buffer.alloc(600_000) };
  const input = tab.locator('input');

  // Node cannot read a file of 3 GiB whole, or a folder at all, so reading first would give another error.
  for (const files of [sparseFile('huge', 3 * 2 ** 30), [folder, part, part], [folder, part, payload]]) {
    expect(await rejection(input.setInputFiles(files))).toMatchObject({
      code: 'TOO_LARGE',
      message: expect.stringContaining('over 1048576 bytes'),
    });
  }
  await input.setInputFiles(part);
  expect(await input.run(({ files }: HTMLInputElement) => files![0].size)).toBe(600_000);
});

import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { installPackage } from './install.js';
import { test } from '../../support/rig.js';
import { drive } from '../../support/drive.js';
import { ALL_WELL } from '../../package/all-well.js';

const PLAIN = `
  import { createHub } from 'tabwire';
  const hub = createHub();
  console.log(await hub.listen({ port: 0 }));
  const tab = await hub.waitForSession();
  console.log(JSON.stringify(await tab.run((text) => text + document.title, 'in ')));
  await hub.close();
`;

test(
  'installed from a git URL, the package builds itself and drives a tab',
  { timeout: 600_000 },
  async ({ rig }) => {
    const folder = await installPackage('git');
    rig.after(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'plain.js'), PLAIN);
    cpSync(join(import.meta.dirname, 'app'), folder, { recursive: true });

    expect(await drive(rig, folder, 'plain.js')).toBe('in tabwire');
    expect(await drive(rig, folder, '--import', 'tsx', 'main.ts')).toEqual(ALL_WELL);
  },
);

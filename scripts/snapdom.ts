// Keeps the page from noticing snapdom, which draws screenshots.

import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Plugin } from 'esbuild';

const STAND_INS = fileURLToPath(new URL('../client/modules/screenshot/stand-ins.ts', import.meta.url));

/** Has snapdom use the functions in client/modules/screenshot/stand-ins.ts. It has no option or hook for any of them. */
export const snapdomPlugin: Plugin = {
  name: 'snapdom',
  setup(build) {
    build.onLoad({ filter: /snapdom\.mjs$/ }, ({ path }) => {
      const code = readFileSync(path, 'utf8').replace(/(?<![.\w$])([\w$]+)\.cloneNode\(/g, 'copyNode($1,');
      if (code.includes('.cloneNode('))
        throw new Error(`${path} copies nodes in a way that is not replaced.`);
      const names = 'copyNode, createImage as Image, unrecordedFetch as fetch';
      return { contents: `import { ${names} } from ${JSON.stringify(STAND_INS)};${code}` };
    });
  },
};

// Keeps the page from noticing snapdom, which draws screenshots.

import { fileURLToPath } from 'node:url';
import { editDependencies, forbid, replace } from './edit-dependencies.js';

const STAND_INS = fileURLToPath(new URL('../client/modules/screenshot/stand-ins.ts', import.meta.url));
const NAMES = 'copyNode, createImage as Image, unrecordedFetch as fetch';

/** Has snapdom use the functions in client/modules/screenshot/stand-ins.ts. It has no option or hook for any of them. */
export const snapdomPlugin = editDependencies('scripts/snapdom.ts', {
  '@zumer/snapdom/dist/snapdom.mjs': [
    replace(/(?<![.\w$])([\w$]+)\.cloneNode\(/g, 'copyNode($1,'),
    // The imports hide the globals of the same names, but not a use such as `window.fetch`.
    forbid(/\.(cloneNode|Image|fetch)\b/),
    (code) => `import { ${NAMES} } from ${JSON.stringify(STAND_INS)};${code}`,
  ],
});

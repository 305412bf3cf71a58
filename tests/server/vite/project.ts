import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect } from 'vitest';
import { root } from '../../../scripts/assets.js';
import type { User } from '../../support/cli.js';
import type { Rig } from '../../support/rig.js';
import { isolatedEnv } from '../../support/terminal.js';

/** The folder of the newest Vite. */
export const VITE = join(root, 'node_modules/vite');

export const READY = 'npx tabwire attach';
export const mainScript = (text: string) =>
  `document.title = '${text}'; if (import.meta.hot) import.meta.hot.accept();`;
export const APP = {
  'index.html': `<!doctype html><html><head><script>window.agentCameFirst = 'tabwire' in window; console.log('early')</script></head>
    <body><script type="module" src="/main.js"></script></body></html>`,
  'main.js': mainScript('first'),
};

/** The text of a `vite.config.ts` with the plugin. Both arguments are source code. */
export function viteConfig(pluginOptions = '', more = '') {
  return `import { browser, server } from 'tabwire';
    import tabwire from 'tabwire/vite';
    export default { plugins: [tabwire(${pluginOptions})], ${more} };`;
}

/** A project in the user's folder, which has the built package and the Vite in the folder `vite`. */
export class Project {
  readonly #rig: Rig;
  readonly #user: User;

  constructor(rig: Rig, user: User, vite: string, files: Record<string, string>) {
    this.#rig = rig;
    this.#user = user;
    user.write({ 'package.json': '{ "type": "module" }', ...files });
    mkdirSync(join(user.folder, 'node_modules'));
    symlinkSync(root, join(user.folder, 'node_modules/tabwire'));
    symlinkSync(vite, join(user.folder, 'node_modules/vite'));
  }

  vite(args: string[], env: Record<string, string> = {}) {
    return this.node(['node_modules/vite/bin/vite.js', ...args], env);
  }

  node(args: string[], env: Record<string, string> = {}) {
    const { folder, home } = this.#user;
    const child = spawn(process.execPath, args, {
      cwd: folder,
      env: isolatedEnv(home, { NODE_ENV: undefined, ...env }),
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
    const ended = once(child, 'close');
    this.#rig.after(() => {
      child.kill('SIGKILL');
      return ended;
    });

    const text = () => stripVTControlCharacters(output);
    return { child, ended, text, waitFor: (words: string) => expect.poll(text).toContain(words) };
  }
}

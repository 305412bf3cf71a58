import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { spawn, type IPty } from '@lydell/node-pty';
import xterm from '@xterm/headless';

/** What the keys that are not text send. */
export const KEYS = {
  enter: '\r',
  tab: '\t',
  up: '\x1b[A',
  left: '\x1b[D',
  ctrlC: '\x03',
  ctrlD: '\x04',
  ctrlU: '\x15',
};

/** Ends a hang with the screen in the message, before the test's own timeout would. */
const PATIENCE = 60_000;

export interface TerminalOptions {
  cwd?: string;
  env?: Record<string, string | undefined>;
  /** The program's home folder. Default: a new one, which `close` removes. */
  home?: string;
  cols?: number;
}

/** This process's environment, without what would lead a child to the real user's files or hubs. */
export function isolatedEnv(home: string, more: TerminalOptions['env'] = {}): Record<string, string> {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(TABWIRE_|XDG_|NODE_REPL_|NODE_OPTIONS$|NO_COLOR$|FORCE_COLOR$|CI$)/.test(name),
  );
  const all = { ...Object.fromEntries(inherited), HOME: home, USERPROFILE: home, ...more };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)) as never;
}

/** A program in a real pseudo-terminal, with an emulator that shows what a person would see. */
export class Terminal {
  /** Every byte that the program wrote, escape codes included. */
  raw = '';
  readonly home: string;
  /** Resolves to the exit code, or 128 plus the signal, once the screen shows all of the output. */
  readonly exited: Promise<number>;

  readonly #pty: IPty;
  readonly #screen: xterm.Terminal;
  readonly #ownsHome: boolean;
  readonly #watchers = new Set<() => void>();
  #hasExited = false;

  constructor(file: string, args: string[], { cwd, env, home, cols = 160 }: TerminalOptions = {}) {
    this.#ownsHome = home === undefined;
    this.home = home ?? mkdtempSync(join(tmpdir(), 'tabwire-home-'));
    this.#screen = new xterm.Terminal({ cols, rows: 50, scrollback: 10_000, allowProposedApi: true });
    this.#pty = spawn(file, args, {
      name: 'xterm-256color',
      cols,
      rows: 50,
      cwd: cwd ?? process.cwd(),
      env: isolatedEnv(this.home, env),
    });

    const changed = () => this.#watchers.forEach((watcher) => watcher());
    this.#pty.onData((data) => {
      this.raw += data;
      this.#screen.write(data, changed);
    });
    this.exited = new Promise((resolve) => {
      this.#pty.onExit(({ exitCode, signal }) => {
        this.#screen.write('', () => {
          this.#hasExited = true;
          changed();
          resolve(signal ? 128 + signal : exitCode);
        });
      });
    });
  }

  get pid(): number {
    return this.#pty.pid;
  }

  /** The screen and its scrollback, down to the cursor's line. A wrapped line is one line. */
  get lines(): string[] {
    const buffer = this.#screen.buffer.active;
    const lines: string[] = [];
    for (let row = 0; row < buffer.length; row++) {
      const line = buffer.getLine(row)!;
      const text = line.translateToString();
      if (line.isWrapped && lines.length) lines[lines.length - 1] += text;
      else if (row <= buffer.baseY + buffer.cursorY) lines.push(text);
      else break;
    }
    return lines.map((line) => line.trimEnd());
  }

  get text(): string {
    return this.lines.join('\n');
  }

  /** The line that the cursor is on. */
  get currentLine(): string {
    return this.lines.at(-1)!;
  }

  get cursorColumn(): number {
    return this.#screen.buffer.active.cursorX;
  }

  /** Sends keys. */
  type(keys: string): void {
    this.#pty.write(keys);
  }

  /** Waits until the text on the screen matches, and gives the match. */
  async waitFor(expected: string | RegExp): Promise<string[]> {
    return this.until(`to show ${expected}`, () =>
      typeof expected === 'string' ? this.text.includes(expected) && [expected] : this.text.match(expected),
    );
  }

  /** Waits until the cursor stands at an empty prompt, and gives that prompt. */
  prompt(expected = /^tabwire.*>$/): Promise<string> {
    return this.until(
      `to prompt with ${expected}`,
      () => expected.test(this.currentLine) && this.currentLine,
    );
  }

  /** Enters one line at the REPL's prompt, and gives what was printed before the next prompt. */
  async enter(line: string): Promise<string> {
    await this.prompt();
    const start = this.lines.length - 1;
    this.type(line + KEYS.enter);

    const { output } = await this.until(`to answer ${line}`, () => {
      const lines = this.lines.slice(start);
      const echo = lines.findIndex((shown) => shown.endsWith(`> ${line}`));
      const isDone = echo >= 0 && lines.length > echo + 1 && /^tabwire.*>$/.test(lines.at(-1)!);
      return isDone && { output: lines.slice(echo + 1, -1).join('\n') };
    });
    return output;
  }

  /** Waits until `check` gives something truthy. It is asked again whenever the screen changes. */
  until<T>(what: string, check: () => T | false | null | undefined): Promise<T> {
    return new Promise((resolve, reject) => {
      const stop = () => {
        clearTimeout(timer);
        this.#watchers.delete(watcher);
      };
      const fail = (why: string) => {
        stop();
        reject(new Error(`Expected the terminal ${what}, but ${why}. It shows:\n${this.text}`));
      };
      const watcher = () => {
        const result = check();
        if (result) {
          stop();
          resolve(result);
        } else if (this.#hasExited) fail('the program exited');
      };
      const timer = setTimeout(fail, PATIENCE, 'it never did');
      this.#watchers.add(watcher);
      watcher();
    });
  }

  kill(signal: string): void {
    if (!this.#hasExited) this.#pty.kill(signal);
  }

  /** Takes the terminal away from the program, as closing its window does. */
  hangUp(): void {
    (this.#pty as unknown as { destroy(): void }).destroy();
  }

  /** Ends the program if it still runs, and cleans up. */
  async close(): Promise<void> {
    this.kill('SIGKILL');
    await this.exited;
    if (this.#ownsHome) rmSync(this.home, { recursive: true, force: true });
  }
}

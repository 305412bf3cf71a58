import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

/** The folder of the examples. */
export const examples = fileURLToPath(new URL('../../../examples/', import.meta.url));

/** An example, running as a process of its own. */
export class Program {
  stdout = '';
  stderr = '';
  /** Resolves to the exit code. */
  readonly ended: Promise<number | null>;
  readonly #child: ChildProcessWithoutNullStreams;

  constructor(args: string[], env: Record<string, string> = {}, cwd = examples) {
    this.#child = spawn(process.execPath, ['--import', 'tsx', ...args], {
      cwd,
      env: { ...process.env, HOST: '127.0.0.1', PORT: '0', TOKEN: undefined, ...env },
    });
    this.#child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.#child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    this.ended = once(this.#child, 'close').then(([code]) => code);
  }

  /** Resolves to the address that it prints, once it listens. */
  url(): Promise<string> {
    return new Promise((resolve, reject) => {
      const look = () => {
        const found = /(http:\/\/127\.0\.0\.1:\d+)\D/.exec(this.stdout + this.stderr);
        if (found) resolve(found[1]!);
      };
      look();
      this.#child.stdout.on('data', look);
      this.#child.stderr.on('data', look);
      void this.ended.then(() => reject(new Error(`It ended before it listened:\n${this.stderr}`)));
    });
  }

  type(line: string): void {
    this.#child.stdin.write(`${line}\n`);
  }

  stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<number | null> {
    this.#child.kill(signal);
    return this.ended;
  }
}

// Each contender has a process of its own, so that none pays for another's garbage or async hooks.

import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';

/* eslint-disable @typescript-eslint/no-explicit-any -- Only `any` matches every parameter list. */
type Commands = Record<string, (...args: any[]) => unknown>;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** A child process that takes one command at a time. */
export class Worker<C extends Commands> {
  readonly #child: ChildProcess;

  constructor(file: string, ...args: string[]) {
    this.#child = fork(new URL(file, import.meta.url), args, {
      execArgv: [...process.execArgv, '--expose-gc'],
    });
    this.#child.on('exit', (code) => {
      if (code) throw new Error(`${file} ${args.join(' ')} failed`);
    });
  }

  async ask<K extends keyof C>(command: K, ...args: Parameters<C[K]>): Promise<Awaited<ReturnType<C[K]>>> {
    this.#child.send([command, args]);
    const [[answer]] = (await once(this.#child, 'message')) as [[Awaited<ReturnType<C[K]>>]];
    return answer;
  }

  async stop(): Promise<void> {
    this.#child.kill('SIGKILL');
    await once(this.#child, 'exit');
  }
}

/** Answers the parent's commands. A failure ends the process, and so the run. */
export function serve(commands: Commands): void {
  process.on('disconnect', () => process.exit());
  process.on('message', ([command, args]: [string, unknown[]]) => {
    void Promise.resolve(commands[command]?.(...args)).then((answer) => process.send?.([answer]));
  });
}

/** The bytes of heap and of buffers that survive a collection. */
export function liveMemory(): number {
  gc?.();
  gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

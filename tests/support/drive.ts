import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { expect } from 'vitest';
import type { Rig } from './rig.js';

/** Runs a program that prints a URL, opens that in a tab, and gives the JSON that it prints next. It must then exit. */
export async function drive(rig: Rig, cwd: string, ...nodeArgs: string[]): Promise<any> {
  const child = spawn(process.execPath, nodeArgs, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
  rig.after(() => child.kill());
  const closed = once(child, 'close');
  let errors = '';
  child.stderr.on('data', (data) => (errors += data));

  const lines = [];
  for await (const line of createInterface(child.stdout)) if (lines.push(line) === 1) await rig.page(line);
  expect(await closed, errors).toEqual([0, null]);
  return JSON.parse(lines[1]);
}

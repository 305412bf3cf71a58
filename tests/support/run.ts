import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Runs a program to its end, and resolves to its output. It rejects if the program fails. */
export const run = promisify(execFile);

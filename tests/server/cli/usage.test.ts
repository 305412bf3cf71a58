import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { readArguments } from '../../../server/cli/arguments.js';
import { test } from '../../support/cli.js';

test('--help and --version print and succeed', async ({ user }) => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await user.run(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });

  const { code, stdout } = await user.run(['eval', '-h']);
  expect(code).toBe(0);
  const docs = readFileSync('docs/cli.md', 'utf8');
  for (const flag of stdout.match(/--\w+/g)!) expect(docs).toContain(flag);
});

test.for<[string, number, string]>([
  ['missing.ts', 2, 'There is no script'],
  ['atach', 2, 'The commands are attach'],
  ['run missing.ts', 2, 'There is no script'],
  ['--prot 1', 2, 'There is no option --prot'],
  ['--watch', 2, 'needs a script'],
  ['ls --url ftp://localhost', 2, '--url takes the address'],
  ['eval 1+*', 1, 'not valid JavaScript'],
  ['ls', 3, 'No hub is running'],
  ['attach', 3, 'No hub is running'],
])('"tabwire %s" exits with %i and one line', async ([args, code, message], { user }) => {
  const result = await user.run(args.split(' '));
  expect(result).toEqual({ code, stdout: '', stderr: expect.stringMatching(/^tabwire: .*\n$/) });
  expect(result.stderr).toContain(message);
});

test.for([
  ['--port', '--port needs a value'],
  ['--port 1.5', 'a number from 0 to 65535'],
  ['ls --json=no', 'takes no value'],
  ['ls --session --json', '--session needs a value'],
  ['ls --watch', 'is not for "tabwire ls"'],
  ['eval', 'needs code'],
  ['eval 1 + 1', 'in quotes'],
])('"tabwire %s" is a usage error', ([args, message]) => {
  const usageError = { exitCode: 2, message: expect.stringContaining(message) };
  expect(() => readArguments(args.split(' '))).toThrow(expect.objectContaining(usageError));
});

test('a port in use is one line', async ({ user, hub }) => {
  expect(await user.run(['--port', new URL(hub.url).port])).toEqual({
    code: 3,
    stdout: '',
    stderr: expect.stringMatching(/^tabwire: Cannot listen on .*the port is in use.*\n$/),
  });
});

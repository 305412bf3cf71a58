// What each front end derives from the table. A command is added to it here, and no front end knows of that one.

import { resolve } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import type { Session } from 'tabwire';
import { readArguments } from '../../../server/cli/arguments.js';
import { helpText } from '../../../server/cli/help.js';
import { COMMANDS, commandsOf, tabCommand } from '../../../server/commands/table.js';
import { formatOutput, runInEach } from '../../../server/commands/terminal.js';
import { toolConfig } from '../../../server/mcp/schema.js';
import { z } from '../../../server/mcp/sdk.js';
import { helpLine, readLine } from '../../../server/repl/arguments.js';

const wave = tabCommand({
  names: { cli: 'wave', repl: 'wave', mcp: 'wave_hand' },
  help: 'Wave at someone',
  mcpHint: 'Then wait.',
  options: {
    person: { type: 'string', required: 'a name', example: 'Ada', isOperand: true, help: 'At whom' },
    hand: { type: ['left', 'right'], help: 'Which hand' },
    times: { type: 'integer', min: 1, max: 9, mcpDefault: 2, help: 'How often' },
    withHat: { type: 'boolean', help: 'Lift the hat' },
    saveAs: { type: 'string', only: ['cli', 'repl'], help: 'Where to save it' },
  },
  async run(tab, { person, saveAs }, { pathFor }) {
    if (tab.id === 'broken') throw 'no arm';
    return { message: 'Waved:', text: `${person} ${pathFor?.(saveAs, 'txt')}` };
  },
});
beforeAll(() => {
  Object.assign(COMMANDS, { wave });
  // The worker's other test files share the table.
  return () => Reflect.deleteProperty(COMMANDS, 'wave');
});

describe('the CLI', () => {
  const read = (line: string) => readArguments(line.split(' ').filter(Boolean));

  test.for<[string, object, object]>([
    ['', COMMANDS.serve, {}],
    ['serve --port 0 --no-record', COMMANDS.serve, { script: 'serve', port: 0, noRecord: true }],
    ['--url a ls', COMMANDS.tabs, { hubUrl: 'a' }],
    ['eval -- -1', COMMANDS.evaluate, { code: '-1' }],
    ['logs -f cart --type=error', COMMANDS.records, { follow: true, search: 'cart', type: 'error' }],
    ['wave Ada --times 3 --with-hat --json', wave, { person: 'Ada', times: 3, withHat: true, json: true }],
  ])('reads "tabwire %s"', ([line, command, args]) => {
    expect(read(line)).toEqual({ command, args });
  });

  test.for([
    ['wave', '"tabwire wave" needs a name, as in: tabwire wave Ada.'],
    ['wave Ada Bob', '"Bob" is one argument too many.'],
    ['wave Ada --hand both', '--hand takes left or right, not "both".'],
    ['wave Ada --times 0', '--times takes a number from 1 to 9, not "0".'],
    ['wave Ada --times --json', '--times needs a value.'],
    ['wave Ada --with-hat=no', '--with-hat takes no value.'],
    ['wave Ada --tab a', 'There is no option --tab.'],
    ['ls --hand left', '--hand is not for "tabwire ls".'],
    ['logs --limit 1e3', '--limit takes a number from 1 up, not "1e3".'],
    ['screenshot --name Pay', 'name needs a role.'],
    ['screenshot --text a --label b', 'Give only one of role (with name), label, text or selector.'],
    ['screenshot --nth 1', 'Name an element by role (with name), label, text or selector.'],
  ])('refuses "tabwire %s"', ([line, problem]) => {
    expect(() => read(line)).toThrow(
      expect.objectContaining({ exitCode: 2, message: `${problem} See tabwire --help.` }),
    );
  });

  test('explains each command and flag within 80 columns', () => {
    const help = helpText();
    const words = help.replace(/\s+/g, ' ');
    expect(words).toContain(
      'tabwire wave <person> Wave at someone. <person>: At whom. --hand --times --with-hat --save-as --url --session --json',
    );
    expect(words).toContain(
      '--hand <left|right> Which hand. --times <times> How often. --with-hat Lift the hat.',
    );
    expect(help.split('\n').filter((line) => line.length > 80)).toEqual([]);
  });
});

describe('the prompt', () => {
  const read = (line: string) => {
    const [, keyword, rest] = /^\.(\w+)(.*)$/.exec(line)!;
    return readLine(keyword, commandsOf('repl').get(keyword)!, rest);
  };

  test.for<[string, object]>([
    ['.wave Ada  King --times 3', { person: 'Ada  King', times: 3 }],
    [`.wave --with-hat "Ada --hand" --save-as 'a b'`, { withHat: true, person: 'Ada --hand', saveAs: 'a b' }],
    [`.wave O'Neil --save-as="a b" O'Hara`, { person: "O'Neil O'Hara", saveAs: 'a b' }],
    ['.js --count,  "a"', { code: '--count,  "a"' }],
    ['.js "a"', { code: '"a"' }],
    ['.logs --main-color "id" --limit 2', { search: '--main-color "id"', limit: 2 }],
    ['.pick Which --one', { message: 'Which --one' }],
    ['.page', {}],
  ])('reads %s', ([line, args]) => {
    expect(read(line)).toEqual(args);
  });

  test.for([
    ['.wave --with-hat', '".wave" needs a name, as in: .wave Ada.'],
    ['.wave Ada --json', 'There is no option --json for .wave.'],
    ['.wave Ada --hand --with-hat', '--hand needs a value.'],
    ['.wave Ada --times 10', '--times takes a number from 1 to 9, not "10".'],
    ['.screenshot --name Pay', 'name needs a role.'],
    ['.page maybe', '.page takes on or off, not "maybe".'],
    ['.snapshot body', '"body" is one argument too many for .snapshot.'],
  ])('refuses %s', ([line, problem]) => {
    expect(() => read(line)).toThrow(problem);
  });

  test('has a line for .help', () => {
    expect(helpLine('wave', wave)).toBe(
      'Wave at someone: .wave <person> [--hand] [--times] [--with-hat] [--save-as]',
    );
  });
});

describe('both terminals', () => {
  const sessions = (...ids: string[]) => ids.map((id) => ({ id, info: {}, tab: { id } }) as Session);

  test("give each tab a file of its own, escape its text, and keep one tab's failure to itself", async () => {
    const args = { person: '\x1b[2J', saveAs: 'out.txt' };
    const outcomes = await runInEach(wave, sessions('a', 'broken'), args, { frontEnd: 'cli' });
    expect(outcomes.map((outcome) => formatOutput(outcome, true, { colors: false, columns: 80 }))).toEqual([
      `[a] Waved:\n[a] \\x1b[2J ${resolve('out-a.txt')}`,
      "[broken] Uncaught 'no arm'",
    ]);
  });

  test('refuse several tabs for a command that needs one', async () => {
    const running = runInEach({ ...wave, needsOneTab: true }, sessions('a', 'b'), {}, { frontEnd: 'cli' });
    await expect(running).rejects.toThrow('Choose it with --session');
  });
});

describe('MCP', () => {
  test('describes a tool and its arguments', () => {
    const { inputSchema, ...rest } = toolConfig(commandsOf('mcp').get('wave_hand')!);
    expect(rest).toEqual({
      description: 'Wave at someone. Then wait.',
      annotations: { readOnlyHint: false },
    });
    const { properties, required, additionalProperties } = z.toJSONSchema(inputSchema, { io: 'input' });
    expect([required, additionalProperties]).toEqual([['person'], false]);
    expect(properties).toEqual({
      person: { type: 'string', description: 'At whom' },
      hand: { type: 'string', enum: ['left', 'right'], description: 'Which hand' },
      times: { type: 'integer', minimum: 1, maximum: 9, default: 2, description: 'How often' },
      withHat: { type: 'boolean', description: 'Lift the hat' },
      tab: expect.objectContaining({ type: 'string' }),
    });
  });

  test('lets no client name a file', () => {
    expect(toolConfig(COMMANDS.screenshot).inputSchema.safeParse({ file: 'a.png' }).success).toBe(false);
  });
});

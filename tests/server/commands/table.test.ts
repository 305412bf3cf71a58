import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allFlags } from '../../../server/cli/arguments.js';
import { optionsOf, type Command, type FrontEnd } from '../../../server/commands/command.js';
import { flagsOf } from '../../../server/commands/flags.js';
import { selectRecords, type RecordQuery } from '../../../server/commands/records.js';
import { COMMANDS, commandsOf } from '../../../server/commands/table.js';
import type { TabRecord } from 'tabwire';

const FRONT_ENDS: FrontEnd[] = ['cli', 'repl', 'mcp'];
const commands = Object.values<Command>(COMMANDS);

test.for(FRONT_ENDS)('no two commands have the same name in the %s', (frontEnd) => {
  expect(commandsOf(frontEnd).size).toBe(commands.filter(({ names }) => frontEnd in names).length);
});

test('a command has at most one operand', () => {
  const operands = ({ options }: Command) => Object.values(options).filter(({ isOperand }) => isOperand);
  expect(commands.filter((command) => operands(command).length > 1)).toEqual([]);
});

test('a flag means the same in every command, since the CLI parses and explains it once', () => {
  for (const command of commandsOf('cli').values())
    for (const [flag, entry] of flagsOf(command, 'cli')) expect(entry, flag).toEqual(allFlags().get(flag));
  const shorts = [...allFlags().values()].flatMap(([, { short }]) => short ?? []);
  expect(shorts).toEqual([...new Set(shorts)]);
});

test.for([
  ['cli', '`tabwire '],
  ['repl', '`.'],
  ['mcp', '`'],
] as const)('every command and option of the %s is in its page of the docs', ([frontEnd, prefix]) => {
  const page = readFileSync(`docs/${frontEnd}.md`, 'utf8');
  const spans = [...commandsOf(frontEnd)].flatMap(([name, command]) => [
    prefix + name,
    ...(frontEnd === 'mcp'
      ? optionsOf(command, frontEnd).map(([key]) => `\`${key}\``)
      : [...flagsOf(command, frontEnd).keys()].map((flag) => `\`--${flag}`)),
  ]);
  expect(spans.filter((span) => !page.includes(span))).toEqual([]);
});

test.for<[RecordQuery, number[]]>([
  [{}, [0, 1, 2]],
  [{ search: 'CART' }, [0, 1]],
  [{ search: '.*' }, []],
  [{ type: 'console' }, [0, 2]],
  [{ limit: 2 }, [1, 2]],
  [{ search: 'cart', type: 'console', limit: 1 }, [0]],
])('the query %j selects the records %j', ([query, indexes]) => {
  const records = [
    { type: 'console', level: 'log', text: 'Cart loaded' },
    { type: 'request', kind: 'fetch', url: '/cart', status: 200 },
    { type: 'console', level: 'log', text: 'Paid' },
  ] as TabRecord[];
  expect(selectRecords(records, query)).toEqual(indexes.map((index) => records[index]));
});

// The syntax of a dot command: its flags, and the rest of the line as its operand.

import { usageError } from '../../shared/errors.js';
import type { AnyValues, Command } from '../commands/command.js';
import { assertComplete, flagsOf, operandOf, readValue, syntaxOf } from '../commands/flags.js';

/** A word and the space after it. Quotes around a word, or around a flag's value, keep it together. */
const WORD = /(?:--[\w-]+=)?(?:"[^"]*"|'[^']*')(?:\s+|$)|\S+\s*/g;
const FLAG = /^--([a-z][\w-]*)(?:=(.*))?$/is;

/** The line that `.help` shows for a command. */
export function helpLine(keyword: string, command: Command): string {
  const operand = operandOf(command, 'repl');
  const flags = [...flagsOf(command, 'repl')].map(([flag]) => `[--${flag}]`);
  const syntax = [...(operand ? [syntaxOf(operand)] : []), ...flags].join(' ');
  return syntax ? `${command.help}: .${keyword} ${syntax}` : command.help;
}

/** Parses what follows a command's keyword. Throws `INVALID_ARGUMENTS` if the command does not take that. */
export function readLine(keyword: string, command: Command, line: string): AnyValues {
  const flags = flagsOf(command, 'repl');
  const [key, operand] = operandOf(command, 'repl') ?? [];
  const words: string[] = line.match(WORD) ?? [];
  const args: AnyValues = {};
  let rest = '';

  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag = '', inlineValue] = FLAG.exec(word.trim()) ?? [];
    const known = flags.get(flag);
    if (known) {
      const takesNext = known[1].type !== 'boolean' && !words[0]?.startsWith('--');
      const value = inlineValue ?? (takesNext ? words.shift() : undefined);
      args[known[0]] = readValue(`--${flag}`, known[1], value && unquote(value.trim()));
    } else if (flag && flags.size && !operand?.isVerbatim)
      throw usageError(`There is no option --${flag} for .${keyword}. See .help.`);
    else rest += word;
  }

  rest = operand?.isVerbatim ? rest.trim() : unquote(rest.trim());
  if (rest && key && operand) args[key] = readValue(`.${keyword}`, operand, rest);
  else if (rest) throw usageError(`"${rest}" is one argument too many for .${keyword}.`);
  assertComplete(command, 'repl', `.${keyword}`, args);
  return args;
}

/** People quote an argument out of habit. */
function unquote(argument: string): string {
  return argument.replace(/^(['"])(.*)\1$/, '$2');
}

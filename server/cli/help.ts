import { flagsOf, operandOf, syntaxOf } from '../commands/flags.js';
import { commandsOf } from '../commands/table.js';
import { allFlags } from './arguments.js';

const INDENT = ' '.repeat(26);
/** As many words as fit between the indent and column 80. */
const LINE = /\S.{0,53}(?=\s|$)|\S+/g;

/** What `--help` prints. */
export function helpText(): string {
  const commands = [...commandsOf('cli')].map(([commandName, command]) => {
    const operand = operandOf(command, 'cli');
    const usage = ['tabwire', commandName, operand && syntaxOf(operand)].filter(Boolean).join(' ');
    const flags = [...flagsOf(command, 'cli').keys()].map((flag) => `--${flag}`).join(' ');
    return row(
      usage,
      `${command.help}.\n${operand ? `${syntaxOf(operand)}: ${operand[1].help}.` : ''}\n${flags}`,
    );
  });
  const flags = [...allFlags().values()].map((entry) => {
    const { short, help } = entry[1];
    return row((short ? `-${short}, ` : '') + syntaxOf(entry), `${help}.`);
  });

  return `Drive live browser tabs from a prompt.

Usage:
${commands.join('\n')}

Options:
${flags.join('\n')}
${row('TABWIRE_SECRET', 'The control secret of a hub that tabwire did not start.')}

Exit codes:
  0 done   1 the code threw   2 wrong usage or no such script
  3 no hub, or cannot listen   4 wrong secret   5 no matching tab`;
}

/** A term with its wrapped description beside it, or below it if the term is long. */
function row(term: string, description: string): string {
  const start = `  ${term}  `.padEnd(INDENT.length);
  const lines = description.match(LINE) ?? [];
  return (start.length > INDENT.length ? `  ${term}\n${INDENT}` : start) + lines.join(`\n${INDENT}`);
}

// The command `tabwire eval`.

import { text } from 'node:stream/consumers';
import { parseSource } from '../code/parse.js';
import type { Args } from '../commands/table.js';
import type { RemoteHub } from '../hub/types.js';
import { formatFailure, formatOutcomes, formatValue, styleOf, type Style } from '../printing/format.js';
import { outcomeSummary, rejectIfTooLarge, toJson } from '../printing/json.js';
import { fetchPreviews, resultOf } from '../printing/previews.js';
import type { Outcome } from '../types/sessions.js';
import { printable } from '../util/printable.js';
import { CliError, EXIT, failWith } from './exit.js';
import { select, withHub, type HubFlags } from './remote.js';

/** Runs code in the selected tabs. A syntax error is reported even without a hub. */
export async function evaluate(flags: Args<'evaluate'>): Promise<number> {
  const code = flags.code === '-' ? await text(process.stdin) : flags.code;
  try {
    parseSource(code);
  } catch (error) {
    failWith(EXIT.failed)(error);
  }
  return withHub(flags, (hub) => runInTabs(hub, code, flags));
}

/** Runs code or a browser function in the selected tabs, prints the results, and gives the exit code. */
export async function runInTabs(hub: RemoteHub, fn: unknown, flags: HubFlags): Promise<number> {
  const { filter } = await select(hub, flags);
  const settled = await hub.where(filter).allSettled(fn as string);
  const outcomes = flags.json ? settled.map(rejectIfTooLarge) : settled;
  const [first] = outcomes;
  if (!first) {
    const problem = flags.session ? 'That tab is away at the moment.' : 'No tab is connected.';
    throw new CliError(EXIT.noTab, `${problem} Nothing ran.`);
  }

  const previews = await fetchPreviews(outcomes.map(resultOf));
  const style = { ...styleOf(process.stdout), previews };
  const errorStyle = { ...styleOf(process.stderr), previews };
  if (flags.json) console.log(toJson(outcomes.map((outcome) => summaryWithPreview(outcome, style))));
  else if (outcomes.length > 1) {
    for (const outcome of outcomes) {
      if (outcome.status === 'fulfilled') console.log(formatOutcomes([outcome], style));
      else console.error(formatOutcomes([outcome], errorStyle));
    }
  } else if (first.status === 'fulfilled') printValue(first.value, style);
  else console.error(formatFailure(first.reason, errorStyle));
  return outcomes.every(({ status }) => status === 'fulfilled') ? EXIT.ok : EXIT.failed;
}

/** Prints a result. A string is printed without quotes, so that `$(tabwire eval …)` is useful in a shell. */
export function printValue(value: unknown, style: Style): void {
  console.log(typeof value === 'string' ? printable(value) : formatValue(value, style));
}

/** Adds the value as the prompt prints it, since JSON has only a short name for an object that stays in the page. */
function summaryWithPreview(outcome: Outcome, { previews }: Style): object {
  const summary = outcomeSummary(outcome);
  if (outcome.status === 'rejected') return summary;
  return { ...summary, preview: formatValue(outcome.value, { colors: false, columns: Infinity, previews }) };
}

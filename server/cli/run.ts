// The command `tabwire run`.

import { withSession } from '../api.js';
import { BrowserDefinition, markOf } from '../code/marks.js';
import { preferPages } from '../commands/select-tabs.js';
import type { Args } from '../commands/table.js';
import { restrictTo } from '../hub/attached-hub.js';
import type { RemoteHub } from '../hub/types.js';
import { styleOf } from '../printing/format.js';
import { jsonSizeError, toJson } from '../printing/json.js';
import { fetchPreviews } from '../printing/previews.js';
import { printValue, runInTabs } from './eval.js';
import { CliError, EXIT } from './exit.js';
import { ScriptLoader, findScript } from './loader.js';
import { select, withHub, type HubFlags } from './remote.js';

/** How many milliseconds `run` waits, before it exits, for the tabs to receive what the script has sent. */
const FLUSH_TIMEOUT = 5000;

/** Calls a script's default export with the hub. A missing script is reported even without a hub. */
export function runScript(flags: Args<'run'>): Promise<number> {
  const file = findScript(flags.script);
  return withHub(flags, (hub) => run(hub, file, flags));
}

async function run(hub: RemoteHub, file: string, flags: HubFlags): Promise<number> {
  const { filter, sessions } = await select(hub, flags);
  const { main } = await new ScriptLoader(file).load();
  if (!main)
    throw new CliError(EXIT.usage, `${file} needs a default export, as in: export default (hub) => …`);
  if (markOf(main) instanceof BrowserDefinition) return runInTabs(hub, main, flags);

  const isRestricted = Object.keys(filter).length > 0;
  if (isRestricted) restrictTo(hub, filter);
  const pages = preferPages(sessions);
  const only = isRestricted && pages.length === 1 ? pages[0] : undefined;
  const result = await (only ? withSession(only, () => main(hub)) : main(hub));
  // Calls start in order, so when this empty call returns, everything that the script sent has started.
  const target = hub.with({ timeout: FLUSH_TIMEOUT });
  await target.allSettled('0').catch(() => undefined);

  const problem = flags.json && jsonSizeError(result);
  if (problem) throw new CliError(EXIT.failed, problem.message);
  if (flags.json) console.log(toJson(result));
  else if (result !== undefined)
    printValue(result, { ...styleOf(process.stdout), previews: await fetchPreviews([result]) });
  return EXIT.ok;
}

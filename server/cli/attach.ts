import { selectTab } from '../commands/select-tabs.js';
import type { Args } from '../commands/table.js';
import type { RemoteHub } from '../hub/types.js';
import { createPrompt } from '../repl/repl.js';
import { EXIT, failWith } from './exit.js';
import { withHub } from './remote.js';

/** The command `tabwire attach`. */
export function attach(flags: Args<'attach'>): Promise<number> {
  return withHub(flags, (hub) => showPrompt(hub, flags), { isPrompt: true });
}

async function showPrompt(hub: RemoteHub, flags: Args<'attach'>): Promise<number> {
  const chosen = await (flags.session === undefined || flags.session === 'all'
    ? undefined
    : selectTab(hub, flags.session).catch(failWith(EXIT.noTab)));

  const prompt = createPrompt(hub, {});
  const { repl, screen, target } = prompt;
  prompt.inPage = flags.page === true;
  const hint = 'Type .sessions for its tabs, .page to work in them, .help for more.';
  if (repl.terminal) screen.print(`Attached to ${hub.url}. ${hint}`);
  target.choose(chosen);
  prompt.show();

  void hub.closed.then(() => prompt.close());
  await new Promise((resolve) => repl.once('exit', resolve));
  return !repl.terminal && prompt.hasFailed ? EXIT.failed : EXIT.ok;
}

import { TabwireError } from '../../shared/errors.js';
import { formatText, inspectElement, screenshotTabs, snapshotTabs } from '../tools/pictures.js';
import type { Outcome, Session } from '../types/sessions.js';
import type { Tab } from '../types/tabs.js';
import { printable, printableLine } from '../util/printable.js';
import type { Action, DefineCommand } from './commands.js';
import type { Prompt } from './prompt.js';

/** Adds `.snapshot`, `.screenshot`, `.inspect` and `.pick`. */
export function addPictureCommands(prompt: Prompt, define: DefineCommand): void {
  const { screen, target } = prompt;

  const sessions = (): Session[] => {
    if (target.sessions.length) return target.sessions;
    throw new TabwireError('NO_SESSION', target.isOneTab ? 'That tab is away.' : 'No tab is connected.');
  };
  const oneTab = (): Tab => {
    const [first, second] = sessions();
    if (first && !second) return first.tab;
    throw new TabwireError('AMBIGUOUS', 'This works on one tab. Choose it with .use <id|label>.');
  };
  const print = (outcomes: Outcome<string>[]): string => {
    if (outcomes.some(({ status }) => status === 'rejected')) prompt.hasFailed = true;
    return outcomes.map((outcome) => formatText(outcome, outcomes.length > 1, screen.style)).join('\n');
  };
  /** Defines a command that prints one of our own errors as its message. */
  const add = (keyword: string, help: string, action: Action): void => {
    define(keyword, help, async (argument, signal) => {
      try {
        return await action(argument, signal);
      } catch (error) {
        if (!(error instanceof TabwireError) || signal.aborted) throw error;
        prompt.hasFailed = true;
        return printable(error.message);
      }
    });
  };

  add('snapshot', "Print the page's accessibility tree", async (_, signal) =>
    print(await snapshotTabs(sessions(), { signal })),
  );

  add('screenshot', 'Save a picture of the page: .screenshot [file]', async (file, signal) =>
    print(await screenshotTabs(sessions(), { path: unquote(file) || undefined, signal })),
  );

  add('inspect', "Show an element's box, markup and styles: .inspect <css>", async (argument, signal) => {
    if (!argument) return 'Give it a selector, as in .inspect h1, or point at an element with .pick.';
    const selector = unquote(argument);
    const matches = oneTab().locator(selector);
    const count = await matches.count({ signal });
    if (!count) throw new TabwireError('NOT_FOUND', `No element matches ${selector}.`);

    prompt.setLastResult(matches.first());
    const heading = count > 1 ? `The first of ${count} matches:\n` : '';
    return heading + (await inspectElement(matches.first()));
  });

  add('pick', 'Have the person point at an element: .pick [message]', async (message, signal) => {
    const tab = oneTab();
    screen.print('Point at an element on the device. Ctrl+C cancels.');
    const element = await tab.pick(unquote(message) || undefined, { signal });
    if (!element) return 'Nothing was picked.';

    prompt.setLastResult(element);
    return `${printableLine(element.toString())}\n\n${await inspectElement(element)}`;
  });
}

/** People quote an argument out of habit. */
function unquote(argument: string): string {
  return argument.replace(/^(['"])(.*)\1$/, '$2');
}

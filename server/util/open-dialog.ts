// Puts a native dialog that holds up a page in words.

import { REQUEST_FIX, type NativeDialog } from '../../shared/native-dialogs.js';
import { printableLine } from './printable.js';

const MAX_QUOTED = 200;

/** MCP replaces these words with its own way. */
export const HOW_TO_ANSWER = "add a listener with tab.on('dialog', …) before it opens";

/** What is known of an action with pauses, such as a drag, whose time has run out while its dialog was open. */
export const PARTLY_HAPPENED =
  'may have happened only in part: it stops at its next pause, and a drag then drops nothing';

const IS_OPEN = 'is open, and the page goes on once it is answered';

/** As the page has called it, such as `confirm("Pay now?")`. */
export function dialogName({ type, message }: Pick<NativeDialog, 'type' | 'message'>): string {
  const text = message.length > MAX_QUOTED ? `${message.slice(0, MAX_QUOTED)}…` : message;
  return `${type}(${printableLine(JSON.stringify(text))})`;
}

/** Sentences for an error, which say which dialog is open and what to do. */
export function describeOpenDialog(dialog: NativeDialog): string {
  const advice = dialog.requestFailed
    ? `The page could not ask the listener. ${REQUEST_FIX}`
    : `To answer such a dialog without the person, ${HOW_TO_ANSWER}.`;
  return `The dialog ${dialogName(dialog)} ${IS_OPEN}. ${advice}`;
}

/** Whether an error's message has those sentences. */
export function isAboutOpenDialog({ message }: Error): boolean {
  return message.includes(IS_OPEN);
}

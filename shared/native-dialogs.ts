// The browser's own `alert`, `confirm` and `prompt`. They stop the page, and with it the socket, so a page asks for an
// answer in a synchronous request.

export const DIALOG_TYPES = ['alert', 'confirm', 'prompt'] as const;

/** A native dialog, as the page has opened it. */
export interface NativeDialog {
  type: (typeof DIALOG_TYPES)[number];
  message: string;
  /** Empty unless it is a prompt. */
  defaultValue: string;
  /** Set if the tab has a listener, and the page's request for its answer has failed. */
  requestFailed?: boolean;
}

/** The text that a dialog is accepted with, or `null` if it is dismissed. */
export type DialogAnswer = string | null;

/** The body of a page's request. The response is a {@link DialogResponse}. */
export interface DialogRequest {
  /** As in the hello. */
  tab: string;
  lineage: string;
  dialog: NativeDialog;
}

/** Without an answer, the page shows the dialog to the person. */
export interface DialogResponse {
  answer?: DialogAnswer | undefined;
}

/** Where the request is posted, relative to the hub. Proxies pass the agent's address on already. */
export const DIALOG_PATH = 'j?dialog';

/** The page says when a dialog opens and closes. */
export const WATCH_DIALOGS = 'watch-dialogs';
/** It also asks the hub for each answer. */
export const ANSWER_DIALOGS = 'answer-dialogs';
/** What the dialogs' page module is subscribed to. Unlike other topics, these make no records. */
export type DialogTopic = typeof WATCH_DIALOGS | typeof ANSWER_DIALOGS;

/** What to do about a request that has failed. */
export const REQUEST_FIX =
  "The page's connect-src must allow the hub's http: or https: address, and a proxy must pass on a POST to /j.";

import { FUNCTION, TEXT, TIME, checkArgument, checkOptions, type Rule } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { h } from '../util/dom.js';
import { startTimer, callHandler, untilSessionEnd, type Remover } from '../util/lifetime.js';
import { listenRelayed } from '../util/relay.js';
import { raiseAll, raiseTray, getOverlays } from './overlays.js';
import { Tray } from './tray.js';

/** The options of `ui.notify`. */
export interface NotifyOptions {
  type?: 'info' | 'success' | 'warning' | 'error';
  /** How long the notice stays, in milliseconds. The default is 5000, or `Infinity` for an error. */
  duration?: number;
}

/** The options of `ui.progress`. */
export interface ProgressOptions {
  /** Adds a Cancel button, which closes the bar and calls this function. */
  onCancel?: () => unknown;
}

/** A progress bar in a page. */
export interface ProgressBar {
  /** Sets the progress, from 0 to 1, or `null` if it is unknown. `label` replaces the text. */
  update: (fraction: number | null, label?: string) => void;
  /** Removes the bar. */
  close: () => void;
}

/** The helpers that show notices: toasts in a corner of the page, which do not block it. */
export interface NoticeHelpers {
  /** Shows a short message in a corner. Returns at once, with a remover. */
  notify: (message: string, options?: NotifyOptions) => Remover;
  /** Shows a progress bar in a corner, until it is closed. */
  progress: (label: string, options?: ProgressOptions) => ProgressBar;
}

const TYPE: Rule = [
  'info, success, warning or error',
  (value) => ['info', 'success', 'warning', 'error'].includes(value as string),
];
const FRACTION: Rule = [
  'a number from 0 to 1, or null',
  (value) => value === null || typeof value === 'number',
];

/** Makes the notice helpers. */
export function noticeHelpers(context: ModuleContext): NoticeHelpers {
  return {
    notify: (message, options = {}) => notify(context, message, options),
    progress: (label, options = {}) => progress(context, label, options),
  };
}

function notify(context: ModuleContext, message: string, options: NotifyOptions): Remover {
  checkArgument(message, TEXT, 'The message of notify()');
  checkOptions(options, { type: TYPE, duration: TIME }, 'notify()');
  const { type = 'info', duration = type === 'error' ? Infinity : 5000 } = options;

  const notice = createNotice(message, type, () => remove());

  // The notice stays for as long as it is hovered or has the focus.
  const expire = (): void => {
    if (notice.matches(':hover, :focus-within')) stopTimer = startTimer(1000, expire);
    else remove();
  };
  let stopTimer = startTimer(duration, expire);
  const takeOut = addToTray(context, notice);
  const remove = untilSessionEnd(context, () => {
    stopTimer();
    takeOut();
  });
  return remove;
}

/** Shows an error that only the person can close. Unlike other notices, it outlasts the session. */
export function notifyUntilClosed(context: ModuleContext, message: string): void {
  const notice = createNotice(message, 'error', () => takeOut());
  const takeOut = addToTray(context, notice);
}

function createNotice(message: string, type: NotifyOptions['type'], onClose: () => void): HTMLElement {
  const close = h('button', { type: 'button', class: 'cross', 'aria-label': 'Close' });
  listenRelayed(close, 'click', onClose);
  const text = h('div', { role: type === 'error' ? 'alert' : 'status' }, message);
  return h('div', { class: 'notice', 'data-type': type }, text, close);
}

/** Shows a progress bar, until it is closed or the session ends. */
export function progress(context: ModuleContext, label: string, options: ProgressOptions): ProgressBar {
  checkArgument(label, TEXT, 'The label of progress()');
  checkOptions(options, { onCancel: FUNCTION }, 'progress()');
  const { onCancel } = options;

  const text = h('span', {}, label);
  const percent = h('span', { class: 'percent', 'aria-hidden': 'true' });
  const done = h('div');
  const bar = h('div', { class: 'bar', role: 'progressbar', 'aria-label': label }, done);
  const cancel = onCancel && h('button', { type: 'button', class: 'cross', 'aria-label': 'Cancel' });
  const content = h('div', {}, h('p', { class: 'caption' }, text, percent), bar);
  const close = untilSessionEnd(context, addToTray(context, h('div', { class: 'notice' }, content, cancel)));
  if (cancel) {
    listenRelayed(cancel, 'click', () => {
      close();
      callHandler(onCancel);
    });
  }

  const update = (fraction: number | null, newLabel?: string): void => {
    checkArgument(fraction, FRACTION, 'The progress');
    if (newLabel !== undefined) bar.setAttribute('aria-label', (text.textContent = newLabel));
    // A caller that divides 0 by 0 passes NaN, which is treated as unknown.
    const isKnown = fraction !== null && !Number.isNaN(fraction);
    const value = String(Math.round(100 * Math.min(1, Math.max(0, fraction ?? 0))));
    if (isKnown) bar.setAttribute('aria-valuenow', value);
    else bar.removeAttribute('aria-valuenow');
    done.style.width = percent.textContent = isKnown ? `${value}%` : '';
  };
  return { update, close };
}

/** Adds a notice to the tray, the container of all notices. The tray exists only while it has any. */
function addToTray(context: ModuleContext, notice: HTMLElement): () => void {
  const overlays = getOverlays(context);
  const tray = (overlays.tray ??= new Tray(context, () => raiseAll(overlays)));
  tray.add(notice);
  raiseTray(overlays);

  return () => {
    tray.delete(notice);
    if (!tray.isEmpty) return;
    tray.close();
    overlays.tray = undefined;
  };
}

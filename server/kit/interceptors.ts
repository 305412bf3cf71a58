// Server-side interceptors for the kit's simpler helpers. They check what the page returns.

import { TabwireError, hasCode, usageError } from '../../shared/errors.js';
import type { Interceptor } from '../code/marks.js';
import { isObject } from '../util/checks.js';
import { ask } from './asker.js';
import { isAboutOpenDialog } from '../util/open-dialog.js';

/** The error for an answer that the kit's own code in a page would never give. */
export function tamperedAnswer(helper: string): TabwireError {
  const message = `The tab gave ${helper}() an answer that did not pass the server's check.`;
  return usageError(`${message} Its page has been tampered with.`);
}

/** Accepts only `true` or `false`. */
export const confirmInterceptor: Interceptor = async (invoke, [message, options]) => {
  const result = await ask((asker) => invoke(message, options, asker));
  if (typeof result === 'boolean') return result;
  throw tamperedAnswer('confirm');
};

/** Accepts only text or `null`. */
export const promptInterceptor: Interceptor = async (invoke, [message, initial, options]) => {
  const result = await ask((asker) => invoke(message, initial, options, asker));
  if (result === null || typeof result === 'string') return result;
  throw tamperedAnswer('prompt');
};

/** Accepts only `null` or what was asked for: one file, or with `multiple` a list of files. */
export const pickFileInterceptor: Interceptor = async (invoke, args) => {
  const result = await ask((asker) => invoke(args[0], asker));
  const options = await args[0];
  const multiple = isObject(options) && (await options.multiple) === true;
  const files: unknown = multiple ? result : [result];
  const areFiles = Array.isArray(files) && files.length > 0 && files.every((file) => file instanceof File);
  if (result === null || areFiles) return result;
  throw tamperedAnswer('pickFile');
};

/** Adds the selector to the error message when the call times out. */
export const waitForInterceptor: Interceptor = async (invoke, args) => {
  try {
    return await invoke(...args);
  } catch (error) {
    const [selector] = args;
    const isTimeout = hasCode(error, 'TIMEOUT');
    if (!isTimeout || typeof selector !== 'string' || error.message.includes(`"${selector}"`)) throw error;
    // The page has not been looking while a native dialog is open.
    if (isAboutOpenDialog(error)) throw error;
    const message = `No element matched "${selector}" in time. Allow more with .with({ timeout }).`;
    throw new TabwireError('TIMEOUT', message, { cause: error });
  }
};

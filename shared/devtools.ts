// The parts of the Chrome DevTools Protocol that the dashboard and the page module for Inspect both handle.

/** A request from DevTools. */
export interface Command<Params = Record<string, unknown>> {
  id: number;
  method: string;
  params: Params;
}

/** A value that is passed to the page: an object's id, a JSON value, or the text of a primitive such as `NaN` or `1n`. */
export interface CallArgument {
  objectId?: string;
  value?: unknown;
  unserializableValue?: string;
}

/** The parameters of `Runtime.evaluate` and `Runtime.callFunctionOn` that matter once their code is compiled. */
export interface RunParams {
  objectId?: string;
  arguments?: CallArgument[];
  awaitPromise?: boolean;
  returnByValue?: boolean;
  objectGroup?: string;
  generatePreview?: boolean;
  throwOnSideEffect?: boolean;
}

/** The frame id and the execution context id that chobitsu gives to every page. */
export const FRAME_ID = '1';
export const CONTEXT_ID = 1;

/** The id of a command whose answer nobody wants. DevTools counts up from 1, and chobitsu takes 0 for an event. */
export const IGNORED_ID = -1;

/** The answer to a command that could not be carried out. */
export function failure(id: number, message: string): object {
  return { id, error: { code: -32000, message } };
}

// The page's side of Inspect: it answers the DevTools protocol, mostly through chobitsu. Unlike other page modules it
// is not isolated from the page's globals.

import type { Command, RunParams } from '../../../shared/devtools.js';
import type { ModuleContext } from '../../../shared/page-module.js';
import type { Backend } from './backend.js';
import { networkOfPage } from './handover.js';

const BACKEND = Symbol.for('tabwire.devtools');
const page = window as Window & { [BACKEND]?: Promise<Backend> };

/** The functions that the dashboard calls. Answers and events all go through the stream, which keeps them in order. */
interface DevToolsModule {
  /** Starts inspecting, until the signal aborts or another DevTools takes over. Gives batches of messages. */
  open(signal: AbortSignal): Promise<AsyncIterable<string[]>>;
  /** Whether the module has told of the request behind a record. This may come before `open`. */
  hasReported(kind: string, url: string): boolean;
  dispatch(command: Command): void;
  evaluate(command: Command<RunParams>, code: () => unknown, isAsync: boolean): void;
  callFunction(command: Command<RunParams>, fn: (...args: unknown[]) => unknown): void;
}

export default function createDevTools({ unrecorded }: ModuleContext): DevToolsModule {
  const network = networkOfPage(unrecorded);
  let backend: Backend | undefined;
  return {
    async open(signal) {
      // All processes and sessions that inspect the page share one backend, so that the newest can take over.
      backend = await (page[BACKEND] ??= import('./backend.js').then(({ Backend }) => new Backend(network)));
      return backend.open(signal);
    },
    hasReported: (kind, url) => network.hasReported(kind, url),
    dispatch: (command) => backend?.dispatch(command),
    evaluate: (command, code, isAsync) => backend?.evaluate(command, code, isAsync),
    callFunction: (command, fn) => backend?.callFunction(command, fn),
  };
}

// A page module is a bundle of our own code that a page loads only when it is first needed, such as the UI kit.
// Its default export is a factory. scripts/assets.ts lists the modules.

/** What the agent passes to the factory of a module that the server calls. Each driving process gets its own instance. */
export interface ModuleContext {
  /** Runs `cleanup` when the session ends or the driving process goes. Returns a function that cancels this. */
  onEnd(cleanup: () => void): () => void;
  /**
   * The signal of the call from the server that is starting right now; it aborts if that call is aborted or
   * times out. After the first `await`, and in event handlers, there is none.
   */
  callSignal(): AbortSignal | undefined;
  /** Pauses the default timeout of all calls to this tab until the returned function runs. */
  holdTimeouts(): () => void;
  /** A store that all module instances of the session share, for state such as the stack of open dialogs. */
  readonly shared: Map<string, unknown>;
  /** The nonce of the agent's script tag, or `''`. */
  readonly nonce: string;
}

/** What a page reports on a topic, such as `['console', 'warn', 'Low battery']`. */
export type Report = [topic: string, ...fields: unknown[]];

/** The factory of a module that provides topics. For each topic it returns a function that starts reporting. */
export type TopicModule = (report: (report: Report) => void) => Record<string, () => StopReporting>;

type StopReporting = () => void;

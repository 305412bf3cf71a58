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
  /** Sends what is queued at once. Firefox closes the socket as soon as a script starts a navigation. */
  flush(): void;
  /** A store that all module instances of the session share, for state such as the stack of open dialogs. */
  readonly shared: Map<string, unknown>;
  /** The nonce of the agent's script tag, or `''`. */
  readonly nonce: string;
  /** The addresses that our own modules are requesting at the moment, which the recorder leaves out. */
  readonly unrecorded: Set<string>;
}

/** What a page reports on a topic, such as `['console', 'warn', 'Low battery']`. */
export type Report = [topic: string, ...fields: unknown[]];

/** What the agent passes to the factory of a module that provides topics. Each page has one instance. */
export interface TopicContext {
  /** The hub's address, with a trailing slash. */
  readonly hubUrl: string;
  /** See {@link ModuleContext.unrecorded}. */
  readonly unrecorded: ReadonlySet<string>;
  readonly report: (report: Report, options?: ReportOptions) => void;
}

export interface ReportOptions {
  /** How many milliseconds ago it happened. */
  age?: number;
  /** A flood of other reports on the same topic does not push such a one out of the queue. */
  hasPriority?: boolean;
  /** A better form of the report. Later reports wait for it, so it must resolve soon. */
  replacement?: Promise<Report> | undefined;
}

/** The factory of a module that provides topics. For each topic it returns a function that starts reporting. */
export type TopicModule = (context: TopicContext) => Record<string, () => StopReporting>;

export type StopReporting = () => void;

/** The property of the script tag in which the hub leaves a {@link Preload} for the agent. */
export const PRELOAD_PROPERTY = 'tabwirePreload';

/** What the hub serves ahead of the agent while any topic is subscribed to, so that a page misses none of its load. */
export interface Preload {
  /** The topics to report, each with the hash of its module. */
  topics: Record<string, string>;
  /** By hash. */
  modules: Record<string, TopicModule>;
}

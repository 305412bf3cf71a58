/** What the agent lends to the UI kit. A page has one kit for each process that drives it. */
export interface ModuleContext {
  /** Runs `cleanup` when the session ends or the driving process goes. Returns a function that cancels this. */
  onEnd(cleanup: () => void): () => void;
  /**
   * The signal of the call from the server that is starting right now; it aborts if that call is aborted or
   * times out. After the first `await`, and in event handlers, there is none.
   */
  callSignal(): AbortSignal | undefined;
  /** Stops the default timeout of all calls to this tab until the returned function runs. */
  holdTimeouts(): () => void;
  /** One store for all kits of the page, for what belongs to the page: the stack of dialogs, say. */
  readonly shared: Map<string, unknown>;
  /** The nonce of the agent's script tag, or `''`. */
  readonly nonce: string;
}

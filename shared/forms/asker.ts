/**
 * The callbacks with which a page learns whether the server gets a person's answer. The server adds them to the
 * arguments of each helper that asks something. A question from browser code has none.
 */
export interface Asker {
  /** Resolves once the server can be reached. */
  readonly ping: () => Promise<void>;
  /** Resolves when the server's call is over: to `true` if it was aborted or timed out before the answer came. */
  readonly hasGivenUp: () => Promise<boolean>;
}

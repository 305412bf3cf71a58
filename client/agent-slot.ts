// What the agent shares with its page and with agents of other builds. The build keeps every name in this file.

/** What the page's own scripts use. */
export interface PageApi {
  call(...nameAndArgs: unknown[]): Promise<unknown> | undefined;
  readonly id: string | undefined;
  readonly connected: boolean | undefined;
}

/** The window has the first hub's, and each script tag has its own. */
export interface PageGlobals {
  tabwire?: PageApi;
}

/** What browser code finds on each browser function, and on `ui`. */
export interface HasLocal {
  local: unknown;
}

/** A hub's place in the page. A newer agent takes it over from an older one, so its shape never changes. */
export interface AgentSlot {
  readonly tag: HTMLScriptElement & { dataset: { label?: string; status?: string; eval?: string } };
  agent?: PageApi;
  /** Whether the page has had a session. */
  booted?: boolean;
  /** Whether it waits for a newer agent. */
  vacant?: boolean;
}

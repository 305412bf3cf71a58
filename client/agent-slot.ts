/** The `tabwire` object that the page's own scripts use. */
export interface PageApi {
  call(...nameAndArgs: unknown[]): Promise<unknown> | undefined;
  readonly id: string | undefined;
  readonly connected: boolean | undefined;
}

/**
 * Holds the agent for one hub. When the hub is upgraded, the new agent takes this slot over from the old one,
 * so these names must never change.
 */
export interface AgentSlot {
  readonly tag: HTMLScriptElement & { dataset: { label?: string; status?: string; eval?: string } };
  agent?: PageApi;
  /** Whether the page has had a session. */
  booted?: boolean;
  /** Whether the slot is waiting for a newer agent. */
  vacant?: boolean;
}

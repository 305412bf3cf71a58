/**
 * True in the agent's bundle, whose build replaces this file. A page trusts its hub, so what only guards a server
 * against its tabs hangs on this constant, and the minifier leaves it out.
 */
export const IN_AGENT = false as boolean;

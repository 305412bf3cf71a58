// The parts of chobitsu's files that are used here. scripts/chobitsu.ts resolves these names.

declare module 'chobitsu-files/index.js' {
  interface Chobitsu {
    setOnMessage(listener: (message: string) => void): void;
    sendRawMessage(message: string): Promise<void>;
    /** Adds or replaces methods of a domain. */
    register(domain: string, methods: Record<string, (params: never) => unknown>): void;
  }
  const exports: { default: Chobitsu };
  export default exports;
}

declare module 'chobitsu-files/domains/DOM.js' {
  export function noteShadowRoot(this: unknown, root: unknown): void;
}

declare module 'chobitsu-files/domains/DOMDebugger.js' {
  /** These take a target, and the arguments of `addEventListener` or `removeEventListener`. */
  export function addEvent(target: unknown, ...args: unknown[]): void;
  export function rmEvent(target: unknown, ...args: unknown[]): void;
}

declare module 'chobitsu-files/lib/mutationObserver.js' {
  const exports: { default: { disconnect(): void } };
  export default exports;
}

declare module 'chobitsu-files/lib/nodeManager.js' {
  export function getNode(nodeId: number): Node;
  export function clear(): void;
}

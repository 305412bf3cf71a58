import type { AnyNode } from 'acorn';

/** The nodes directly below `node`. */
export function childrenOf(node: AnyNode): AnyNode[] {
  return (Object.values(node).flat() as (Partial<AnyNode> | null)[]).filter(
    (child) => child?.type,
  ) as AnyNode[];
}

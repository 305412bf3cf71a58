// What every contender's page answers with. It is made once for each size, so that only its journey is timed.

export interface Row {
  id: number;
  name: string;
  email: string;
  score: number;
  active: boolean;
  tags: string[];
}

/** The functions that each page offers. */
export interface PageApi {
  add(a: number, b: number): number;
  rows(count: number): Row[];
  count(items: unknown[]): number;
  /** Pseudo-random bytes, which do not compress. */
  bytes(length: number): Uint8Array;
}

/** Makes those functions. It names nothing outside itself, so it can also be sent as text. */
export function makePageApi(): PageApi {
  const rows = new Map<number, Row[]>();
  const bytes = new Map<number, Uint8Array>();
  return {
    add(a, b) {
      return a + b;
    },
    rows(count) {
      const made =
        rows.get(count) ??
        Array.from({ length: count }, (_, id) => ({
          id,
          name: `Item ${id}`,
          email: `item${id}@example.com`,
          score: id / 8,
          active: id % 2 === 0,
          tags: ['red', 'large'],
        }));
      rows.set(count, made);
      return made;
    },
    count(items) {
      return items.length;
    },
    bytes(length) {
      let state = 1;
      const made =
        bytes.get(length) ?? new Uint8Array(length).map(() => (state = (state * 48271) % 0x7fffffff) >> 8);
      bytes.set(length, made);
      return made;
    },
  };
}

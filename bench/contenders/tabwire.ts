// Through the public API, with every default: resuming, checks, limits and timeouts are all on.

import { browser, createHub, server, type HubOptions, type Session } from 'tabwire';
import { makePageApi, type PageApi } from '../data.js';
import type { Caller, Started } from './contender.js';

declare const api: PageApi;

const add = browser((a: number, b: number) => api.add(a, b));
const rows = browser((count: number) => api.rows(count));
const countItems = browser((items: unknown[]) => api.count(items));
const bytes = browser((length: number) => api.bytes(length));

export async function start(options: HubOptions = {}): Promise<Started> {
  const hub = createHub({
    ...options,
    page: { head: `<script>api = (${makePageApi.toString()})()</script>` },
  });
  // Nearly every program runs something in a session's scope, and from then on Node tracks each promise.
  hub.addToBoot(server(() => undefined));
  return { url: await hub.listen({ port: 0 }), caller: hub.waitForSession().then(callerOn) };
}

export function callerOn(session: Session): Caller {
  return {
    add: (a, b) => session.run(add, a, b),
    rows: (count) => session.run(rows, count),
    count: (items) => session.run(countItems, items),
    bytes: (length) => session.run(bytes, length),
    title: () => session.run(() => document.title),
    chain(length) {
      let sum = session.run(add, 0, 1);
      for (let step = 1; step < length; step++) sum = session.run(add, sum, 1);
      return sum;
    },
  };
}

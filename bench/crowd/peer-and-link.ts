// A client of the crowd: the agent's peer and link, and the least that they need of a page.

import { Link } from '../../shared/link/link.js';
import type { Endpoint, Task } from '../../shared/peer/endpoint.js';
import { Peer } from '../../shared/peer/peer.js';
import { HUB_CHANNEL, type CodeMessage, type Welcome } from '../../shared/protocol.js';

/** The one function that the hub sends. Thousands of pages in a process share its code, as the others' handlers do. */
let task: Task | undefined;

const ENDPOINT: Endpoint = {
  inPage: true,
  reference: () => undefined,
  dereference: () => undefined,
  findTask: () => task as Task,
  runTask: (work, args) => work(args),
  conceal: (error) => error,
  receiveCode(message) {
    task ??= compile(message as CodeMessage & { kind: 'define' });
    return undefined;
  },
};

function compile({ source }: { source: string | null }): Task {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const fn = (Function(`return ${source ?? ''}`) as () => () => (...args: unknown[]) => unknown)()();
  return (args) => fn(...args);
}

function scheduleFlush(link: Link): void {
  void Promise.resolve().then(link.flush.bind(link));
}

/** The link of one session, with a peer on it. */
export function createPeerAndLink({ limits }: Welcome): Link {
  const link: Link = new Link({
    limits,
    inPage: true,
    scheduleFlush,
    deliver: (messages) => peer.receive(messages),
  });
  const peer = new Peer(ENDPOINT, link.port(HUB_CHANNEL));
  return link;
}

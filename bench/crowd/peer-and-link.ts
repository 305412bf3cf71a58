// A client of the crowd: the agent's peer and link, and the least that they need of a page.

import type { ReceivedMessage } from '../../shared/link/frame.js';
import { Link, type LinkListener, type LinkSettings } from '../../shared/link/link.js';
import type { Endpoint, Task } from '../../shared/peer/endpoint.js';
import { Peer } from '../../shared/peer/peer.js';
import { HUB_CHANNEL, type CodeMessage, type Welcome } from '../../shared/protocol.js';

/** The one function that the hub sends. Thousands of pages in a process share its code, as the others' handlers do. */
let task: Task | undefined;
let settings: LinkSettings | undefined;

const HOST: Endpoint = {
  inPage: true,
  reference: () => undefined,
  dereference: () => undefined,
  task: () => task as Task,
  enter: (work, args) => work(args),
  conceal: (error) => error,
  note(note) {
    task ??= compile(note as CodeMessage & { kind: 'define' });
    return undefined;
  },
};

function compile({ source }: { source: string | null }): Task {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const fn = (Function(`return ${source ?? ''}`) as () => () => (...args: unknown[]) => unknown)()();
  return (args) => fn(...args);
}

function schedule(link: Link): void {
  void Promise.resolve().then(link.flush.bind(link));
}

/** One session's end. */
export class PeerAndLink implements LinkListener {
  readonly link: Link;
  readonly #peer: Peer;

  constructor({ limits }: Welcome) {
    this.link = new Link((settings ??= { limits, catchesUp: true, schedule }), this);
    this.#peer = new Peer(HOST, this.link.port(HUB_CHANNEL));
  }

  deliver(arrivals: ReceivedMessage[]): void {
    this.#peer.receive(arrivals);
  }
}

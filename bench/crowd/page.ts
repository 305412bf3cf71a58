// What stands for a page in the crowd: the agent's peer and link, and the least that they need of a page.

import { now } from '../../shared/clock.js';
import type { Arrival } from '../../shared/link/frame.js';
import { Link, type LinkOwner, type LinkSettings, type Socket } from '../../shared/link/link.js';
import type { PeerHost, Task } from '../../shared/peer/host.js';
import { Peer } from '../../shared/peer/peer.js';
import { HUB_CHANNEL, type CodeNote, type Welcome } from '../../shared/protocol.js';

/** The one function that the hub sends. Thousands of pages in a process share its code, as the others' handlers do. */
let task: Task | undefined;
let settings: LinkSettings | undefined;

const HOST: PeerHost = {
  inPage: true,
  reference: () => undefined,
  dereference: () => undefined,
  task: () => task as Task,
  enter: (work, args) => work(args),
  conceal: (error) => error,
  note(note) {
    task ??= compile(note as CodeNote & { kind: 'define' });
    return undefined;
  },
};

function compile({ source }: { source: string | null }): Task {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval
  const fn = (Function(`return ${source ?? ''}`) as () => () => (...args: unknown[]) => unknown)()();
  return (args) => fn(...args);
}

/** One session's end. As in the agent, what a message gives rise to leaves when that message has been read. */
export class CrowdPage implements LinkOwner {
  readonly #link: Link;
  readonly #peer: Peer;

  constructor(socket: Socket, welcome: Welcome) {
    settings ??= { limits: welcome.limits, catchesUp: true, schedule: (): void => undefined };
    this.#link = new Link(settings, this);
    this.#peer = new Peer(HOST, this.#link.port(HUB_CHANNEL));
    this.#link.attach(socket, welcome.received, now() - welcome.now);
  }

  receive(data: string | Uint8Array): void {
    this.#link.receive(data);
    this.#link.flush();
  }

  deliver(arrivals: Arrival[]): void {
    this.#peer.receive(arrivals);
  }
}

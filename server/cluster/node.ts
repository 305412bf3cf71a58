import { createHmac, randomBytes } from 'node:crypto';
import { inScope } from '../code/scope.js';
import { Batcher } from '../relay/batch.js';
import type { Directory } from '../sessions/directory.js';
import { OPEN_BUS, type Bus, type BusListener, type Cluster, type Subscribers } from '../types/cluster.js';
import { readDatagram, writeDatagram, type Header, type Status } from './datagram.js';
import { Join } from './join.js';
import { Member, type Recipient } from './member.js';
import { cutIntoPieces, type Piece } from './stream.js';

// Time is counted in heartbeats, so that a stall of this process does not make the other nodes look silent.
const BEAT = 1000;
/** A node is given up after more silent beats than this, and so is a connection to the bus. */
const SILENT_BEATS = 6;
/** A node receives its own heartbeats too. If more than this many are missing, the bus is at fault and not a silent node. */
const MISSED_ECHOES = 3;
/** A stream that makes no progress for this long starts over, even if its node's heartbeats still arrive. */
const STALLED_BEATS = 15;
/** How long a piece for several nodes waits for one whose window is full, so that it need be published only once. */
const SHARING_BEATS = 2;
const LEAVE_TIMEOUT = 2000;

/** This hub as one node of a cluster: it finds the others on the bus, and keeps a relay going with each. */
export class ClusterNode implements BusListener {
  readonly name = randomBytes(8).toString('hex');
  readonly directory: Directory;
  readonly batcher = new Batcher<Recipient>((batch, recipients) => {
    const pieces = cutIntoPieces(batch, this.memberCount);
    for (const { stream } of recipients) stream.push(pieces);
    this.#pump();
  });

  readonly #bus: Bus;
  readonly #token: string | undefined;
  readonly #tokenHash: string | undefined;
  readonly #members = new Map<string, Member>();
  readonly #heartbeat = setInterval(() => this.beat(), BEAT).unref();
  #lastEpoch = 0;
  /** Heartbeats since one of our own came back. */
  #missedEchoes = 0;
  /** Heartbeats since the bus last seemed to be down. */
  #healthyBeats = 0;
  #isDown = false;
  #isLeaving = false;
  /** Set until this node has the sessions of the others. */
  #join: Join | undefined;

  constructor(cluster: Cluster, directory: Directory, token: string | undefined) {
    this.directory = directory;
    this.#token = token;
    this.#tokenHash = token && hashToken(token, this.name);
    this.#join = new Join(this.name, () => (this.#join = directory.joining = undefined));
    directory.joining = this.#join.done;
    this.#bus = cluster[OPEN_BUS](this.name, this);
  }

  /** How many other nodes there are. */
  get memberCount(): number {
    return this.#members.size;
  }

  up(subscribers: Subscribers): void {
    this.#announce();
    this.#join?.connected(subscribers);
  }

  down(why: string): void {
    if (!this.#isDown)
      this.directory.log.warn(
        `The cluster cannot be reached: ${why}. This node serves its own tabs and keeps trying.`,
      );
    this.#isDown = true;
    this.#join?.finish();
  }

  warn(message: string): void {
    this.directory.log.warnSparingly(message);
  }

  /** A member has listed its sessions. */
  listed(node: string): void {
    this.#join?.settle(node);
  }

  receive(data: Buffer): void {
    const { log } = this.directory;
    let datagram: ReturnType<typeof readDatagram>;
    try {
      datagram = readDatagram(data);
      // The bus's events inherit the scope of whoever made the hub.
      if (datagram) inScope(undefined, this.#handle.bind(this), ...datagram);
      else log.warnSparingly('Ignored a node with another version of tabwire. Its tabs cannot be reached.');
    } catch {
      log.warnSparingly("Ignored something on the cluster's channels that breaks the protocol.");
      if (datagram) this.#members.get(datagram[0].from)?.startOver(++this.#lastEpoch);
    }
  }

  /** One heartbeat. It is this node's only clock, so a test sets that forward by calling it. */
  beat(): void {
    this.#healthyBeats = ++this.#missedEchoes > MISSED_ECHOES ? 0 : this.#healthyBeats + 1;
    if (this.#missedEchoes % (SILENT_BEATS + 1) === 0) this.#bus.reconnect();

    inScope(undefined, () => {
      for (const member of this.#members.values()) this.#check(member);
    });
    this.#pump();
    this.#announce();
  }

  /** Rejects the pending calls to other nodes' tabs, waits for sent messages to arrive, and leaves the cluster. */
  async close(): Promise<void> {
    // Sends that wait for the join go first.
    if (this.directory.joining) await this.directory.joining;
    this.#isLeaving = true;
    const members = [...this.#members.values()];
    for (const member of members) member.forgetSessions('shutdown');

    if (!this.#isDown) await Promise.all(members.flatMap(({ relay }) => relay?.sync(LEAVE_TIMEOUT) ?? []));
    clearInterval(this.#heartbeat);
    for (const member of members) this.#remove(member, 'shutdown');
    await new Promise((resolve) => {
      setTimeout(resolve, LEAVE_TIMEOUT).unref();
      void this.#bus.publish(this.#datagram('bye', [])).then(resolve);
    });
    this.#bus.close();
  }

  #handle({ from, kind, to, tokenHash }: Header, data: Buffer): void {
    if (from === this.name) {
      this.#receivedEcho();
      return;
    }
    const known = this.#members.get(from);
    if (known && kind === 'bye') this.#remove(known, 'shutdown');
    if (kind === 'bye') this.#join?.settle(from);
    if (kind === 'bye' || (!known && this.#isLeaving)) return;
    this.#join?.heardOf([from, ...Object.keys(to)]);
    if (!known) this.#compareTokens(from, tokenHash);

    const member = known ?? new Member(this, from, ++this.#lastEpoch);
    this.#members.set(from, member);
    member.silentBeats = 0;

    const status = to[this.name];
    if (status) {
      this.#lastEpoch = Math.max(this.#lastEpoch, status[0]);
      member.receive(status, kind === 'status' ? undefined : { data, isLast: kind === 'last' });
      this.#pump();
    }
    if (!known || member.stream.statusIsDue) this.#publish('status', [[from, member.stream.status()]]);
  }

  /** A node without a token says nothing about which app it belongs to. It may be a worker that has no tabs. */
  #compareTokens(node: string, tokenHash: string | undefined): void {
    if (!this.#token || !tokenHash || tokenHash === hashToken(this.#token, node)) return;
    this.warn(
      'A node with another token has joined this cluster, and each can call the tabs of the other. ' +
        'If it is another app or environment, give each its own "prefix" in redisCluster().',
    );
  }

  /** The bus counts as up only once our own message comes back, since a server may connect and still refuse to publish. */
  #receivedEcho(): void {
    if (this.#isDown) this.directory.log.warn('The cluster can be reached again.');
    this.#isDown = false;
    this.#missedEchoes = 0;
  }

  #check(member: Member): void {
    const { log } = this.directory;
    const isSilent = ++member.silentBeats > SILENT_BEATS;
    member.stream.beat();

    if (isSilent && this.#healthyBeats > SILENT_BEATS) {
      log.warn(`Node ${member.name} of the cluster has gone silent, so its sessions have ended here.`);
      this.#remove(member, 'unreachable');
    } else if (member.relay && (isSilent || member.stream.stalledBeats > STALLED_BEATS)) {
      log.warn(`Node ${member.name} of the cluster is cut off. Until it is back, broadcasts miss its tabs.`);
      member.startOver(++this.#lastEpoch);
    }
  }

  #remove(member: Member, reason: 'shutdown' | 'unreachable'): void {
    this.#members.delete(member.name);
    member.close(reason);
  }

  /** Publishes all that there is room for. A piece that is next for several nodes is published once. */
  #pump(): void {
    const members = [...this.#members.values()];
    for (let moved = true; moved;) {
      moved = false;
      for (const { stream } of members) {
        const piece = stream.hasRoom && stream.next;
        if (piece && this.#share(piece, members)) moved = true;
      }
    }
  }

  #share(piece: Piece, members: Member[]): boolean {
    const waiting = members.filter(({ stream }) => stream.next === piece);
    if (waiting.some(({ stream }) => !stream.hasRoom && stream.stalledBeats < SHARING_BEATS)) return false;

    const ready = waiting.filter(({ stream }) => stream.hasRoom);
    const statuses = ready.map(({ name, stream }): [string, Status] => [name, stream.advance()]);
    this.#publish(piece.isLast ? 'last' : 'piece', statuses, piece.data);
    return true;
  }

  /** Publishes a heartbeat, with the status of each of this node's streams. */
  #announce(): void {
    const statuses = [...this.#members].map(([name, { stream }]): [string, Status] => [
      name,
      stream.status(),
    ]);
    void this.#bus.publish(this.#datagram('status', statuses));
  }

  #publish(kind: Header['kind'], statuses: [node: string, Status][], piece?: Buffer): void {
    const recipient = statuses.length === 1 ? statuses[0]?.[0] : undefined;
    void this.#bus.publish(this.#datagram(kind, statuses, piece), recipient);
  }

  #datagram(kind: Header['kind'], statuses: [node: string, Status][], piece?: Buffer): Buffer {
    const to = Object.fromEntries(statuses);
    return writeDatagram({ from: this.name, kind, to, tokenHash: this.#tokenHash }, piece);
  }
}

/** Lets nodes compare their tokens without publishing them. The sender's name is the salt. */
function hashToken(token: string, node: string): string {
  return createHmac('sha256', token).update(node).digest('hex').slice(0, 8);
}

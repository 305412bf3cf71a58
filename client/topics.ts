import { now } from '../shared/clock.js';
import { FairBuffer } from '../shared/fair-buffer.js';
import { PRELOAD_PROPERTY } from '../shared/page-module.js';
import type { Preload, Report, ReportOptions, StopReporting, TopicModule } from '../shared/page-module.js';
import type { Loader } from './loader.js';
import type { PageSession } from './session.js';

/** The bounds on reports that wait for a socket or for room on it: their number, and their characters. */
const MAX_QUEUED = 1000;
const MAX_QUEUED_TEXT = 2_000_000;

interface Queued {
  report: Report;
  time: number;
  awaitsReplacement: boolean;
}

/**
 * Starts and stops the page's reports on the topics that the hub subscribes to, and queues them while they cannot be
 * sent. Page modules do the reporting. This outlives a session, since it starts before the first one.
 */
export class Topics {
  /** The addresses that page modules keep out of the records. */
  readonly unrecorded = new Set<string>();

  readonly #hubUrl: string;
  readonly #onError: (error: unknown) => void;
  /** The topics of each module, by its hash. */
  readonly #modules = new Map<string, ReturnType<TopicModule>>();
  /** For each topic that is being reported, the function that stops it. */
  readonly #active = new Map<string, StopReporting>();
  readonly #queue = new FairBuffer<Queued>(MAX_QUEUED, MAX_QUEUED_TEXT);
  /** The modules that each session has tried to load. */
  readonly #attempts = new WeakMap<Loader, Set<string>>();
  #subscribed: string[] = [];
  #subscriber: PageSession | undefined;

  /** `onError` hears of a module that fails. The session goes on without its reports. */
  constructor(hubUrl: string, onError: (error: unknown) => void) {
    this.#onError = onError;
    this.#hubUrl = hubUrl;
  }

  /** The hashes of the modules that have been loaded. */
  get modules(): string[] {
    return [...this.#modules.keys()];
  }

  /** Starts the topics that the hub has served along with the agent, if any. */
  preload(tag: HTMLScriptElement & { [PRELOAD_PROPERTY]?: Preload | undefined }): void {
    const preload = tag[PRELOAD_PROPERTY];
    if (!preload) return;
    tag[PRELOAD_PROPERTY] = undefined;
    for (const [hash, factory] of Object.entries(preload.modules)) this.#install(hash, factory);
    this.subscribe(preload.topics);
  }

  /** Loads a module, unless that has been tried. Returns a promise if it has to be imported first. */
  load(loader: Loader, hash: string, source: string | null): Promise<void> | undefined {
    const attempts = this.#attempts.get(loader) ?? new Set();
    if (attempts.has(hash)) return undefined;
    this.#attempts.set(loader, attempts.add(hash));
    return loader.load(
      hash,
      source,
      (factory) => this.#install(hash, factory as TopicModule | undefined),
      this.#onError,
    );
  }

  /** Reports exactly these topics from now on, each of which comes with the hash of its module. */
  subscribe(topics: Record<string, string>, subscriber?: PageSession): void {
    this.#subscribed = Object.keys(topics);
    this.#subscriber = subscriber;
    for (const [topic, stop] of this.#active) {
      if (this.#subscribed.includes(topic)) continue;
      this.#active.delete(topic);
      stop();
    }
    for (const [topic, hash] of Object.entries(topics)) {
      const start = this.#modules.get(hash)?.[topic];
      if (start && !this.#active.has(topic)) this.#active.set(topic, this.#start(topic, start));
    }
    this.sendQueued();
  }

  /** Answers the hub's `flush` once the reports that are queued now have been sent. */
  flush(id: number): void {
    this.#add(['flushed', id]);
  }

  /** Sends as many reports as there is room for. A page that is unloading sends them all, as they are. */
  sendQueued(isUnloading = false): void {
    const session = this.#subscriber;
    const queue = this.#queue;
    while (session?.connected && !session.ended) {
      const next = queue.peek();
      if (!next || (!isUnloading && (next.awaitsReplacement || !session.hasRoomForReports))) return;
      queue.shift();

      const age = now() - next.time;
      if (queue.dropped && this.#subscribed.includes('dropped'))
        session.send(['dropped', age, queue.dropped]);
      queue.dropped = 0;

      const [topic, ...fields] = next.report;
      if (topic === 'flushed') session.send([topic, fields[0] as number]);
      else if (this.#subscribed.includes(topic)) session.send([topic, age, ...fields]);
    }
  }

  /** A page may have broken what a topic needs. That must not cost it the other topics, or its session. */
  #start(topic: string, start: () => StopReporting): StopReporting {
    try {
      return start();
    } catch (error) {
      this.#add(['console', 'warn', `tabwire: This page cannot report "${topic}": ${String(error)}`]);
      return () => undefined;
    }
  }

  /** There is no factory if the session ended while that was being imported. */
  #install(hash: string, factory: TopicModule | undefined): void {
    // Two instances would each wrap the console.
    if (!factory || this.#modules.has(hash)) return;
    try {
      const { unrecorded } = this;
      this.#modules.set(hash, factory({ hubUrl: this.#hubUrl, unrecorded, report: this.#add.bind(this) }));
    } catch (error) {
      this.#onError(error);
    }
  }

  #add(report: Report, { age = 0, hasPriority, replacement }: ReportOptions = {}): void {
    const queued = { report, time: now() - age, awaitsReplacement: Boolean(replacement) };
    const size = report.reduce<number>(
      (sum, field) => sum + (typeof field === 'string' ? field.length : 0),
      0,
    );
    this.#queue.add(hasPriority ? `${report[0]} priority` : report[0], queued, size);
    void replacement?.then((better) => {
      Object.assign(queued, { report: better, awaitsReplacement: false });
      this.sendQueued();
    });
    this.sendQueued();
  }
}

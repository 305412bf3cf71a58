import { now } from '../../../shared/clock.js';
import { FairBuffer } from '../../../shared/fair-buffer.js';
import type { Report, Subscriber } from '../../../shared/page-module.js';

/** The bounds on reports that wait for a socket or for room on it: their number, and their characters. */
const MAX_QUEUED = 1000;
const MAX_QUEUED_TEXT = 2_000_000;

export interface ReportOptions {
  /** How many milliseconds ago it happened. */
  age?: number;
  /** A flood of other reports on the same topic does not push such a one out of the queue. */
  hasPriority?: boolean;
  /** A better form of the report. Later reports wait for it, so it must resolve soon. */
  replacement?: Promise<Report> | undefined;
}

interface Queued {
  report: Report;
  time: number;
  /** Its place among all reports. */
  number: number;
  awaitsReplacement?: boolean;
  /** Set once it has been sent. */
  hasArrived?: () => boolean;
}

/** Holds a page's reports until the hub has them. It outlives a session. */
export class ReportQueue {
  /** Reports on any other topic are discarded when their turn comes. */
  topics: string[] = [];
  subscriber: Subscriber | undefined;

  readonly #unsent = new FairBuffer<Queued>(MAX_QUEUED, MAX_QUEUED_TEXT);
  /** Sent, and not acknowledged yet. The subscriber's room bounds these. */
  #underWay: Queued[] = [];
  /** Sent in a session that ended before they arrived. They go first in the next one. */
  #lost: Queued[] = [];
  /** Each waits until the report with this number has left the queue. */
  #flushes: { number: number; resolve: () => void }[] = [];
  #lastNumber = 0;

  add(report: Report, { age = 0, hasPriority, replacement }: ReportOptions = {}): void {
    const number = ++this.#lastNumber;
    const queued = { report, time: now() - age, number, awaitsReplacement: Boolean(replacement) };
    const size = report.reduce<number>(
      (sum, field) => sum + (typeof field === 'string' ? field.length : 0),
      0,
    );
    this.#unsent.add(hasPriority ? `${report[0]} priority` : report[0], queued, size);
    void replacement?.then((better) => {
      Object.assign(queued, { report: better, awaitsReplacement: false });
      this.send();
    });
    this.send();
  }

  /** Resolves once the reports that are queued now have been sent. */
  flush(): Promise<void> {
    return new Promise((resolve) => {
      this.#flushes.push({ number: this.#lastNumber, resolve });
      this.send();
    });
  }

  /** Sends as many reports as there is room for, or all of them as they are. */
  send(sendsAll = false): void {
    const { subscriber } = this;
    if (!subscriber?.connected) return;
    while (this.#underWay[0]?.hasArrived?.()) this.#underWay.shift();
    for (const queued of this.#lost.splice(0)) this.#post(queued, subscriber);

    const unsent = this.#unsent;
    for (let next; (next = unsent.peek());) {
      if (!sendsAll && (next.awaitsReplacement || !subscriber.hasRoomForReports)) break;
      unsent.shift();
      if (unsent.dropped) this.#post({ ...next, report: ['dropped', unsent.dropped] }, subscriber);
      unsent.dropped = 0;
      this.#post(next, subscriber);
    }
    const oldest = unsent.peek()?.number ?? Infinity;
    while (this.#flushes[0] && this.#flushes[0].number < oldest) this.#flushes.shift()?.resolve();
  }

  /** Forgets the subscriber. With `resends`, the next one gets the reports that this one has not acknowledged. */
  detach(resends: boolean): void {
    if (resends) this.#lost = this.#lost.concat(this.#underWay.filter(({ hasArrived }) => !hasArrived?.()));
    this.#underWay = [];
    this.#flushes = [];
    this.subscriber = undefined;
  }

  #post(queued: Queued, subscriber: Subscriber): void {
    const [topic, ...fields] = queued.report;
    if (!this.topics.includes(topic)) return;
    subscriber.send([topic, now() - queued.time, ...fields]);
    queued.hasArrived = subscriber.link.receipt();
    this.#underWay.push(queued);
  }
}

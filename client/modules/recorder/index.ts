// The page module for the topics behind records. It touches the page only while a topic is subscribed to.

import type { CloseReason } from '../../../shared/errors.js';
import type { Reporter, StopReporting, TopicContext } from '../../../shared/page-module.js';
import { ReportQueue } from './report-queue.js';
import { RequestLog } from './request-log.js';
import { createWatchers } from './watchers.js';

/** After another end, the reports either went out as the page unloaded, or may be what ended the session. */
const RESENDS_AFTER: CloseReason[] = ['expired', 'restart', 'shutdown'];

export default function createRecorder(context: TopicContext): Reporter {
  const queue = new ReportQueue();
  const requests = new RequestLog(context, queue);
  const watchers = createWatchers(queue, requests, context.unrecorded);
  /** For each topic that is being reported, the function that stops it. */
  const active = new Map<string, StopReporting | undefined>();

  /** A page may have broken what a topic needs. That must not cost it the other topics, or its session. */
  const start = (topic: string): StopReporting | undefined => {
    try {
      return watchers[topic]?.();
    } catch (error) {
      queue.add(['console', 'warn', `tabwire: This page cannot report "${topic}": ${String(error)}`]);
      return undefined;
    }
  };

  const subscribe: Reporter['subscribe'] = (topics, subscriber) => {
    queue.topics = topics;
    queue.subscriber = subscriber;
    for (const [topic, stop] of active) {
      if (topics.includes(topic)) continue;
      active.delete(topic);
      stop?.();
    }
    for (const topic of topics) if (!active.has(topic)) active.set(topic, start(topic));
    queue.send();
  };

  return {
    subscribe,
    detach(reason) {
      queue.detach(RESENDS_AFTER.includes(reason));
      requests.sessionEnded();
      // After any other end the page may get a new session, which should hear what has happened meanwhile.
      if (reason === 'closed') subscribe([]);
    },
    sendQueued(isUnloading) {
      if (isUnloading) requests.reportPending();
      queue.send(isUnloading);
    },
    flush() {
      requests.reportPending();
      return queue.flush();
    },
  };
}

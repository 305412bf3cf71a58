import type { ConsoleLevel } from '../../shared/protocol.js';

interface BaseRecord {
  /** Unique within its tab, and the same in every process. Compare it only for equality. */
  id: string;
  /** When it happened, as `Date.now()` on the hub. For a request, that is when it was answered or failed. */
  time: number;
  /** The session of the page that it happened in. */
  sessionId: string;
}

/** A call of a console method. */
interface ConsoleRecord extends BaseRecord {
  type: 'console';
  level: ConsoleLevel;
  text: string;
}

/** An uncaught error, an unhandled rejection, or a violation of the page's Content Security Policy. */
interface ErrorRecord extends BaseRecord {
  type: 'error';
  name: string;
  message: string;
  /** In Node's form, starting with the name and the message, and mapped through the page's source maps. */
  stack: string;
}

/** A request of the page. It has no headers and no body, and lacks the fields that the browser does not tell. */
interface RequestRecord extends BaseRecord {
  type: 'request';
  method?: string;
  url: string;
  kind: 'fetch' | 'xhr' | 'script' | 'style' | 'image' | 'other';
  status?: number;
  /** In milliseconds. */
  duration?: number;
  /** `aborted`, `timed out`, or a description of the error. Beside a `status`, it means that the body broke off. */
  failure?: string;
  /** Set on a `fetch` or XHR that has had no answer so far. Its `time` is when it was sent. */
  pending?: true;
}

/** A page has loaded, or has changed its address. */
interface NavigationRecord extends BaseRecord {
  type: 'navigation';
  url: string;
}

/** Something that happened in a page. Its text is as the tab sent it: escape it for a terminal or for HTML. */
export type TabRecord = ConsoleRecord | ErrorRecord | RequestRecord | NavigationRecord;

/** Picks records. Every key that is given must match. */
export interface RecordFilter<T extends TabRecord['type'] = TabRecord['type']> {
  type?: T | undefined;
  /** Only records whose `time` is this or later. */
  since?: number | Date | undefined;
}

/** Some of a tab's records, oldest first, and how many of its records have been dropped. */
export interface History {
  records: TabRecord[];
  dropped: number;
  /** Whether the source has seen the tab. If it has not, the empty list says nothing about what happened there. */
  isKnown: boolean;
}

/** An array of records. `dropped` is how many of the tab's records, of any type, were dropped for lack of room. */
export type RecordList<R = TabRecord> = R[] & { readonly dropped: number };

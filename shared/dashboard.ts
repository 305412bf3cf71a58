// What the dashboard's server and its page say to each other, as JSON over the socket `feed`.

/** A tab's `state`, or `hidden` if it is connected and its page is not visible. */
export type TabState = 'connected' | 'hidden' | 'away' | 'gone';

/** One tab in the list. Every string but `id`, `sessionId` and `state` comes from the tab. */
export interface TabSummary {
  id: string;
  sessionId: string;
  label: string;
  title: string;
  url: string;
  device: string;
  state: TabState;
  /** How many uncaught errors and failed requests it has had, on all its pages. The page calls both "errors". */
  problems: number;
}

/** One record, ready to show. */
export interface RecordLine {
  time: number;
  type: 'console' | 'error' | 'request' | 'navigation';
  severity: 'info' | 'warning' | 'error';
  text: string;
}

/** How many record lines the page shows. */
export const MAX_LINES = 1000;

/** How pages join a hub. */
export interface Joining {
  /** There is none for the Vite plugin, which adds it to each page. */
  tag?: string | undefined;
  /** What the tag may still need. */
  note?: string | undefined;
  /** A page that joins, for a browser on this machine, and for other devices if they can reach it. */
  pageUrl?: string | undefined;
  phoneUrl?: string | undefined;
  /** The command that starts the hub so that other devices can reach it. */
  networkCommand?: string | undefined;
}

/** A message to the page. */
export type FeedMessage =
  /** The hub has come or gone. The list of tabs starts again, with these. */
  | { kind: 'hub'; url: string; isUp: boolean; joining: Joining; tabs: TabSummary[] }
  | { kind: 'tabs'; changed: TabSummary[]; removed: string[] }
  /** Replaces the lines of the watched tab. `error` says why it has no earlier ones. */
  | { kind: 'history'; tabId: string; lines: RecordLine[]; error?: string | undefined }
  | { kind: 'lines'; tabId: string; lines: RecordLine[] };

/** The page's only message: the id of the tab whose records it wants, or `''` for none. */
export type WatchMessage = string;

import { useEffect, useReducer, useRef } from 'preact/hooks';
import { LineBuffer } from '../../shared/dashboard.js';
import type { FeedMessage, Joining, RecordLine, RefusedPage, TabSummary } from '../../shared/dashboard.js';
import { openSocket } from './sockets.js';

/** The records of the watched tab. */
export interface History {
  tabId: string;
  lines: RecordLine[];
  error?: string | undefined;
}

/** All that the page knows. */
export interface State {
  /** `down` is a hub that has gone away, and `stopped` the dashboard's own server. */
  status: 'connecting' | 'up' | 'down' | 'stopped';
  hubUrl: string;
  joining?: Joining;
  tabs: ReadonlyMap<string, TabSummary>;
  refused: RefusedPage[];
  history?: History;
}

const RETRY_DELAY = 1000;
const INITIAL: State = { status: 'connecting', hubUrl: '', tabs: new Map(), refused: [] };

/** Follows the dashboard's server, and asks it for the records of the tab with `watchedId`. */
export function useFeed(watchedId = ''): State {
  const [state, dispatch] = useReducer(reduce, INITIAL);
  const socket = useRef<WebSocket>(undefined);

  useEffect(() => {
    const connect = (): void => {
      const ws = (socket.current = openSocket('feed'));
      ws.onmessage = ({ data }) => dispatch(JSON.parse(data as string) as FeedMessage);
      ws.onclose = () => {
        dispatch({ kind: 'stopped' });
        // The server may only be out of reach, as behind a tunnel that has dropped.
        setTimeout(connect, RETRY_DELAY);
      };
    };
    connect();
  }, []);

  useEffect(() => {
    if (state.status === 'up') socket.current?.send(watchedId);
  }, [watchedId, state.status]);
  return state;
}

function reduce(state: State, message: FeedMessage | { kind: 'stopped' }): State {
  switch (message.kind) {
    case 'stopped':
      return { ...state, status: 'stopped', tabs: new Map(), refused: [] };
    case 'hub': {
      const tabs = new Map(message.tabs.map((tab) => [tab.id, tab]));
      return {
        ...state,
        status: message.isUp ? 'up' : 'down',
        hubUrl: message.url,
        joining: message.joining,
        tabs,
        refused: [],
      };
    }
    case 'tabs': {
      const tabs = new Map(state.tabs);
      for (const tab of message.changed) tabs.set(tab.id, tab);
      for (const id of message.removed) tabs.delete(id);
      return { ...state, tabs };
    }
    case 'refused':
      return { ...state, refused: message.pages };
    case 'history': {
      const { tabId, lines, error } = message;
      return { ...state, history: append({ tabId, lines: [], error }, lines) };
    }
    case 'lines':
      return state.history?.tabId === message.tabId
        ? { ...state, history: append(state.history, message.lines) }
        : state;
  }
}

function append(history: History, added: RecordLine[]): History {
  return { ...history, lines: new LineBuffer([...history.lines, ...added]).toArray() };
}

import { randomUUID } from 'node:crypto';
import type { Hub } from 'tabwire';
import { Close, SESSION_CHANNEL } from '../../shared/protocol.js';
import { RawTab } from './raw-tab.js';

/** A page with no browser, which answers the hub's requests for its records. Pages with one `tab` secret share a tab. */
export async function rawPage(hub: Hub, label = '', tab: string = randomUUID()) {
  const info = { url: 'http://shop.test/', title: '', userAgent: 'raw', visible: true, label };
  const raw = await RawTab.join(hub.url!, { tab, info });
  raw.onMessage = ([kind, id], channel) => {
    if (channel === SESSION_CHANNEL && kind === 'flush') raw.send([['flushed', id]], SESSION_CHANNEL);
  };
  const session = hub.sessions().find(({ id }) => id === raw.welcome.id)!;
  /** Resolves when the hub has dealt with the messages. */
  const send = (...messages: unknown[][]) => {
    raw.send(messages, SESSION_CHANNEL);
    return raw.settle();
  };
  return {
    raw,
    session,
    send,
    log: (...texts: string[]) => send(...texts.map((text) => ['console', 0, 'log', text])),
    setTitle: (title: string) => send(['info', { ...info, title }]),
    unload: () => {
      raw.ws.close(Close.Unloaded);
      return session.closed;
    },
    /** Opens the tab's next page. */
    next: (on = hub) => rawPage(on, label, tab),
  };
}

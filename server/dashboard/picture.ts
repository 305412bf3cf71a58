import type { WebSocket } from 'ws';
import { tabsOf } from '../hub/base-hub.js';
import { isObject } from '../util/checks.js';
import type { HubSource } from './hub-source.js';

/**
 * Sends one screenshot of a tab, and closes the socket. It gives up when the socket closes. This is no plain request
 * because a browser makes only six of those at a time, so six frozen tabs would hold up everything else.
 */
export async function sendPicture(ws: WebSocket, { hub }: HubSource, tabId: string): Promise<void> {
  const unwanted = new AbortController();
  ws.once('close', () => unwanted.abort());
  try {
    const [tab] = hub ? tabsOf(hub, { tabId }).list() : [];
    if (tab?.session) ws.send(await tab.screenshot({ signal: unwanted.signal, onWarning: () => undefined }));
  } catch (error) {
    // A text takes the picture's place. Without one, the dashboard's page says only that there is no picture.
    if (isObject(error) && error.code === 'FORBIDDEN') ws.send("The page's policy allows no picture");
  }
  ws.close();
}

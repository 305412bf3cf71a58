/// <reference types="youtube" preserve="true" />

import { TabwireError } from '../../shared/errors.js';
import { FUNCTION, OBJECT, TEXT, TIME, checkOptions, type Rule } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { find, type ElementTarget } from '../elements/find.js';
import { listen } from '../elements/listeners.js';
import { h } from '../util/dom.js';
import { startTimer, callHandler, startTask, type Task } from '../util/lifetime.js';
import { abandonApiLoad, whenApiLoads } from './api.js';

/** The event that is passed to a player's handlers. */
export interface PlayerEvent<Data = unknown> {
  target: YT.Player;
  data: Data;
}

/** The handlers of a player, each a browser or a server function. */
export interface PlayerHandlers {
  onReady?: (event: PlayerEvent) => unknown;
  /** `data` is -1 unstarted, 0 ended, 1 playing, 2 paused, 3 buffering or 5 cued. */
  onStateChange?: (event: PlayerEvent<number>) => unknown;
  onQualityChange?: (event: PlayerEvent<string>) => unknown;
  onRateChange?: (event: PlayerEvent<number>) => unknown;
  /** `data` is YouTube's code, and `message` what that means. */
  onError?: (event: PlayerEvent<number> & { message: string }) => unknown;
  onApiChange?: (event: PlayerEvent) => unknown;
  onAutoplayBlocked?: (event: PlayerEvent) => unknown;
}

/** The options of `ui.addYouTubePlayer` that are not handlers. */
export interface PlayerSettings {
  videoId?: string;
  /** The default is 640. */
  width?: number | string;
  /** The default is 360. */
  height?: number | string;
  /** YouTube's player parameters, such as `{ autoplay: 1, mute: 1 }`. */
  playerVars?: YT.PlayerVars | Record<string, string | number>;
  /** Where the player comes from, such as `https://www.youtube-nocookie.com`. The default is `https://www.youtube.com`. */
  host?: string;
  /** How long to wait for the player to be ready, in milliseconds. The default is 20,000. */
  timeout?: number;
}

type PlayerOptions = PlayerSettings & PlayerHandlers;

/** The helper that embeds a video. */
export interface YouTubeHelpers {
  /** Adds a YouTube player at the end of `parent`, and resolves to it once it is ready. */
  addYouTubePlayer: (parent: ElementTarget, options: PlayerOptions) => Promise<YT.Player>;
}

/** For each handler, the API's name of its event. */
const EVENTS: Record<keyof PlayerHandlers, string> = {
  onReady: 'onReady',
  onStateChange: 'onStateChange',
  onQualityChange: 'onPlaybackQualityChange',
  onRateChange: 'onPlaybackRateChange',
  onError: 'onError',
  onApiChange: 'onApiChange',
  onAutoplayBlocked: 'onAutoplayBlocked',
};

const NO_EMBEDDING = "The video's owner does not allow it to be played in other pages.";
const ERROR_MESSAGES: Record<number, string> = {
  2: 'A parameter is not valid; check the videoId.',
  5: "The browser's HTML5 player cannot play this video.",
  100: 'The video was not found; it was removed or is private.',
  101: NO_EMBEDDING,
  150: NO_EMBEDDING,
  153: 'The request had no referrer; serve the page over HTTP, and let nothing strip that header.',
};

const SIZE: Rule = ['a number or a string', (value) => /^(number|string)$/.test(typeof value)];
const HOST: Rule = [
  'an origin such as https://www.youtube-nocookie.com',
  (value) => typeof value === 'string' && /^https?:\/\/[\w.-]+(:\d+)?\/?$/.test(value),
];
const OPTIONS = {
  host: HOST,
  videoId: TEXT,
  width: SIZE,
  height: SIZE,
  playerVars: OBJECT,
  timeout: TIME,
  ...Object.fromEntries(Object.keys(EVENTS).map((name) => [name, FUNCTION])),
};

/** Makes the YouTube helper. */
export function youTubeHelpers(context: ModuleContext): YouTubeHelpers {
  return {
    addYouTubePlayer: (parent, options) =>
      startTask(context, (task) => {
        checkOptions(options, OPTIONS, 'addYouTubePlayer()');
        addPlayer(context, find(parent, 'addYouTubePlayer'), options, task);
      }),
  };
}

function addPlayer(
  context: ModuleContext,
  parent: Element,
  options: PlayerOptions,
  task: Task<YT.Player>,
): void {
  const { timeout = 20_000, videoId, width, height, playerVars } = options;
  // The API compares this with the origin of each message from the frame.
  const host = new URL(options.host ?? 'https://www.youtube.com').origin;
  const frame = createFrame(host, options);
  const emitter = createEmitter(context, options);
  let player: YT.Player | undefined;
  let isReady = false;

  const onEvent = (name: string, { target, data }: PlayerEvent): void => {
    const message =
      name === 'onError' && (ERROR_MESSAGES[data as number] ?? 'YouTube gives no meaning for it.');
    emitter.dispatchEvent(new CustomEvent(name, { detail: { target, data, ...(message && { message }) } }));
    if (name === 'onReady') {
      isReady = true;
      task.resolve(target);
    } else if (message) {
      const summary = `YouTube's player failed with error ${String(data)}.`;
      task.reject(new TabwireError('LOAD_FAILED', `${summary} ${message}`));
    }
  };
  const start = (): void => {
    const events = Object.fromEntries(
      Object.entries(EVENTS).map(([name, event]) => [event, onEvent.bind(null, name)]),
    );
    try {
      parent.appendChild(frame);
      player = new YT.Player(frame, { host, videoId, width, height, playerVars, events });
    } catch (error) {
      task.reject(error);
    }
  };
  const onTimeout = (): void => {
    const late = `was not ready within ${timeout} ms`;
    const message = `YouTube's player ${late}. Check the network and the page's frame-src.`;
    task.reject(player ? new TabwireError('TIMEOUT', message) : abandonApiLoad(context, late));
  };

  task.defer(() => {
    if (isReady) return;
    (player as Partial<YT.Player> | undefined)?.destroy?.();
    frame.remove();
  });
  task.defer(startTimer(timeout, onTimeout));
  whenApiLoads(context, task, start);
}

/** The API never releases its listeners, so the user's handlers go on this emitter until the session ends. */
function createEmitter(context: ModuleContext, handlers: PlayerHandlers): EventTarget {
  const emitter = new EventTarget();
  for (const name of Object.keys(EVENTS)) {
    const handler = handlers[name as keyof PlayerHandlers] as ((event: unknown) => unknown) | undefined;
    if (handler)
      listen(context, emitter, name, (event) => callHandler(() => handler((event as CustomEvent).detail)));
  }
  return emitter;
}

/** The kit makes the iframe itself, because the referrer policy has to be set before it loads. */
function createFrame(host: string, settings: PlayerSettings): HTMLIFrameElement {
  const { videoId = '', width = 640, height = 360, playerVars } = settings;
  const query = new URLSearchParams({ origin: location.origin });
  for (const [name, value] of Object.entries({ ...playerVars, enablejsapi: 1 }) as [string, unknown][]) {
    if (value !== undefined)
      query.set(name, String(typeof value === 'boolean' ? Number(value) : (value as string)));
  }
  return h('iframe', {
    referrerpolicy: 'strict-origin-when-cross-origin',
    src: `${host}/embed/${encodeURIComponent(videoId)}?${query.toString()}`,
    width: String(width),
    height: String(height),
    title: 'YouTube video player',
    allow: 'autoplay; encrypted-media; fullscreen; picture-in-picture',
    frameborder: '0',
  });
}

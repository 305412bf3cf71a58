import { FlattenMap, originalPositionFor, type TraceMap } from '@jridgewell/trace-mapping';
import { sleep } from '../timing.js';
import { quietly, unwrapped } from '../wrappers/hooks.js';
import { addressOf, type RequestLog } from './request-log.js';

/** How long a report waits for a map, in all. After that it is sent as it is. */
const MAP_WAIT = 4000;
/** A map stays in memory for the life of the page, and each can take megabytes. */
const MAX_SCRIPTS = 50;

/** A frame as `stackFrames` writes it. The groups are its start, its address, its line and its column. */
const FRAME = /(\n {4}at (?:[^\n(]*\(|async )?)(https?:\/\/\S+):(\d+):(\d+)/g;
const MAP_COMMENT = /\/\/[#@] sourceMappingURL=(\S+)\s*(?:\/\/[^\n]*\s*)*$/;

interface Script {
  map?: TraceMap | undefined;
  /** Set until the map has loaded, has turned out not to exist, or has taken too long. */
  loading?: Promise<unknown> | undefined;
}

/** Maps stack frames to their original files. The page fetches the maps, so the hub requests no address that a tab names. */
export class SourceMaps {
  readonly #requests: RequestLog;
  readonly #scripts = new Map<string, Script>();
  /** The frames of inline scripts have the page's own address, and fetching a page again could have effects. */
  readonly #pageUrls = new Set([
    quietly(() => addressOf(performance.getEntriesByType('navigation')[0]?.name)),
    addressOf(location.href),
  ]);
  /** Kept from the start, so that a wrapper that the page adds does not see these requests. */
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is bound right away.
  readonly #fetch = quietly(() => unwrapped(window.fetch).bind(window));

  constructor(requests: RequestLog) {
    this.#requests = requests;
  }

  /** The text with its frames mapped, or `undefined` if it is known at once that none of them has a map. */
  map(text: string): Promise<string> | undefined {
    const scripts: Script[] = [];
    for (let frame; (frame = FRAME.exec(text));) scripts.push(this.#script(frame[2] ?? ''));
    if (!scripts.some(({ map, loading }) => map !== undefined || loading !== undefined)) return undefined;

    const mapFrames = (): string => text.replace(FRAME, this.#mapFrame.bind(this));
    return Promise.all(scripts.map(async ({ loading }) => loading)).then(() => quietly(mapFrames) ?? text);
  }

  #mapFrame(frame: string, start: string, url: string, line: string, column: string): string {
    const map = this.#scripts.get(url)?.map;
    // Stacks count columns from 1, and maps from 0.
    const original =
      map && originalPositionFor(map, { line: Number(line), column: Math.max(0, Number(column) - 1) });
    return original?.source ? `${start}${original.source}:${original.line}:${original.column + 1}` : frame;
  }

  #script(url: string): Script {
    const known = this.#scripts.get(url);
    if (known) return known;

    const script: Script = {};
    const address = addressOf(url);
    const isPage = this.#pageUrls.has(address) || address === addressOf(location.href);
    if (isPage || this.#requests.isOwn(url) || this.#scripts.size >= MAX_SCRIPTS) return script;

    this.#scripts.set(url, script);
    // A script of another origin can be read only with CORS. Without a map, its frames stay as they are.
    const loaded = this.#load(url).then(
      (map) => (script.map = map),
      () => undefined,
    );
    script.loading = Promise.race([loaded, sleep(MAP_WAIT)]).then(() => (script.loading = undefined));
    return script;
  }

  async #load(url: string): Promise<TraceMap | undefined> {
    // The cached copy is the one that ran.
    const response = await this.#get(url, 'force-cache');
    const header = response.headers.get('sourcemap') ?? response.headers.get('x-sourcemap');
    const source = await response.text();
    const reference =
      header ?? MAP_COMMENT.exec(source.slice(source.lastIndexOf('sourceMappingURL=') - 4))?.[1];
    if (!reference) return undefined;
    if (reference.startsWith('data:')) return new FlattenMap(decodeDataUrl(reference), url);

    const mapUrl = new URL(reference, response.url || url).href;
    return new FlattenMap(await (await this.#get(mapUrl, 'default')).text(), mapUrl);
  }

  #get(url: string, cache: RequestCache): Promise<Response> {
    this.#requests.fetched.remember(addressOf(url) ?? url);
    return this.#fetch?.(url, { cache }) ?? Promise.reject(new Error('The page has removed fetch.'));
  }
}

/** This does not use `fetch`, because a page's policy rarely allows `data:`. */
function decodeDataUrl(url: string): string {
  const comma = url.indexOf(',');
  const data = url.slice(comma + 1);
  if (!url.slice(0, comma).endsWith(';base64')) return decodeURIComponent(data);
  return new TextDecoder().decode(Uint8Array.from(atob(data), (character) => character.charCodeAt(0)));
}

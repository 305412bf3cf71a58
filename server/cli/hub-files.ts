// Each hub that the CLI starts leaves a file that only its user can read. The other commands find it by that.

import { readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { privateFolder, privatePath } from '../repl/private-folder.js';
import { CliError, EXIT } from './exit.js';

/** The way into a hub. */
export interface HubAddress {
  url: string;
  secret: string;
}

interface HubFile extends HubAddress {
  /** The hub's other addresses, which the user may have copied from its banner. */
  aliases: string[];
}

const DEFAULT_URL = 'http://127.0.0.1:7500';

/** Writes this process's file, which goes when the process does. */
export function announceHub(hub: HubFile): void {
  const file = join(privateFolder('hubs'), `${process.pid}.json`);
  // In one step, so that nobody reads half of it.
  writeFileSync(`${file}.new`, JSON.stringify(hub), { mode: 0o600 });
  renameSync(`${file}.new`, file);
  process.once('exit', () => rmSync(file, { force: true }));
}

/** The hub that `--url` and `TABWIRE_SECRET` mean. A file's secret is only ever sent to that file's address. */
export function findHub(givenUrl: string | undefined, secret: string | undefined): HubAddress {
  const hubs = runningHubs();
  if (givenUrl !== undefined) {
    const url = withoutQuery(givenUrl);
    if (secret) return { url, secret };

    const known = hubs.find((hub) => [hub.url, ...hub.aliases].some((other) => isSameHub(url, other)));
    if (known) return known;
    throw new CliError(
      EXIT.noHub,
      `No hub that you started with tabwire is running at ${url}. For any other, set TABWIRE_SECRET to its control secret.`,
    );
  }

  const [only] = hubs;
  if (hubs.length > 1) {
    const urls = hubs.map(({ url }) => url).join(', ');
    throw new CliError(EXIT.usage, `Several hubs are running. Pick one with --url: ${urls}`);
  }
  if (secret) return { url: only?.url ?? DEFAULT_URL, secret };
  if (only) return only;
  throw new CliError(
    EXIT.noHub,
    'No hub is running. Start one with "tabwire", or give --url and TABWIRE_SECRET.',
  );
}

function runningHubs(): HubFile[] {
  const folder = privatePath('hubs');
  const names = attempt(() => readdirSync(folder)) ?? [];
  return names
    .filter((entry) => /^[1-9]\d*\.json$/.test(entry))
    .flatMap((entry) => {
      const file = join(folder, entry);
      // A hub that was killed has left its file.
      if (!attempt(() => process.kill(parseInt(entry), 0))) {
        attempt(() => rmSync(file));
        return [];
      }
      const hub = attempt(() => JSON.parse(readFileSync(file, 'utf8')) as Partial<HubFile> | null);
      const isWhole =
        typeof hub?.url === 'string' && typeof hub.secret === 'string' && Array.isArray(hub.aliases);
      return isWhole ? [hub as HubFile] : [];
    });
}

/** An address that was copied from a browser may hold the tabs' token, which is not to be printed. */
function withoutQuery(given: string): string {
  const text = given.includes('://') ? given : `http://${given}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol)) return url.origin + url.pathname.replace(/\/$/, '');
  throw new CliError(EXIT.usage, `--url takes the address of a hub, such as ${DEFAULT_URL}.`);
}

function isSameHub(url: string, other: string): boolean {
  return url === other || url.replace('//localhost:', '//127.0.0.1:') === other;
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

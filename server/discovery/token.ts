import { randomBytes } from 'node:crypto';

const RANDOM_TOKEN = randomBytes(16).toString('hex');

/** The token of a hub that was given none: `TABWIRE_TOKEN`, or else a random one that lasts as long as this process. */
export function defaultToken(): string {
  const { TABWIRE_TOKEN = '' } = process.env;
  return TABWIRE_TOKEN === '' ? RANDOM_TOKEN : TABWIRE_TOKEN;
}

/** Returns `token=…` for the query of a URL. It is safe inside quotes of either kind, in HTML and in JavaScript. */
export function tokenQuery(token: string): string {
  return `token=${encodeURIComponent(token).replaceAll("'", '%27')}`;
}

import { renderUnicodeCompact } from 'uqr';
import type { Joining } from '../../shared/dashboard.js';
import { isLoopback } from '../http/admission.js';
import { dim, type Style } from '../printing/format.js';
import { networkUrls } from '../discovery/joining.js';
import { tokenQuery } from '../discovery/token.js';

/** Where a hub is listening, and the token that pages need to join it. */
export interface Listening {
  url: string;
  host: string;
  token: string;
}

/** Returns the URL of the hub's page for a browser on this machine. */
export function pageUrl({ url, host, token }: Listening): string {
  return isLoopback(host) ? url : `${url}/?${tokenQuery(token)}`;
}

/** Returns how pages join, for other commands to show. */
export function joiningOf(hub: Listening): Joining {
  const [networkUrl] = networkUrls(hub);
  const query = tokenQuery(hub.token);
  return {
    tag: `<script src="${networkUrl ?? hub.url}/j?${query}" crossorigin></script>`,
    pageUrl: pageUrl(hub),
    phoneUrl: networkUrl && `${networkUrl}/?${query}`,
    networkCommand: 'tabwire --host 0.0.0.0',
  };
}

/** Formats the start-up message, which lists the ways in which a page can join. */
export function banner(hub: Listening, style: Style): string {
  const { url, host, token } = hub;
  const network = networkUrls(hub).map((address) => `${address}/?${tokenQuery(token)}`);
  const agent = `${networkUrls(hub)[0] ?? url}/j`;
  const withToken = `${agent}?${tokenQuery(token)}`;
  const section = (title: string, ...lines: string[]): string =>
    [dim(title, style), ...lines.map((line) => `  ${line}`)].join('\n');

  const scriptTag = `<script src="${isLoopback(host) ? agent : withToken}" crossorigin></script>`;
  const sections = [
    section("Open the hub's page:", pageUrl(hub)),
    section('Or add this to your own page:', scriptTag),
    section(
      "Or paste this into any page's console:",
      `document.head.append(Object.assign(document.createElement('script'),{src:'${withToken}',crossOrigin:''}))`,
    ),
  ];
  if (network[0])
    sections.push(section('On a phone in the same network:', ...network, ...qrCode(network[0], style)));
  else if (!isLoopback(host))
    sections.push('This machine has no network address, so no other device can join yet.');
  sections.push(
    section('To see every tab, with DevTools:', '.dashboard at the prompt, or npx tabwire dashboard'),
  );
  return `${sections.join('\n\n')}\n`;
}

function qrCode(text: string, { colors }: Style): string[] {
  const rows = renderUnicodeCompact(text, { border: 2 }).split('\n');
  // The block characters are the code's white squares. Force white on black, or a light theme would invert it.
  return rows.map((row) => (colors ? `\x1b[97;40m${row}\x1b[0m` : row));
}

// The dashboard's static files, and the headers that every response has.

import type { OutgoingHttpHeaders } from 'node:http';
import { promisify } from 'node:util';
import { brotliDecompress } from 'node:zlib';
import { lookup } from 'mrmime';
import * as page from '../generated/dashboard-files.js';

/** The content of a response. */
export interface Resource {
  type: string;
  body: Buffer | string;
}

/** Files packed by scripts/dashboard.ts: a JSON list of paths and lengths, and the contents compressed as one. */
interface Archive {
  INDEX: string;
  BROTLI_BASE64: string;
}

const DEVTOOLS_FOLDER = 'devtools/';

let pageFiles: Promise<Map<string, Buffer>> | undefined;
let devtoolsFiles: Promise<Map<string, Buffer>> | undefined;

/** Finds a file. DevTools is large, so it is unpacked only when it is first opened. */
export async function findFile(path: string): Promise<Resource | undefined> {
  const fileName = path || 'index.html';
  let body = (await (pageFiles ??= unpack(page))).get(fileName);
  if (!body && path.startsWith(DEVTOOLS_FOLDER)) {
    devtoolsFiles ??= import('../generated/devtools-files.js').then(unpack);
    body = (await devtoolsFiles).get(path.slice(DEVTOOLS_FOLDER.length));
  }
  return body && { type: lookup(fileName) ?? 'application/octet-stream', body };
}

async function unpack({ INDEX, BROTLI_BASE64 }: Archive): Promise<Map<string, Buffer>> {
  const bytes = await promisify(brotliDecompress)(Buffer.from(BROTLI_BASE64, 'base64'));
  let end = 0;
  const index = JSON.parse(INDEX) as [path: string, length: number][];
  return new Map(index.map(([path, length]) => [path, bytes.subarray(end, (end += length))]));
}

/** The headers for a path. Under either policy, no text from a tab can run or make the browser request anything. */
export function securityHeaders(path: string, port: number): OutgoingHttpHeaders {
  const common = [
    "default-src 'none'",
    "script-src 'self'",
    // In older versions of Safari, 'self' does not cover sockets.
    `connect-src 'self' ws://127.0.0.1:${port} ws://localhost:${port}`,
    "img-src 'self' blob: data:",
    "base-uri 'none'",
    "form-action 'none'",
  ];
  const specific = path.startsWith(DEVTOOLS_FOLDER)
    ? ["style-src 'self' 'unsafe-inline'", "frame-ancestors 'self'"]
    : [
        "style-src 'self'",
        "frame-src 'self'",
        "frame-ancestors 'none'",
        "require-trusted-types-for 'script'",
      ];

  return {
    'content-security-policy': [...common, ...specific].join('; '),
    'cross-origin-opener-policy': 'same-origin',
    'cross-origin-resource-policy': 'same-origin',
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  };
}

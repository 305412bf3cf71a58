import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { createHub } from 'tabwire';

const { app } = createHub();
const get = (headers = {}) => app.inject({ url: '/j', headers });

test('the agent is compressed in the best way that the browser takes', async () => {
  const plain = await get();
  expect([plain.headers['content-encoding'], plain.headers.vary]).toEqual([undefined, 'accept-encoding']);

  for (const [accepted, encoding, unpack] of [
    ['gzip, deflate, br', 'br', brotliDecompressSync],
    ['br;q=0, gzip;q=0.5', 'gzip', gunzipSync],
  ] as const) {
    const { headers, rawPayload } = await get({ 'accept-encoding': accepted });
    expect([headers['content-encoding'], unpack(rawPayload).toString()]).toEqual([encoding, plain.body]);
  }
});

test('a browser that has the agent is not sent it again', async () => {
  const { etag } = (await get()).headers;
  expect(await get({ 'if-none-match': etag })).toMatchObject({ statusCode: 304, body: '' });
  expect((await get({ 'if-none-match': 'W/"older"' })).statusCode).toBe(200);
});

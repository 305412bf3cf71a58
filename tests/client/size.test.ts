import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { createHub } from 'tabwire';

test('the agent takes at most 21 kB gzipped', async () => {
  const { rawPayload, statusCode } = await createHub().app.inject('/j');
  expect(statusCode).toBe(200);
  expect(gzipSync(rawPayload, { level: 9 }).length).toBeLessThanOrEqual(21_000);
});

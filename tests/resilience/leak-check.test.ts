// The check that follows every test must be able to fail.

import { createReadStream } from 'node:fs';
import { expect } from 'vitest';
import { RawTab } from '../support/raw-tab.js';
import { openResources } from '../support/resources.js';
import { rejection, test } from '../support/rig.js';

test('the leak check sees the timers, listeners and streams of a call in flight, and none after the hub closes', async ({
  hub,
}) => {
  await RawTab.join(hub.url);
  const { signal } = new AbortController();
  const call = rejection(
    hub
      .sessions()[0]
      .with({ signal })
      .run('0', createReadStream(import.meta.filename)),
  );

  await expect
    .poll(openResources)
    .toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^timer .*heartbeat\.ts/),
        expect.stringMatching(/^listener .*abort\.ts/),
        expect.stringMatching(/^stream .*shared\//),
        expect.stringMatching(/^stream .*node:internal/),
      ]),
    );
  await hub.close();
  expect((await call).code).toBe('SESSION_CLOSED');
  await expect.poll(openResources).toEqual([]);
  expect(signal.aborted).toBe(false);
});

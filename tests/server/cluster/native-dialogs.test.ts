import { randomUUID } from 'node:crypto';
import { expect } from 'vitest';
import type { Dialog, Hub } from 'tabwire';
import { node, passBeats, riggedNode } from '../../support/cluster.js';
import { rawPage } from '../../support/raw-page.js';
import { test } from '../../support/redis.js';
import { deferred, rejection } from '../../support/rig.js';

/** Asks as the page with this secret would. */
async function ask(hub: Hub, tab: string) {
  const body = JSON.stringify({ tab, dialog: { type: 'prompt' } });
  return (
    await hub.app.inject({
      method: 'POST',
      url: '/j?dialog',
      headers: { 'content-type': 'text/plain' },
      body,
    })
  ).json();
}

test('a page’s request may land on any node, also one that has joined since', async ({ rig, redis }) => {
  const [holder, listener] = [await node(rig, redis), await node(rig, redis)];
  const secret = randomUUID();
  await rawPage(holder, '', secret);
  let count = 0;
  (await listener.waitForTab()).on('dialog', (dialog) => dialog.accept(String(++count)));
  const third = await node(rig, redis);
  await Promise.all([holder.findTabs(), third.findTabs()]);

  const answers = [await ask(holder, secret), await ask(listener, secret), await ask(third, secret)];
  expect(answers).toEqual([{ answer: '1' }, { answer: '2' }, { answer: '3' }]);
});

test('a dialog goes to the person when its listener is cut off, and the listener works again later', async ({
  rig,
  redis,
}) => {
  const [holder, listener] = [
    await riggedNode(rig, redis, { timeout: Infinity }),
    await riggedNode(rig, redis),
  ];
  const secret = randomUUID();
  await rawPage(holder.hub, '', secret);
  const kept = deferred<Dialog>();
  const tab = await listener.hub.waitForTab();
  const stop = tab.on('dialog', kept.resolve);
  await holder.hub.findTabs();
  const response = ask(holder.hub, secret);
  const dialog = await kept.promise;
  stop();
  tab.on('dialog', (next) => next.accept('back'));

  await redis.kill();
  const lost = rejection(dialog.accept('lost'));
  for (let beats = 0; beats < 7; beats++) void passBeats(1, holder, listener);
  expect([await response, (await lost).code]).toEqual([{}, 'NOT_FOUND']);

  await redis.start();
  await expect.poll(() => ask(holder.hub, secret)).toEqual({ answer: 'back' });
});

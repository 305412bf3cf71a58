import { expect } from 'vitest';
import { server } from 'tabwire';
import { Op, Type } from '../../../shared/protocol.js';
import { heapUsed } from '../../support/heap.js';
import { RawTab } from '../../support/raw-tab.js';
import { test } from '../../support/rig.js';

const MIB = 1 << 20;
const times = <T>(length: number, make: (index: number) => T) =>
  Array.from({ length }, (_, index) => make(index));

// Unchecked, each of these keeps 50 MB or more.
const NEVER = ['$input', 0, 0];
test.for<[string, (tab: RawTab) => unknown[]]>([
  ['calls whose promised arguments never come', (tab) => [tab.nextCall([NEVER, 'x'.repeat(3 * MIB)])]],
  [
    'calls that decode to far more than their size',
    (tab) => [tab.nextCall([NEVER, times(50_000, () => ({}))])],
  ],
  ['errors that it never releases', (tab) => [tab.nextCall(['fail', 'x'.repeat(3 * MIB)])]],
  [
    'results that it never admits to have seen',
    (tab) => [[Type.Call, ++tab.lastCall, 0, Op.Exposed, 0, ['large']]],
  ],
  [
    'cancelled calls that wait for a running one',
    (tab) => [tab.nextCall(times(20_000, (slot) => ['$input', slot, 1])), [Type.Cancel, tab.lastCall]],
  ],
])('a tab cannot fill the heap with %s', async ([, messages], { rig }) => {
  rig.leavesThingsInPage();
  const hub = await rig.hub({ limits: { bufferedBytes: 4 * MIB } });
  hub.expose({
    large: server(() => Array(400_000).fill(0)),
    fail: server((cause: string) => Promise.reject(new Error('No', { cause }))),
  });
  const tab = await RawTab.join(hub.url);
  tab.send([tab.nextCall([NEVER])]);

  const before = await heapUsed();
  for (let round = 0; round < 25; round++) {
    tab.send(messages(tab));
    await tab.settle();
    tab.inbox.length = 0;
  }
  expect((await heapUsed()) - before).toBeLessThan(30 * MIB);
});

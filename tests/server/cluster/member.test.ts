import { expect, test } from 'vitest';
import { Member, type Recipient } from '../../../server/cluster/member.js';
import { cutIntoPieces } from '../../../server/cluster/stream.js';
import { Log } from '../../../server/util/log.js';
import { DEFAULT_LIMITS } from '../../../server/util/defaults.js';
import { Batcher } from '../../../server/relay/batch.js';
import { Directory } from '../../../server/sessions/directory.js';
import { Callbacks } from '../../../server/rpc/callbacks.js';

/** A node with no bus, and its member for the node `other`. */
function end(name: string, other: string) {
  const log = new Log(false);
  const endpointSettings = { timeout: 1000, callbacks: new Callbacks(log, false) };
  const directory = new Directory({ log, limits: DEFAULT_LIMITS, endpointSettings });
  const batcher = new Batcher<Recipient>((batch, recipients) => {
    for (const { stream } of recipients) stream.push(cutIntoPieces(batch));
  });
  const node = { name, directory, batcher, memberCount: 1, listed() {} };
  return { directory, batcher, member: new Member(node, other, 1) };
}

test('a stream that starts over within one turn carries what was said in the new epoch', () => {
  const [a, b] = [end('a', 'b'), end('b', 'a')];
  // Each epoch begins with the same record of this session, which puts both in one batch.
  a.directory.add({ id: 'one', tabId: 'tab', info: {}, groups: [] } as any);
  a.member.receive([1, 0, 0, 0], undefined);
  a.member.receive([2, 0, 0, 0], undefined);
  a.directory.debugTab.merge(1, 'tab');
  a.batcher.flush();

  const piece = a.member.stream.next;
  b.member.receive(a.member.stream.advance(), piece);
  expect(b.directory.select([]).map(({ id }) => id)).toEqual(['one']);
  expect(b.directory.debugTab.tabId).toBe('tab');
});

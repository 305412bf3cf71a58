// A hub with the default limits, which its parent runs under a small heap. Tabs ask it to make the calls of a test.

import { createHub, currentSession, server } from '../../../server/index.js';

const report = (line: string) => void process.send!({ log: line });
const hub = createHub({ logger: { warn: report, error: report }, compress: true, timeout: Infinity });
const kept: unknown[] = [];
hub.expose({
  /** Has the app itself use this many megabytes of heap, and as many of buffers. */
  grow: server((megabytes: number) => {
    for (let n = 0; n < megabytes; n++) kept.push(Array(125_000).fill(0.5), Buffer.alloc(1e6));
  }),
  broadcast: server((length: number) => hub.send('0', new Uint8Array(length))),
  sessions: server(() => hub.sessions().length),
  ping: server(() => 'pong'),
  measure: server((value: { length: number }) => value.length),
  /** Never finishes, so its arguments stay in memory for as long as the session does. */
  hold: server((...args: unknown[]) => currentSession()!.closed.then(() => args.length)),
  text: server((length: number) => Buffer.alloc(length, 'x').toString()),
  /** Runs code in the calling tab, and answers with the length of its result or with the code of its failure. */
  ask: server((source: string) =>
    currentSession()!
      .run(source)
      .then(
        (result: any) => result.length,
        (error) => `${error.code}: ${error.message}`,
      ),
  ),
  peakMemory: server(() => process.resourceUsage().maxRSS * 1024),
});
process.on('disconnect', () => void hub.close());
process.send!({ url: await hub.listen({ port: 0 }) });

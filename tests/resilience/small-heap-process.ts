// A hub with the default limits, which its parent runs under a small heap. Tabs ask it to make the calls of a test.

import { createHub, currentSession, server } from '../../server/index.js';

const report = (line: string) => void process.send!({ log: line });
const hub = createHub({ logger: { warn: report, error: report }, compress: true, timeout: Infinity });
hub.expose({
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

// A hub in a process of its own. It prints its URL and a line for each tab that boots, and closes on any input.

import { createHub, server, currentSession } from 'tabwire';

const hub = createHub();
hub.addToBoot(
  server(async () => {
    const session = currentSession();
    const boots = await session.run('window.boots = (window.boots ?? 0) + 1');
    session.run('new Promise(() => {})').catch((error) => console.log(JSON.stringify(error.reason)));
    console.log(
      JSON.stringify({ id: session.id, tabId: session.tabId, first: session.info.firstForPage, boots }),
    );
  }),
);
console.log(JSON.stringify(await hub.listen({ port: 0 })));

process.stdin.once('data', () => {
  process.stdin.destroy();
  void hub.close();
});

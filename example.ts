import { createHub, currentSession, server, startRepl } from 'tabwire';

const hub = createHub();

// Each tab that connects becomes the debug session.
hub.addToBoot(server(() => hub.setDebugSession(currentSession())));

const url = await hub.listen({ port: Number(process.env.PORT ?? 7500) });
console.log(`Open ${url} in a tab or two.`);

if (process.stdin.isTTY) {
  console.log('Then try: const add = browser((a, b) => a + b)   and: add(1, 2)');
  startRepl(hub).on('exit', () => void hub.close());
}

// A program with a REPL, as a user of the library would write it.

import console from 'node:console';
import { browser, createHub, startRepl } from 'tabwire';

const hub = createHub();
console.log(await hub.listen({ port: 0 }), 'is the address');

const double = browser((n) => n * 2);
startRepl(hub, { context: { double } }).on('exit', () => hub.close());

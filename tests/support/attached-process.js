// An attached process that leaves a callback and a live signal in every tab, and then stays.

import { connect } from 'tabwire';

const [url, secret] = process.argv.slice(2);
const hub = await connect(url, { secret });
const keep = (callback, signal) => void Object.assign(window, { callback, signal });
await hub.all(keep, () => process.pid, new AbortController().signal);
process.on('disconnect', () => void hub.close());
process.send('ready');

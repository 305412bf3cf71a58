// A node of a cluster, as a process of its own. Let go by its parent, it closes its hub and must then exit.

import { createHub } from 'tabwire';
import { riggedCluster } from './rigged-cluster.js';

const [url, secret] = process.argv.slice(2);
const { cluster, beat } = riggedCluster(url);
const hub = createHub({ cluster, control: { secret }, logger: false });
process.on('message', () => void beat().then(() => process.send('beaten')));
process.on('disconnect', () => void hub.close());
process.send(await hub.listen({ port: 0 }));

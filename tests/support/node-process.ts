// A node of a cluster, as a process of its own. Let go by its parent, it closes its hub and must then exit.

import { createHub } from '../../server/index.js';
import { redisCluster } from '../../server/redis.js';

const [url, secret] = process.argv.slice(2) as [string, string];
const hub = createHub({ cluster: redisCluster({ url }), control: { secret }, logger: false });
process.on('disconnect', () => void hub.close());
process.send!(await hub.listen({ port: 0 }));

// In JavaScript, because node-process.js uses it too. A process starts several times faster without compiling the source.

import { redisCluster } from 'tabwire/redis';

const OPEN_BUS = Symbol.for('tabwire.openBus');

/** The `cluster` option for one node, through which a test can lose messages and set that node's clock forward. */
export function riggedCluster(url) {
  /** `drops` is given each message on its way from Redis to the node, and says whether it is lost. */
  const loss = { drops: () => false, count: 0 };
  const waitingForEcho = [];
  let node;

  const cluster = {
    [OPEN_BUS](name, listener) {
      node = listener;
      return redisCluster({ url })[OPEN_BUS](name, {
        up: (subscribers) => node.up(subscribers),
        warn: (message) => node.warn(message),
        down: (why) => node.down(why),
        receive(data) {
          if (loss.drops(data)) loss.count++;
          else node.receive(data);
          if (data.includes(`"from":"${name}"`)) for (const resolve of waitingForEcho.splice(0)) resolve();
        },
      });
    },
  };

  /** Has the node beat now. Resolves once Redis has delivered that heartbeat, which it does to all nodes at once. */
  const beat = () =>
    new Promise((resolve) => {
      waitingForEcho.push(resolve);
      node.beat();
    });

  return { cluster, loss, beat };
}

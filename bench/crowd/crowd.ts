import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from '../process.js';
import { compare, type Figures } from '../report.js';
import type { CrowdClientCommands } from './clients-process.js';
import type { CrowdName, CrowdServerCommands } from './server-process.js';

/** Long enough for every acknowledgement to have gone, so that the sessions are idle. */
const IDLE_TIME = 2500;
const WARM_UP_SESSIONS = 100;

/** Milliseconds to call `count` sessions and gather, and kB of server heap for each once they are idle again. */
export async function measureCrowd(
  names: CrowdName[],
  count: number,
  rounds: number,
): Promise<{ time: Figures; heap: Figures }> {
  const crowds = new Map<
    string,
    { server: Worker<CrowdServerCommands>; clients: Worker<CrowdClientCommands>; before: number }
  >();
  for (const name of names) {
    const server = new Worker<CrowdServerCommands>('server-process.js');
    const clients = new Worker<CrowdClientCommands>('clients-process.js');
    const url = await server.ask('start', name);
    // What is loaded and compiled for the first sessions is no cost of the others.
    await clients.ask('connect', name, url, WARM_UP_SESSIONS);
    await server.ask('sample', WARM_UP_SESSIONS);
    crowds.set(name, { server, clients, before: await server.ask('liveMemory') });
    await clients.ask('connect', name, url, count - WARM_UP_SESSIONS);
  }

  const time = await compare(crowds, rounds, ({ server }) => server.ask('sample', count));
  await sleep(IDLE_TIME);
  const heap: Figures = {};
  for (const [name, { server, clients, before }] of crowds) {
    heap[name] = ((await server.ask('liveMemory')) - before) / (count - WARM_UP_SESSIONS) / 1000;
    await clients.stop();
    await server.stop();
  }
  return { time, heap };
}

/** The kB of resident server memory for each of `count` idle sessions that have each echoed a text worth compressing. */
export async function measureResident(names: CrowdName[], count: number): Promise<Figures> {
  const figures: Figures = {};
  for (const name of names) {
    const server = new Worker<CrowdServerCommands>('server-process.js');
    const clients = new Worker<CrowdClientCommands>('clients-process.js');
    const url = await server.ask('start', name);
    const grow = async (by: number): Promise<number> => {
      await clients.ask('connect', name, url, by);
      await server.ask('echoText');
      await sleep(IDLE_TIME);
      return server.ask('residentMemory');
    };
    const before = await grow(WARM_UP_SESSIONS);
    figures[name] = ((await grow(count)) - before) / count / 1000;
    await clients.stop();
    await server.stop();
  }
  return figures;
}

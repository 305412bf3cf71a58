import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { z } from 'zod';
import { TabwireError, createHub, server, type Session } from '../../../server/index.js';
import { Close, HUB_CHANNEL, SESSION_CHANNEL } from '../../../shared/protocol.js';
import { Random } from '../../support/random.js';
import { RawTab, hello } from '../../support/raw-tab.js';
import { Inputs } from './inputs.js';

const FRAMES = 12;
const WATCHED = [Object, Array, Function, Error, Map, Set, Promise, DOMException, TabwireError];

/** All that the shared prototypes and their classes hold. */
function prototypes(): unknown[] {
  return WATCHED.flatMap((kind) => [kind, kind.prototype]).flatMap((target) => [
    Object.getPrototypeOf(target),
    ...Reflect.ownKeys(target).flatMap((key) => [
      key,
      ...Object.values(Object.getOwnPropertyDescriptor(target, key)!),
    ]),
  ]);
}

/** What the fuzzer has got the hub to do. If these are low, it is only testing the first check. */
export interface Tally {
  functionsRun: number;
  resultsDecoded: number;
  sessionsBroken: number;
}

/**
 * Runs one hostile session for each seed against a hub of its own, and rejects at the first that does harm. A crash
 * shows as an uncaught error of the process.
 */
export async function fuzz(firstSeed: number, count: number): Promise<Tally> {
  const tally: Tally = { functionsRun: 0, resultsDecoded: 0, sessionsBroken: 0 };
  const harm: string[] = [];
  const forbidden = () => void harm.push('A function ran that was not given to this tab.');
  const read = (line: string) => {
    // Any other reason is an accident in the hub that happened to be caught.
    if (/broke the protocol: (?!malformed|bad JSON)|A bug in tabwire/.test(line) || line.includes('\x1b'))
      harm.push(line);
  };

  const hub = createHub({
    logger: { warn: read, error: read },
    exposeErrors: firstSeed % 2 === 0,
    timeout: Infinity,
    limits: { connectionRate: 1e6 },
  });
  const counted = (fn: (value: any) => unknown) =>
    server((value: unknown) => (tally.functionsRun++, fn(value)));
  hub.expose({
    echo: counted((value) => value),
    rethrow: counted((value) => Promise.reject(value)),
    checked: server((value) => value, { args: [z.object({ name: z.string() })] }),
    stream: counted(async function* (value) {
      yield value;
    }),
    callback: counted((value) => Object.assign(() => value, { hidden: forbidden })),
    hang: counted(() => new Promise(() => {})),
    use: counted(async (value) => {
      if (value?.[Symbol.asyncIterator]) for await (const item of value) return item;
      throw new Error(inspect(value));
    }),
  });
  hub.on('pageerror', (_, error) => void inspect(error));
  hub.on('console', () => {});
  hub.on('record', (_, record) => void inspect(record));

  const url = await hub.listen({ port: 0 });
  try {
    const bystander = await RawTab.join(url);
    const other = await hub.waitForSession();
    const awaited = other.run('0', forbidden);
    awaited.catch(() => {});
    const before = prototypes();

    for (let seed = firstSeed; seed < firstSeed + count; seed++) {
      const random = new Random(seed);
      await greetBadly(url, new Inputs(random));
      const tab = await RawTab.join(url, { strict: seed % 2 === 0 });
      await misbehave(tab, (await hub.findSession(tab.welcome.id))!, random, tally);

      assert.deepEqual(harm, [], `Seed ${seed}: ${harm.join(' ')}`);
      const after = prototypes();
      const isSame = after.length === before.length && after.every((part, index) => part === before[index]);
      assert(isSame, `Seed ${seed} changed a prototype.`);
      for (const session of hub.sessions()) if (session !== other) await session.close();
    }

    await bystander.reply('undisturbed');
    assert.equal(await awaited, 'undisturbed');
    return tally;
  } finally {
    await hub.close();
  }
}

async function greetBadly(url: string, inputs: Inputs): Promise<void> {
  const tab = await RawTab.connect(url);
  tab.ws.send(inputs.damage(hello({ tab: 'a damaged hello' })));
  tab.ws.close(Close.Unloaded);
  await tab.closed;
}

/** Resolves once the session has ended and every call to it has settled. */
async function misbehave(tab: RawTab, session: Session, random: Random, tally: Tally): Promise<void> {
  const inputs = new Inputs(random);
  const calls = Array.from({ length: 6 }, () =>
    session.run('0', () => {}).then(() => tally.resultsDecoded++, inspect),
  );

  for (let frame = 1; frame <= FRAMES; frame++) {
    const bytes = random.pick([0, 0, 8]);
    const body = Array.from({ length: 1 + random.below(5) }, (_, index) => {
      const length = index ? 0 : bytes;
      return random.below(8)
        ? [HUB_CHANNEL, length, inputs.message()]
        : [SESSION_CHANNEL, length, inputs.notice()];
    });
    const text = JSON.stringify([frame, 0, 0, -1, ...body.flat()]);
    tab.ws.send(random.below(FRAMES) ? text : inputs.damage(text));
    if (bytes) tab.ws.send(Buffer.alloc(bytes));
    // Now and then the hub gets time to answer, so that later messages meet finished calls too.
    if (!random.below(3)) await new Promise(setImmediate);
  }

  tab.ws.close(Close.Unloaded);
  if ((await session.closed) === 'protocol') tally.sessionsBroken++;
  await Promise.all([...calls, tab.closed]);
}

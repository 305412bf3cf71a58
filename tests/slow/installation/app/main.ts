// A program that each toolchain compiles or runs in its own way. It prints its URL, and then what it found.

import { browser, createHub, ui } from 'tabwire';
import * as lib from './lib.js';
import { add, shout } from './lib.js';

const secret = String(process.pid);

const checks = {
  named: browser(() => {
    function twice(n: number) {
      return n * 2;
    }
    class Box {
      size = 3;
    }
    const thrice = (n: number) => (n ? n * 3 : 0);
    return thrice(twice(new Box().size));
  }),
  imported: browser(() => add.local(1, 2) + lib.add.local(3, 4) + Math.sign(ui.local.pageWidth())),
  async: browser(async () => `${await shout('hi')}!`),
  unmarked: browser(() => secret),
  thrown: browser(() => {
    throw new RangeError('thrown here');
  }),
};

async function main() {
  const hub = createHub();
  console.log(await hub.listen({ port: 0 }));
  const session = await hub.waitForSession();

  const found: Record<string, unknown> = {};
  for (const [name, check] of Object.entries(checks)) {
    const fn: { local: () => unknown } = check;
    found[name] = await session.run(fn).catch((error) => `${error.code ?? ''} ${error.stack}`);
  }
  console.log(JSON.stringify(found));
  await hub.close();
}

void main();

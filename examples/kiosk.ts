// A fleet of screens. Each opens one address with a label, and boot hooks do the rest, also after a power cut.
//
//   npx tsx examples/kiosk.ts
//
// For other devices set HOST=0.0.0.0 and a TOKEN, and add &token=… to their address.

import { createInterface } from 'node:readline';
import { browser, createHub, currentSession, server, ui } from 'tabwire';

interface Sign {
  text: string;
  colour: string;
}

const signs = new Map<string, Sign>([
  ['lobby', { text: 'Welcome', colour: '#0f766e' }],
  ['canteen', { text: 'Soup of the day: tomato', colour: '#9a3412' }],
]);
const UNASSIGNED: Sign = { text: 'This screen has no sign yet', colour: '#334155' };

const lockDown = browser(() => {
  ui.local.disableScroll();
  ui.local.on(document, 'contextmenu', (event) => event.preventDefault());
});

// It replaces what is there, because a page that outlives the server boots again.
const show = browser(({ text, colour }: Sign) => {
  const style = `position: fixed; inset: 0; margin: 0; padding: 5vw; display: grid; place-content: center;
    background: ${colour}; color: white; font: 700 7vw system-ui; text-align: center; cursor: none`;
  document.body.replaceChildren(ui.local.createElement('h1', { 'style.cssText': style }, text));
});

const hub = createHub({ token: process.env.TOKEN, page: { title: 'Kiosk' } });
hub.addToBoot(lockDown);
hub.addToBoot(
  server(() => {
    const { label = '' } = currentSession({ required: true }).info;
    return show(signs.get(label) ?? UNASSIGNED);
  }),
);

const url = await hub.listen({ port: Number(process.env.PORT ?? 7500), host: process.env.HOST });
for (const label of signs.keys()) console.log(`Open ${url}/?label=${label}`);
console.log('To change a sign, type a line such as   lobby: Back at 2');

createInterface({ input: process.stdin }).on('line', (line) => {
  const [, label = '', text = ''] = /^(\w+):\s*(.*)/.exec(line) ?? [];
  const sign = signs.get(label);
  if (!sign) {
    console.log(`Start with one of these labels and a colon: ${[...signs.keys()].join(', ')}`);
    return;
  }
  sign.text = text;
  hub.where({ label }).send(show, sign);
});

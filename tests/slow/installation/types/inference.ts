// Compiled, never run. Each `same` fails to compile unless the value has exactly that type.

import type { StandardSchemaV1 } from '@standard-schema/spec';
import { browser, browserValue, createHub, remoteExec, server } from 'tabwire';
import type { EventSnapshot, FunctionHandle, Handle, Outcome, Session } from 'tabwire';

type Equal<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function same<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Equal<Actual, Expected> extends true ? [] : [never]
) => void;

declare module 'tabwire' {
  interface SessionAuth {
    user: string;
  }
}

const hub = createHub({ authorize: (request) => ({ user: request.ip }) });
const tab = await hub.waitForSession();
same<string | undefined>()(tab.auth?.user);

// Arguments and results
const add = browser((a: number, b: number) => a + b);
same<Promise<number>>()(add(1, add(2, 3)));
same<number>()(add.local(1, 2));
same<number>()(await tab.run(add, 1, tab.run(add, 1, 2)));
same<number[]>()(await hub.where({ label: 'x' }).with({ timeout: 1 }).all(add, 1, 2));
same<Outcome<number>[]>()(await hub.allSettled(add, 1, 2));
same<string>()(await remoteExec(async (n, text) => text.repeat(n), 2, 'a'));
same<string>()(await tab.run<string>('document.title'));
// @ts-expect-error -- not a number
await tab.run(add, 1, '2');
// @ts-expect-error -- too few
await hub.all(add, 1);
// @ts-expect-error -- not a number
await tab.run((n: number) => n, 'a');
// @ts-expect-error -- another type
add.redefine((a: string) => a);

// Copies and handles
interface Row {
  id: number;
  when: Date;
  tags: string[];
  note?: string;
}
declare const row: Row;
same<Date>()((await tab.run((each) => [each], row))[0].when);
same<string | undefined>()(
  (
    await tab.run(
      browser((each: Row) => each),
      row,
    )
  ).note,
);
same<{ name: string; message: string }>()(await tab.run(() => ({ name: 'a', message: 'b' })));
same<Uint8Array<ArrayBuffer>>()(await tab.run(() => new Uint8Array(1)));

const input = await tab.run(() => document.createElement('input'));
same<Handle<HTMLInputElement>>()(input);
same<string>()(await input.get('value'));
same<Handle<HTMLFormElement> | null>()(await input.get('form'));
same<number>()((await input.call('getBoundingClientRect')).width);
same<number>()(await input.run((element, extra) => element.value.length + extra, 1));
same<string>()(await tab.run((element) => element.value, input));
same<string>()(
  await tab.run(
    browser((element: Element) => element.id),
    input,
  ),
);
same<Handle<HTMLDivElement>[]>()(await tab.run(() => document.querySelectorAll('div')));
same<{ body: Handle<HTMLElement>; sizes: Map<string, number> }>()(
  await tab.run(() => ({ body: document.body, sizes: new Map([['a', 1]]) })),
);
same<Handle<Storage>>()(await tab.run(() => localStorage));
// @ts-expect-error -- no such property
await input.get('nope');
// @ts-expect-error -- not a string
await input.set('value', 1);
// @ts-expect-error -- a div is no input
await tab.run(
  browser((element: HTMLInputElement) => element.value),
  await tab.run(() => document.createElement('div')),
);

const twice = await tab.run(() => (n: number) => n * 2);
same<FunctionHandle<(n: number) => number>>()(twice);
same<number>()(await twice(2));

// Callbacks and streams
const listen = browser((handler: (event: MouseEvent) => void) => addEventListener('click', handler));
await tab.run(listen, (event) => {
  same<EventSnapshot<MouseEvent>>()(event);
  same<number>()(event.clientX);
  // @ts-expect-error -- too late on the server
  event.preventDefault();
});
await tab.run(
  listen,
  browser((event: MouseEvent) => event.preventDefault()),
);
await tab.run(
  (ask) => same<Promise<string>>()(ask(1)),
  (n: number) => String(n),
);
for await (const n of await tab.run(async function* () {
  yield 1 as number;
}))
  same<number>()(n);

// Server functions, browser values and hooks
declare const count: StandardSchemaV1<string, number>;
const measure = server((element: Handle<HTMLElement>) => element.get('offsetWidth'));
const parse = server((n) => n + 1, { args: [count] });
const seen = browserValue<string[]>([]);
browser(async () => {
  same<number>()(await measure(document.body));
  same<number>()(await parse('1'));
  same<string[]>()(seen.value);
  // @ts-expect-error -- the schema takes a string
  await parse(1);
});
parse.redefine((n) => n * 2);

hub.addToBoot(add, 1, 2);
hub.addToBoot(
  server((text: string) => text),
  'a',
);
hub.expose({ parse, measure });
hub.on('console', (session, { text }) =>
  same<[Session, string]>()([session, text] as [typeof session, typeof text]),
);
// @ts-expect-error -- not marked
hub.addToBoot(() => 1);
// @ts-expect-error -- not a server function
hub.expose({ add });

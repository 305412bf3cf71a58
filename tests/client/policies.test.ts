import { expect } from 'vitest';
import { browser, browserValue, server } from 'tabwire';
import { isWebKit } from '../support/browser.js';
import { rejection, test } from '../support/rig.js';

const POLICIES = [
  ['a host list', 'script-src http://127.0.0.1:*'],
  ['a nonce', "script-src 'nonce-abc'"],
  ['strict-dynamic', "script-src 'nonce-abc' 'strict-dynamic'"],
  ['Trusted Types', "script-src 'nonce-abc'; require-trusted-types-for 'script'; trusted-types 'none'"],
  [
    'nothing else allowed',
    "default-src 'none'; style-src 'none'; script-src 'nonce-abc'; connect-src ws://127.0.0.1:*",
  ],
];

test.for(POLICIES)('functions, linking and stacks work under %s', async ([, policy], { rig, hub }) => {
  const site = await rig.site(`<script nonce="abc" src="${hub.url}/j"></script>`, {
    'content-security-policy': policy,
  });
  const { session } = await rig.open(hub, site);
  expect((await rejection(session.run('Function("1")'))).name).toBe('EvalError');

  const order = browserValue<string[]>([]);
  const shout = server((text: string) => text.toUpperCase());
  const note = browser((text: string) => order.value.push(text));
  await session.run(note, 'loaded');
  // The first has to wait for its code, and the second must not overtake it.
  const first = session.run(() => (note('first'), shout('a')));
  await session.run(note, 'second');
  note.redefine((text: string) => order.value.push(`${text}!`));
  await session.run(note, 'third');
  expect(await first).toBe('A');
  expect(await session.run(() => order.value)).toEqual(['loaded', 'first', 'second', 'third!']);

  const failure = await rejection(session.run(() => new Array(-1)));
  expect(failure.stack.split('\n')[1]).toContain('policies.test.ts');
});

test('data-eval="false" spares the page the one violation report', async ({ rig, hub }) => {
  const count =
    '<script nonce="abc">reports = 0; addEventListener("securitypolicyviolation", () => reports++)</script>';
  for (const [attribute, reports] of [
    ['', 1],
    ['data-eval="false"', 0],
  ] as const) {
    const site = await rig.site(`${count}<script nonce="abc" ${attribute} src="${hub.url}/j"></script>`, {
      'content-security-policy': "script-src 'nonce-abc'",
    });
    expect(await (await rig.open(hub, site)).session.run('reports')).toBe(reports);
  }
});

test('a policy that allows the agent but not its modules fails each call, and says what to allow', async ({
  rig,
  hub,
}) => {
  const site = await rig.site(`<script src="${hub.url}/j"></script>`, {
    'content-security-policy': `script-src ${hub.url}/j`,
  });
  const { session } = await rig.open(hub, site);
  expect(await rejection(session.run('1'))).toMatchObject({
    code: 'LOAD_FAILED',
    message: expect.stringContaining('script-src'),
  });
  expect(session.connected).toBe(true);
});

// WebKit keeps no cache while a driver controls it.
test.skipIf(isWebKit)(
  'a strict page does not download a large module again after a reload',
  async ({ rig }) => {
    const hub = rig.createHub();
    const downloads: string[] = [];
    hub.app.addHook('onResponse', async ({ url }, reply) => {
      if (url.startsWith('/m/public/')) downloads.push(String(reply.getHeader('content-encoding')));
    });
    const url = await hub.listen({ port: 0 });
    const site = await rig.site(`<script nonce="abc" src="${url}/j"></script><button>Pay</button>`, {
      'content-security-policy': "script-src 'nonce-abc'",
    });
    const { tab } = (await rig.open(hub as any, site)).session;
    await tab.getByRole('button').click();
    await tab.reload();
    await tab.getByRole('button').click();
    expect(downloads).toEqual(['gzip']);
  },
);

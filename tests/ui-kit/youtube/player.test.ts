import { expect } from 'vitest';
import { browser, ui, withSession } from 'tabwire';
import { nextSession, rejection, test, type Rig } from '../../support/rig.js';
import { standInForYouTube } from './stand-in.js';

async function open(rig: Rig, head = '') {
  // The API keeps a player, and with it the handlers, for as long as the page lives.
  rig.leavesThingsInPage();
  const hub = await rig.hub({ page: { head } });
  const page = await rig.page();
  const youTube = await standInForYouTube(page);
  const [session] = await Promise.all([nextSession(hub), page.goto(hub.url)]);
  const add = (options: Parameters<typeof ui.addYouTubePlayer>[1] = {}) =>
    withSession(session, () => ui.addYouTubePlayer('body', { videoId: 'video', ...options }));
  const loads = () => youTube.requests.filter((path) => path === '/iframe_api').length;
  return { hub, page, session, youTube, add, loads };
}

test('the player is ready when it is given, and every handler hears its event', async ({ rig }) => {
  const { page, add } = await open(rig);
  const heard: unknown[] = [];
  const names = [
    'onReady',
    'onApiChange',
    'onQualityChange',
    'onAutoplayBlocked',
    'onStateChange',
    'onRateChange',
  ];
  const handlers = Object.fromEntries(
    names.map((name) => [name, ({ data }: any) => heard.push([name, data])]),
  );

  const player = await add({ width: 320, height: 200, playerVars: { autoplay: 1 }, ...handlers });
  await player.call('playVideo');
  await player.call('setPlaybackRate', 2);
  await expect
    .poll(() => heard)
    .toEqual(names.map((name, index) => [name, [null, null, 'hd720', null, 1, 2][index]]));
  expect(await player.call('getPlayerState')).toBe(1);
  expect(await page.$eval('iframe', (frame) => [frame.offsetWidth, frame.offsetHeight])).toEqual([320, 200]);
});

test('a browser handler gets the player itself, and is dropped when the session ends', async ({ rig }) => {
  const { hub, page, add } = await open(rig);
  const onStateChange = browser(({ target, data }: { target: YT.Player; data: number }) => {
    Object.assign(window, { player: target });
    document.title = `state ${data}`;
  });
  await add({ playerVars: { autoplay: 1, mute: 1 }, onStateChange });
  await expect.poll(() => page.title()).toBe('state 1');

  await Promise.all([nextSession(hub), hub.restart()]);
  await page.evaluate('player.pauseVideo()');
  await expect.poll(() => page.evaluate('player.getPlayerState()')).toBe(2);
  expect(await page.title()).toBe('state 1');
});

const OWN_CALLBACK = '<script>var calls = 0; function onYouTubeIframeAPIReady() { calls++ }</script>';

test.for([
  ['its own callback', OWN_CALLBACK],
  ['loaded the API', `${OWN_CALLBACK}<script src="https://www.youtube.com/iframe_api"></script>`],
])(
  'in a page that has %s, two players at once load one script, and every callback runs',
  async ([, head], { rig }) => {
    const { page, add, loads } = await open(rig, head);
    let ready = 0;
    await Promise.all([add({ onReady: () => ready++ }), add({ onReady: () => ready++ })]);
    await add();
    expect([loads(), ready, await page.evaluate('calls')]).toEqual([1, 2, 1]);
  },
);

test.for([
  ['first', /iframe_api/, 60_000],
  ['second', /widget/, 1000],
] as const)(
  "if the API's %s script is blocked that is said, and a retry can succeed",
  async ([, blocked, timeout], { rig }) => {
    const { page, youTube, add } = await open(rig);
    youTube.blocked = blocked;
    expect(await rejection(add({ timeout }))).toMatchObject({
      code: 'LOAD_FAILED',
      message: expect.stringContaining('https://www.youtube.com/iframe_api'),
    });
    expect(await page.$('iframe')).toBe(null);

    youTube.blocked = /^$/;
    expect(await (await add()).call('getPlayerState')).toBe(-1);
  },
);

test('a player that never becomes ready is taken away in bounded time', async ({ rig }) => {
  const { page, add } = await open(rig);
  await add();
  expect(await rejection(add({ videoId: 'silent', timeout: 300 }))).toMatchObject({
    code: 'TIMEOUT',
    message: expect.stringContaining('not ready within 300 ms'),
  });
  expect(await page.$$('iframe')).toHaveLength(1);
});

test('a page that suppresses referrers still gets its player', async ({ rig }) => {
  const { page, add } = await open(rig, '<meta name="referrer" content="no-referrer">');
  await add();
  expect(await page.$eval('iframe', (frame) => frame.referrerPolicy)).toBe('strict-origin-when-cross-origin');
});

test('onError gets each code, and a failed start says what it means', async ({ rig }) => {
  const { page, add } = await open(rig);
  const meanings = {
    2: 'videoId',
    5: 'HTML5',
    100: 'not found',
    101: 'owner',
    150: 'owner',
    153: 'referrer',
  };
  const codes: number[] = [];
  const onError = ({ data }: { data: number }) => codes.push(data);

  for (const [code, meaning] of Object.entries(meanings)) {
    const error = await rejection(add({ videoId: `error-${code}`, onError }));
    expect([error.code, error.message]).toEqual([
      'LOAD_FAILED',
      expect.stringMatching(`error ${code}\\. .*${meaning}`),
    ]);
  }
  await add({ videoId: 'late-error', onError });
  await expect.poll(() => codes).toEqual([2, 5, 100, 101, 150, 153, 150]);
  expect(await page.$$('iframe')).toHaveLength(1);
});

test('a missing parent or an unknown option is named before anything is loaded', async ({ rig }) => {
  const { session, add, loads } = await open(rig);
  expect((await rejection(session.run(ui.addYouTubePlayer, '#stage', {}))).message).toContain('"#stage"');
  expect((await rejection(add({ videoID: 'x' } as any))).message).toContain('"videoID"');
  expect(loads()).toBe(0);
});

test('the player comes from the given host, which must be an origin', async ({ rig }) => {
  const { page, add } = await open(rig);
  const player = await add({ host: 'https://www.youtube-nocookie.com/' });
  expect(await page.$eval('iframe', ({ src }) => src)).toMatch(
    'https://www.youtube-nocookie.com/embed/video?',
  );
  await player.call('playVideo');
  await expect.poll(() => player.call('getPlayerState')).toBe(1);

  for (const host of ['www.youtube-nocookie.com', 'javascript:alert(1)//'])
    expect((await rejection(add({ host }))).message).toContain('an origin such as');
});

test.for(['text/plain', 'opt-in'])(
  'an API tag that has the type %s is not waited for',
  async (type, { rig }) => {
    const { add, loads } = await open(
      rig,
      `<script type="${type}" src="https://www.youtube.com/iframe_api"></script>`,
    );
    await add();
    expect(loads()).toBe(1);
  },
);

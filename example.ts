// A tour of tabwire: `npm start`, then open the address that it prints.

import { TabwireError, browser, createHub, currentSession, server, startRepl, ui } from 'tabwire';

const PLAYING = 1;

// The same job on each side. The first costs a round trip for every key; the second never leaves the page.
const upperOnServer = server((text: string) => text.toUpperCase());
const upperInBrowser = browser((text: string) => text.toUpperCase());

async function askQuestions(): Promise<void> {
  const answer = await ui.modalDialog(
    'Hello from Node',
    'Type something. The answer goes to your terminal.',
    {
      fields: {
        onServer: { label: 'Upper-cased on the server', filter: upperOnServer },
        inBrowser: { label: 'Upper-cased in the browser', filter: upperInBrowser },
        plain: 'Left as it is',
      },
    },
  );
  if (answer) console.log('The answer:', answer);
  else console.log('The dialog was dismissed.');
}

async function playVideo(): Promise<void> {
  let hasStarted = false;
  await ui.addYouTubePlayer('body', {
    videoId: 'aqz-KE-bpKQ',
    // Browsers let a video start by itself only if it is muted.
    playerVars: { autoplay: 1, mute: 1, playsinline: 1 },
    // A plain function runs here on the server, and gets a handle to the player.
    onStateChange: async ({ target: player, data: state }) => {
      if (state !== PLAYING || hasStarted) return;
      hasStarted = true;
      console.log('The video is playing, and will pause in ten seconds.');
      await ui.executeAfter(10_000, () => player.call('pauseVideo'));
    },
  });
}

async function tour(): Promise<void> {
  await askQuestions();
  await playVideo().catch(explain('No video'));
}

/** Prints a failure on one line. A tab that was closed or reloaded is none. */
function explain(what: string): (error: unknown) => void {
  return (error) => {
    if (error instanceof TabwireError && error.code === 'SESSION_CLOSED') return;
    console.log(`${what}: ${error instanceof Error ? error.message : String(error)}`);
  };
}

const hub = createHub();

// Each tab that connects becomes the debug session, and gets the tour.
hub.addToBoot(
  server(async () => {
    await hub.setDebugSession(currentSession());
    // Not awaited, since a session is ready only when its boot hooks are done.
    hub.inDebugSession(tour).catch(explain('The tour stopped'));
  }),
);

const url = await hub.listen({ port: Number(process.env.PORT ?? 7500) });
console.log(`Open ${url} in a tab or two.`);

if (process.stdin.isTTY) {
  console.log('Then try: const add = browser((a, b) => a + b)   and: add(1, 2)');
  startRepl(hub).on('exit', () => void hub.close());
}

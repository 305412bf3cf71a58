// A stand-in for YouTube's IFrame API, after its reference. No request of a test ever leaves the browser.

import type { Page } from 'puppeteer';

/** Like the real one, the first script only loads a second, and only once. */
const LOADER = `
  window.YT ??= { loading: 0, loaded: 0 };
  if (!YT.loading) {
    YT.loading = 1;
    document.head.append(Object.assign(document.createElement('script'), { src: 'https://www.youtube.com/widget.js' }));
  }`;

/** A player has its methods once it is ready. Commands go to the frame, and events come from there. */
const WIDGET = `
  YT.Player = class {
    constructor(frame, { events, host = 'https://www.youtube.com' }) {
      const send = (func, ...args) => frame.contentWindow.postMessage({ func, args }, host);
      let state = -1;
      const listen = ({ source, data: { event, data } }) => {
        if (source !== frame.contentWindow) return;
        if (event === 'onStateChange') state = data;
        if (event === 'onReady') {
          for (const func of ['playVideo', 'pauseVideo', 'setPlaybackRate']) this[func] = send.bind(null, func);
          this.getPlayerState = () => state;
        }
        events[event]?.({ target: this, data });
      };
      addEventListener('message', listen);
      this.getIframe = () => frame;
      this.destroy = () => (removeEventListener('message', listen), frame.remove());
    }
  };
  YT.loaded = 1;
  window.onYouTubeIframeAPIReady?.();`;

/** The video's id picks what happens: `error-<code>` fails, `silent` never becomes ready. */
const EMBED = `<!doctype html><script>
  const query = new URLSearchParams(location.search);
  const id = location.pathname.split('/').pop();
  const tell = (event, data = null) => parent.postMessage({ event, data }, query.get('origin'));
  onmessage = ({ data: { func, args } }) => {
    if (func === 'setPlaybackRate') return tell('onPlaybackRateChange', args[0]);
    tell('onStateChange', func === 'playVideo' ? 1 : 2);
  };
  if (!document.referrer) tell('onError', 153);
  else if (id.startsWith('error-')) tell('onError', Number(id.slice(6)));
  else if (id !== 'silent' && query.get('enablejsapi') === '1') {
    tell('onReady');
    tell('onApiChange');
    tell('onPlaybackQualityChange', 'hd720');
    if (query.get('autoplay') === '1') query.get('mute') === '1' ? tell('onStateChange', 1) : tell('onAutoplayBlocked');
    if (id === 'late-error') tell('onError', 150);
  }
</script>`;

/** Answers a page's requests to YouTube, and refuses all others that would leave this machine. */
export async function standInForYouTube(page: Page) {
  const youTube = { requests: [] as string[], blocked: /^$/ };
  await page.setRequestInterception(true);
  page.on('request', (request) => {
    const { hostname, pathname, protocol } = new URL(request.url());
    const answer = () => {
      if (hostname === '127.0.0.1' || protocol === 'data:') return request.continue();
      youTube.requests.push(pathname);
      if (!/^www\.youtube(-nocookie)?\.com$/.test(hostname) || youTube.blocked.test(pathname))
        return request.abort();
      const script = { '/iframe_api': LOADER, '/widget.js': WIDGET }[pathname];
      const headers = { 'cache-control': 'no-store' };
      return request.respond({
        headers,
        contentType: script ? 'text/javascript' : 'text/html',
        body: script ?? EMBED,
      });
    };
    // The frame that asked may be gone by now.
    answer().catch(() => {});
  });
  return youTube;
}

import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { TabSummary } from '../../shared/dashboard.js';
import { nameOf } from './parts.js';
import { openSocket } from './sockets.js';

/** A card that is only scrolled past costs its tab nothing, and a new page gets time to draw itself. */
const SETTLE_TIME = 400;
/** Taking a picture keeps the device busy for a moment, so it is not done often. */
const REFRESH_TIME = 30_000;

const NO_PICTURE = 'No picture';

/** A tab's picture. It is taken only while it is in view, and again when the page or `version` changes. */
export function Picture({ tab, version = 0 }: { tab: TabSummary; version?: number }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [isInView, setInView] = useState(false);
  const [url, setUrl] = useState<string>();
  const [failure, setFailure] = useState('');
  const isReachable = tab.state === 'connected' || tab.state === 'hidden';

  useEffect(() => {
    const observer = new IntersectionObserver((entries) =>
      setInView(entries.at(-1)?.isIntersecting === true),
    );
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (!isInView || !isReachable) return undefined;
    const unwanted = new AbortController();
    const refresh = async (): Promise<void> => {
      if (unwanted.signal.aborted) return;
      const image = await fetchPicture(tab.id, unwanted.signal);
      setFailure(typeof image === 'string' ? image : '');
      if (typeof image === 'string') return;
      setUrl(URL.createObjectURL(image));
      schedule(REFRESH_TIME);
    };
    let timer: number | undefined;
    const schedule = (time: number): void => {
      // A browser draws no frames for a page that is hidden, so no picture is taken while nobody looks.
      timer = setTimeout(() => requestAnimationFrame(() => void refresh()), time);
    };
    schedule(SETTLE_TIME);
    return () => {
      clearTimeout(timer);
      unwanted.abort();
    };
  }, [isInView, tab.state, tab.sessionId, tab.url, version]);

  useEffect(() => () => url && URL.revokeObjectURL(url), [url]);

  return (
    <div class={isReachable ? 'picture' : 'picture stale'} ref={box}>
      {url ? <img src={url} alt={`Picture of ${nameOf(tab)}`} /> : isReachable ? failure : NO_PICTURE}
    </div>
  );
}

/** Resolves to a text if the tab gives no picture. Once the signal has aborted, it does not resolve. */
function fetchPicture(tabId: string, signal: AbortSignal): Promise<Blob | string> {
  const ws = openSocket(`picture/${tabId}`);
  signal.addEventListener('abort', () => ws.close());
  return new Promise((resolve) => {
    const receive = ({ data }: MessageEvent<Blob | string>): void =>
      resolve(typeof data === 'string' ? data : new Blob([data], { type: 'image/png' }));
    ws.addEventListener('message', receive, { signal });
    ws.addEventListener('close', () => resolve(NO_PICTURE), { signal });
  });
}

import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { PictureNote, TabSummary } from '../../shared/dashboard.js';
import { nameOf } from './parts.js';
import { openSocket } from './sockets.js';

/** A card that is only scrolled past costs its tab nothing, and a new page gets time to draw itself. */
const SETTLE_TIME = 400;
/** The server puts a picture off for longer if the last one has kept the device busy. */
const REFRESH_TIME = 30_000;
/** A wait that is not worth a mention. */
const SHORT_WAIT = 1000;

interface Props {
  tab: TabSummary;
  version?: number;
  /** Hears the time at which a picture that has to wait is due, and `undefined` when none waits. */
  onWait?: (due: number | undefined) => void;
}

/** A tab's picture. It is taken only while it is in view, and again when the page or `version` changes. */
export function Picture({ tab, version = 0, onWait }: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const [isInView, setInView] = useState(false);
  const [url, setUrl] = useState<string>();
  const [note, setNote] = useState('');
  const [hasFailed, setFailed] = useState(false);
  /** When the next picture is asked for. An address that keeps changing must not put that off for ever. */
  const settlesAt = useRef<number>(undefined);
  const isReachable = tab.state === 'connected' || tab.state === 'hidden';

  useEffect(() => {
    const observer = new IntersectionObserver((entries) =>
      setInView(entries.at(-1)?.isIntersecting === true),
    );
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (!isInView || !isReachable) return (settlesAt.current = undefined);
    const unwanted = new AbortController();
    const { signal } = unwanted;
    const refresh = (): void => {
      if (signal.aborted) return;
      settlesAt.current = undefined;
      const ws = openSocket(`picture/${tab.id}`);
      const receive = ({ data }: MessageEvent<Blob | string>): void => {
        const { wait = 0, failure = '' } = typeof data === 'string' ? (JSON.parse(data) as PictureNote) : {};
        if (typeof data !== 'string') setUrl(URL.createObjectURL(new Blob([data], { type: 'image/png' })));
        if (!wait) setFailed(Boolean(failure));
        setNote(failure || (wait > SHORT_WAIT ? 'Waiting, to spare the page' : ''));
        onWait?.(wait > SHORT_WAIT ? Date.now() + wait : undefined);
      };
      ws.addEventListener('message', receive, { signal });
      ws.addEventListener('close', () => schedule(REFRESH_TIME), { signal });
      signal.addEventListener('abort', () => ws.close());
    };
    let timer: number | undefined;
    const schedule = (time: number): void => {
      // A browser draws no frames for a page that is hidden, so no picture is taken while nobody looks.
      timer = setTimeout(() => requestAnimationFrame(refresh), time);
    };
    settlesAt.current ??= performance.now() + SETTLE_TIME;
    schedule(settlesAt.current - performance.now());
    return () => {
      clearTimeout(timer);
      unwanted.abort();
    };
  }, [isInView, tab.state, tab.sessionId, tab.url, version]);

  useEffect(() => () => url && URL.revokeObjectURL(url), [url]);

  return (
    <div class={isReachable && !hasFailed ? 'picture' : 'picture stale'} ref={box}>
      {url ? <img src={url} alt={`Picture of ${nameOf(tab)}`} /> : isReachable ? note : 'No picture'}
    </div>
  );
}

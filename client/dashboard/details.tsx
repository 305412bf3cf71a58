import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { TabSummary } from '../../shared/dashboard.js';
import type { History } from './feed.js';
import { Badges, InspectLink, Time, nameOf } from './parts.js';
import { Picture } from './picture.js';
import { Records } from './records.js';

interface Props {
  tab: TabSummary;
  history: History | undefined;
  onClose: () => void;
}

/** One tab's picture, facts and records. */
export function Details({ tab, history, onClose }: Props): VNode {
  const [pictureVersion, setPictureVersion] = useState(0);
  const [pictureDue, setPictureDue] = useState<number>();
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => heading.current?.focus(), []);

  return (
    <section
      class="details"
      aria-labelledby="details-title"
      onKeyDown={({ key }) => key === 'Escape' && onClose()}
    >
      <div class="heading">
        <h2 id="details-title" tabIndex={-1} ref={heading}>
          {nameOf(tab)}
        </h2>
        <Badges tab={tab} />
        <button class="button small" onClick={onClose}>
          Close
        </button>
      </div>
      <Picture tab={tab} version={pictureVersion} onWait={setPictureDue} />
      <dl>
        <dt>Title</dt>
        <dd>{tab.title || 'None'}</dd>
        <dt>Address</dt>
        <dd>{tab.url}</dd>
        <dt>Device</dt>
        <dd>{tab.device}</dd>
        <dt>Session</dt>
        <dd>{tab.sessionId}</dd>
      </dl>
      <div class="buttons">
        <InspectLink tab={tab} isPrimary />
        <button class="button" onClick={() => setPictureVersion(pictureVersion + 1)}>
          New picture
        </button>
        <span class="due muted" role="status">
          {pictureVersion > 0 && pictureDue && (
            <>
              Due at <Time time={pictureDue} />, to spare the page
            </>
          )}
        </span>
      </div>
      <Records
        history={history}
        problems={tab.problems}
        origin={/^https?:\/\/[^/]+/.exec(tab.url)?.[0] ?? ''}
      />
    </section>
  );
}

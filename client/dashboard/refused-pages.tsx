import type { VNode } from 'preact';
import type { RefusedPage } from '../../shared/dashboard.js';
import { Time } from './parts.js';

/** The pages that have lately tried to join and could not, each with the cause. */
export function RefusedPages({ pages }: { pages: RefusedPage[] }): VNode {
  return (
    <div aria-live="polite">
      {pages.length > 0 && (
        <details class="refused" open>
          <summary>Pages that could not join ({pages.length})</summary>
          <ul tabIndex={0} aria-label="Causes">
            {pages.map(({ page, device, time, cause }, index) => (
              <li key={index}>
                <p>
                  <strong>{page || 'Unknown page'}</strong>{' '}
                  <span class="muted" aria-live="off">
                    {device} · last at <Time time={time} />
                  </span>
                </p>
                <p class="cause">{cause}</p>
              </li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}

// The hub, and how a change reaches everybody who is looking at it.

import { browser, createHub, ui, type Session } from 'tabwire';
import type { User } from '../data/users.js';
import type { Fragment } from '../web/render.js';
import { renderView, type View } from '../web/views.js';

declare module 'tabwire' {
  interface SessionAuth {
    user: User;
  }
  interface SessionData {
    view?: View;
    /** The rendering that was started last. */
    rendering?: Promise<Fragment>;
  }
}

/** Admits only signed-in users. Fastify's hooks have run by then, so the request has its `user`. */
export const hub = createHub({ page: false, authorize: ({ user }) => user && { user } });

/** The group of the pages that list things from every warehouse. */
const OVERVIEWS = 'overviews';
const groupOf = (warehouseId: number): string => `warehouse ${warehouseId}`;

const paint = browser(({ html, css }: Fragment) => {
  const focused = document.activeElement?.id;
  ui.local.setHtml('#live-css', css);
  ui.local.setHtml('#live', html);
  document.getElementById('live')?.toggleAttribute('data-ready', true);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
});

async function refresh(session: Session): Promise<void> {
  const { data } = session;
  if (!data.view) return;
  const rendering = (data.rendering = renderView(data.view));
  const fragment = await rendering;
  // An older rendering that finishes late must not replace a newer one.
  if (data.rendering === rendering) session.send(paint, fragment);
}

/** Shows a view in a session, and keeps it up to date. */
export async function follow(session: Session, view: View): Promise<void> {
  session.data.view = view;
  await session.join(view.kind === 'warehouse' ? groupOf(view.id) : OVERVIEWS);
  await refresh(session);
}

/** Renders again for everybody who sees one of these warehouses, each in their own sort order. */
export async function announce(...warehouseIds: number[]): Promise<void> {
  const groups = new Set([OVERVIEWS, ...warehouseIds.map(groupOf)]);
  const members = await Promise.all([...groups].map((group) => hub.findSessions({ group })));
  await Promise.all(members.flat().map(refresh));
}

/** Sends a tab to the login, and ends its session whether or not it goes. */
export async function dismiss(session: Session): Promise<void> {
  session.send(() => location.assign('/login'));
  await session.close();
}

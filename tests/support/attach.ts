import { connect, type ConnectOptions, type HubOptions } from 'tabwire';
import type { Rig } from './rig.js';

export const SECRET = 'a control secret ✓';

/** A hub with control, and a connection to it. */
export async function attach(rig: Rig, options: HubOptions = {}, more: Partial<ConnectOptions> = {}) {
  const hub = await rig.hub({ control: { secret: SECRET }, ...options });
  const remote = await connect(hub.url, { secret: SECRET, logger: rig.logger, ...more });
  rig.after(() => remote.close());
  return { hub, remote };
}

/** The same, with one tab: `local` is its session at the hub, and `session` at the attached end. */
export async function attachToTab(rig: Rig, options: HubOptions = {}, more: Partial<ConnectOptions> = {}) {
  const { hub, remote } = await attach(rig, options, more);
  const { page, session: local } = await rig.open(hub);
  return { hub, remote, page, local, session: await remote.waitForSession({ id: local.id }) };
}

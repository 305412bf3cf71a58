import { Admission } from '../http/admission.js';
import type { Hub } from '../hub/types.js';
import { Log } from '../util/log.js';
import { checkHubOptions } from '../hub/options.js';

/**
 * On loopback a hub with no token would refuse the snippet on every real site, and one with a token would refuse
 * the bare address. So the CLI's hub has one, and presents it on behalf of whatever a hub with no options admits.
 */
export function admitLocalPages(hub: Hub, token: string): void {
  const byDefault = new Admission(checkHubOptions({}), new Log(false));

  hub.app.addHook('onRequest', async (request) => {
    const { url } = request;
    if (!/^\/(ws)?(\?|$)/.test(url) || !(await byDefault.admit(request))) return;
    request.raw.url = `${url}${url.includes('?') ? '&' : '?'}token=${token}`;
  });
}

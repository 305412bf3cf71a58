import { Admission } from '../http/admission.js';
import type { Hub } from '../hub/types.js';
import { Log } from '../util/log.js';
import { checkHubOptions } from '../hub/options.js';
import { tokenQuery } from '../discovery/token.js';

/**
 * Lets local pages join without the token. The CLI's hub needs a token to admit pages of other sites, but its plain URL
 * should work too. So this adds the token to each request that a hub with default options would admit.
 */
export function admitLocalPages(hub: Hub, token: string): void {
  const defaultAdmission = new Admission(checkHubOptions({}), new Log(false));

  hub.app.addHook('onRequest', async (request) => {
    const { url } = request;
    if (!/^\/(ws|j)?(\?|$)/.test(url) || !(await defaultAdmission.admit(request))) return;
    request.raw.url = `${url}${url.includes('?') ? '&' : '?'}${tokenQuery(token)}`;
  });
}

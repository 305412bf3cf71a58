import { withSession, type Session } from 'tabwire';
import { test as base, type Rig } from '../support/rig.js';
import { Person } from './person.js';

/** Opens a tab on a page of the test's own, which is given the agent's tag. */
export async function openPage(rig: Rig, body: string, headers = {}) {
  const hub = await rig.hub();
  const head = `<title>Test</title><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">`;
  const html = `<!doctype html><html lang="en">${head}<script nonce="n0nce" src="${hub.url}/j"></script><body>${body}`;
  const { page, session } = await rig.open(hub, await rig.site(html, headers));
  return { hub, page, session, person: new Person(page), inTab: scopeOf(session) };
}

function scopeOf(session: Session) {
  return <T>(work: () => T): T => withSession(session, work);
}

/** The rig's `test`, with a `person` at the tab, and `inTab` to run bare calls there. */
export const test = base.extend<{ person: Person; inTab: ReturnType<typeof scopeOf> }>({
  person: ({ page }, use) => use(new Person(page)),
  inTab: ({ session }, use) => use(scopeOf(session)),
});

// The exports that the REPL also has in scope.

export { PublicError, TabwireError } from '../shared/errors.js';
export { browser, browserValue } from './functions/browser.js';
export { currentSession, remoteExec, withSession } from './functions/scope.js';
export { server } from './functions/server.js';
export { createHub } from './hub.js';
export { ui } from './kit/ui.js';
export { connect } from './relay/connect.js';
export { BroadcastError } from './sessions/broadcast.js';

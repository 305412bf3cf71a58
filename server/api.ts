// The exports that the REPL also has in scope.

export { PublicError, TabwireError } from '../shared/errors.js';
export { browser, browserValue } from './code/browser.js';
export { currentSession, remoteExec, withSession } from './code/scope.js';
export { server } from './code/server.js';
export { createHub } from './hub/local-hub.js';
export { ui } from './kit/ui.js';
export { connect } from './hub/connect.js';
export { BroadcastError } from './sessions/broadcast.js';

// The build puts this first in each module that does not run wherever the agent does, so that it fails whole and early.

import { MODULE_FLOOR, describeFloor } from '../../shared/browsers.js';

// These were the last of the features that modules need to arrive in Chrome, in Safari and in Firefox. A user agent
// string would not do, since a browser that emulates a phone claims to be an old one.
const isRecent = 'reason' in AbortSignal.prototype && 'adoptedStyleSheets' in document && 'findLast' in [];

if (!isRecent) throw new Error(`This feature needs at least ${describeFloor(MODULE_FLOOR)}`);

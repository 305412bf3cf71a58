// The quick tier runs these from an attached process, and the slow tier through a cluster.

import type { RouteTests } from '../../../support/routes.js';
import { calls } from './calls.js';
import { dialogs } from './dialogs.js';
import { directory } from './directory.js';
import { nativeDialogs } from './native-dialogs.js';
import { pictures } from './pictures.js';

export const anyRoute: RouteTests = (test) => {
  for (const define of [calls, dialogs, directory, nativeDialogs, pictures]) define(test);
};

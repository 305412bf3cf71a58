// Vite 3 is the oldest that runs under another name in node_modules, which Vite 2 does not.

import { testDevServer } from '../../server/vite/dev-server.js';
import { packagePath } from '../packages.js';

testDevServer(packagePath('vite-oldest'));

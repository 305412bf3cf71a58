// Libraries that replace or freeze built-ins.

import { buildSync } from 'esbuild';
import { testBesideScripts } from '../../client/beside-scripts.js';
import { library } from '../packages.js';

const fakeTimers = buildSync({
  absWorkingDir: import.meta.dirname,
  entryPoints: ['@sinonjs/fake-timers'],
  bundle: true,
  globalName: 'FakeTimers',
  external: ['timers', 'timers/promises', 'util'],
  write: false,
}).outputFiles[0]!.text;

testBesideScripts({
  SES: `${library('ses/dist/ses.umd.js')};lockdown()`,
  'fake timers': `${fakeTimers};FakeTimers.install()`,
  'Prototype.js': library('prototype-js-core/prototype.js'),
  MooTools: library('mootools/lib/mootools-core-1.5.2-server.js'),
  'core-js': library('core-js-bundle/minified.js'),
  'zone.js': library('zone.js/bundles/zone.umd.js'),
  Sugar: `${library('sugar/dist/sugar.js')};Sugar.extend()`,
});

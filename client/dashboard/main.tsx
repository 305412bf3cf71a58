// The dashboard's page. With `?inspect=<tab id>` it shows DevTools on that tab.

import { render } from 'preact';
import { InspectView } from './inspect-view.js';
import { Overview } from './overview.js';

const inspected = new URLSearchParams(location.search).get('inspect');
render(inspected ? <InspectView tabId={inspected} /> : <Overview />, document.body);

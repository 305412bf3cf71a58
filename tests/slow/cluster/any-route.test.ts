import { anyRoute } from '../../server/relay/any-route/index.js';
import { overCluster } from '../../support/routes.js';

overCluster(anyRoute);

import { overAttachment } from '../../support/routes.js';
import { anyRoute } from './any-route/index.js';

overAttachment(anyRoute);

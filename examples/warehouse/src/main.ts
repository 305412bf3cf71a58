import { randomBytes } from 'node:crypto';
import formbody from '@fastify/formbody';
import staticFiles from '@fastify/static';
import Fastify from 'fastify';
import { seedIfEmpty } from './data/seed.js';
import { boot } from './live/boot.js';
import { hub } from './live/hub.js';
import { appPath, dataFolder } from './settings.js';
import { addLogin } from './web/login.js';
import { pages } from './web/pages.js';
import { sendError, sendNotFound } from './web/problems.js';

const { DEMO_PASSWORD, PORT = 3000 } = process.env;
const password = DEMO_PASSWORD ?? randomBytes(9).toString('base64url');
if (await seedIfEmpty(password))
  console.log(`Sign in as clerk or manager. Password: ${DEMO_PASSWORD ? '$DEMO_PASSWORD' : password}`);
else console.log(`The password was set on the first run. To start afresh, delete ${dataFolder}`);

const app = Fastify({
  logger: { transport: { target: '@fastify/one-line-logger' } },
  // Otherwise Ctrl+C would wait for the spare connections that a browser opens. This also cuts requests in flight.
  forceCloseConnections: true,
  routerOptions: { ignoreTrailingSlash: true },
  frameworkErrors: (error, request, reply) => void sendError(error, request, reply),
});
app.setErrorHandler(sendError).setNotFoundHandler(sendNotFound);
await app.register(formbody);
await app.register(staticFiles, { root: appPath('public'), prefix: '/static/' });
await addLogin(app);
await app.register(pages);

hub.addToBoot(boot);
await app.register(hub.plugin, { prefix: '/live' });

await app.listen({ port: Number(PORT), host: '127.0.0.1' });
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void app.close());

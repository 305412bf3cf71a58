import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import csrfProtection from '@fastify/csrf-protection';
import secureSession from '@fastify/secure-session';
import type { FastifyError, FastifyInstance } from 'fastify';
import { z } from 'zod';
import { checkPassword, stillSignedIn, voidCookies, type User } from '../data/users.js';
import { dismiss, hub } from '../live/hub.js';
import { dataFolder } from '../settings.js';
import { sendPage } from './render.js';

declare module 'fastify' {
  interface FastifyRequest {
    user: User | undefined;
  }
}

declare module '@fastify/secure-session' {
  interface SessionData {
    user: User | undefined;
  }
}

const credentials = z.object({ name: z.string().trim().catch(''), password: z.string().catch('') });

/** Made on the first run and then kept, so that a restart signs nobody out. */
function cookieKey(): Buffer {
  const path = join(dataFolder, 'cookie.key');
  if (!existsSync(path)) writeFileSync(path, randomBytes(32), { mode: 0o600 });
  return readFileSync(path);
}

/** Adds signing in and out, and sets `request.user` on every later route, the hub's socket included. */
export async function addLogin(app: FastifyInstance): Promise<void> {
  await app.register(secureSession, {
    key: cookieKey(),
    cookieName: 'warehouse',
    cookie: { path: '/', httpOnly: true, sameSite: 'lax', secure: 'auto' },
  });
  await app.register(csrfProtection, { sessionPlugin: '@fastify/secure-session' });
  const guarded = { preHandler: app.csrfProtection.bind(app) };
  app.setErrorHandler<Partial<FastifyError>>((error, _request, reply) =>
    error.code?.startsWith('FST_CSRF')
      ? sendPage(reply.code(403), 'expired', { title: 'Expired' })
      : reply.send(error),
  );

  app.decorateRequest('user');
  app.addHook('onRequest', async (request) => {
    request.user = await stillSignedIn(request.session.get('user'));
  });

  app.get('/login', (request, reply) =>
    request.user ? reply.redirect('/') : sendPage(reply, 'login', { title: 'Sign in' }),
  );

  app.post('/login', guarded, async (request, reply) => {
    const { name, password } = credentials.parse(request.body ?? {});
    const user = await checkPassword(name, password);
    if (!user) return sendPage(reply.code(401), 'login', { title: 'Sign in', name, failed: true });

    request.session.regenerate();
    request.session.set('user', user);
    return reply.redirect('/', 303);
  });

  app.post('/logout', guarded, async ({ user, session }, reply) => {
    if (user) {
      await voidCookies(user);
      await Promise.all(
        hub
          .sessions()
          .filter(({ auth }) => auth?.user.id === user.id)
          .map(dismiss),
      );
    }
    // The CSRF secret stays, since this browser's other tabs are loading the login form with it.
    session.set('user', undefined);
    return reply.redirect('/login', 303);
  });
}

import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import csrfProtection from '@fastify/csrf-protection';
import secureSession from '@fastify/secure-session';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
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
    /** The address that sent this browser to the login. */
    next: string;
  }
}

/** A path on this site that fits in the cookie. To a browser, `//` and `/\` start the address of another site. */
const nextRule = z
  .string()
  .max(2000)
  .regex(/^\/(?![/\\])[!-~]*$/)
  .catch('/');

const loginRule = z.object({
  name: z.string().trim().toLowerCase().catch(''),
  password: z.string().catch(''),
  next: nextRule,
});

/** A hook that sends a stranger to the login, which leads back here. */
export async function requireUser(request: FastifyRequest, reply: FastifyReply): Promise<void> {
  if (request.user) return;
  request.session.set('next', nextRule.parse(request.url));
  await reply.redirect('/login');
}

/** After a double click, or with the form in two tabs, the first sign-in has made the second one's token invalid. */
async function skipIfSignedIn(request: FastifyRequest, reply: FastifyReply): Promise<void> {
  const { name, next } = loginRule.parse({ ...(request.body as object) });
  if (request.user?.name === name) await reply.redirect(next, 303);
}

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

  app.decorateRequest('user');
  app.addHook('onRequest', async (request) => {
    request.user = await stillSignedIn(request.session.get('user'));
  });

  app.get('/login', (request, reply) =>
    request.user
      ? reply.redirect('/')
      : sendPage(reply, 'login', { title: 'Sign in', next: request.session.get('next') }),
  );

  app.post('/login', { ...guarded, preValidation: skipIfSignedIn }, async (request, reply) => {
    const { name, password, next } = loginRule.parse({ ...(request.body as object) });
    const user = await checkPassword(name, password);
    if (!user) return sendPage(reply.code(401), 'login', { title: 'Sign in', name, next, failed: true });

    request.session.regenerate();
    request.session.set('user', user);
    return reply.redirect(next, 303);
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

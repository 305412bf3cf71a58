import type { FastifyPluginCallback, FastifyReply } from 'fastify';
import { warehouseStore } from '../data/store.js';
import { requireUser } from './login.js';
import { sendPage } from './render.js';
import { renderView, viewRule } from './views.js';

/** The pages behind the login. */
export const pages: FastifyPluginCallback = (app, _options, done) => {
  app.addHook('onRequest', requireUser);

  app.get('/', (_request, reply) => reply.redirect('/warehouses'));

  app.get('/warehouses', (_request, reply) => sendView(reply, 'Warehouses', { kind: 'warehouses' }));

  app.get<{ Params: { id: string } }>('/warehouses/:id(^\\d{1,9}$)', async (request, reply) => {
    const id = Number(request.params.id);
    const warehouse = await warehouseStore.find(id);
    return sendView(reply.code(warehouse ? 200 : 404), warehouse?.name ?? 'Not found', {
      kind: 'warehouse',
      id,
    });
  });

  app.get('/boxes', (_request, reply) => sendView(reply, 'Boxes', { kind: 'boxes', shelf: '' }));

  app.get<{ Params: { '*': string } }>('/boxes/*', (request, reply) => {
    const shelf = request.params['*'].replace(/\/$/, '').toUpperCase();
    return sendView(reply, 'Boxes', { kind: 'boxes', shelf });
  });

  done();
};

async function sendView(reply: FastifyReply, title: string, subject: object): Promise<FastifyReply> {
  const view = viewRule.parse({ ...(reply.request.query as object), ...subject });
  return sendPage(reply, 'live', { title, view }, await renderView(view));
}

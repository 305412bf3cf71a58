// A small shop for main.ts to drive: plain forms that post, on pages that have the hub's script tag. It has a
// carousel that only a finger moves, a payment frame without the tag, and a `confirm()`.

import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';

type Fields = Partial<Record<string, string>>;

const escapeHtml = (text = ''): string => text.replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** Each page passes the tab's label and token on to the next, in the query. */
function queryOf(request: FastifyRequest, more: Record<string, string> = {}): string {
  const { label = '', token = '' } = request.query as Fields;
  const entries = Object.entries({ label, token, ...more }).filter(([, value]) => value);
  return new URLSearchParams(entries).toString();
}

function sendPage(reply: FastifyReply, title: string, body: string): FastifyReply {
  const { label } = reply.request.query as Fields;
  const labelAttribute = typeof label === 'string' ? ` data-label="${escapeHtml(label)}"` : '';
  return reply.type('text/html; charset=utf-8').send(`<!doctype html><html lang="en"><title>${title}</title>
    <meta name="viewport" content="width=device-width">
    <script src="/j?${queryOf(reply.request)}"${labelAttribute}></script>
    <style>body { font: 1.1rem system-ui; max-width: 24rem; margin: 2rem auto; padding: 0 1rem }
      label { display: block; margin: 1rem 0 } input, select, button { font: inherit }
      iframe { width: 100%; height: 5rem; border: 1px solid #888; box-sizing: border-box }</style>
    <h1>${title}</h1>${body}`);
}

/** A form that also posts what the earlier pages have collected. */
function form(request: FastifyRequest, action: string, controls: string): string {
  const earlier = Object.entries((request.body ?? {}) as Fields).map(
    ([name, value]) => `<input type="hidden" name="${escapeHtml(name)}" value="${escapeHtml(value)}">`,
  );
  return `<form method="post" action="${action}?${queryOf(request)}">${earlier.join('')}${controls}</form>`;
}

const CART = `<section aria-label="Teas" style="padding: 2rem 1rem; background: #e8f0e4; touch-action: pan-y">
    <h2>100 g of <span id="shown">black tea</span></h2><p>Swipe for another tea.</p>
  </section>
  <input type="hidden" name="tea" value="black tea">
  <script>
    const teas = ['black tea', 'green tea', 'mint tea'];
    const { tea } = document.forms[0];
    const carousel = document.querySelector('section');
    let startX = 0;
    carousel.addEventListener('touchstart', ({ touches }) => (startX = touches[0].clientX));
    carousel.addEventListener('touchend', ({ changedTouches }) => {
      const distance = startX - changedTouches[0].clientX;
      const next = teas[teas.indexOf(tea.value) + Math.sign(distance)];
      if (next && Math.abs(distance) > 50) tea.value = document.getElementById('shown').textContent = next;
    });
  </script>
  <label>Quantity <input name="quantity" type="number" min="1" value="1" required></label>
  <button>Check out</button>`;

const DELIVERY = `<label>Email <input name="email" type="email" required></label>
  <label>Delivery <select name="delivery"><option>Standard<option>Express</select></label>
  <button>Continue</button>`;

const PAYMENT = `<iframe id="card" title="Card" src="/card"></iframe>
  <label><input type="checkbox" required> I accept the terms</label>
  <button>Pay</button>
  <script>
    document.forms[0].onsubmit = () =>
      frames[0].document.forms[0].reportValidity() && confirm('Place the order and pay?');
  </script>`;

const CARD = `<!doctype html><html lang="en"><title>Card</title>
  <style>body { font: 1.1rem system-ui } input { display: block; font: inherit }</style>
  <form onsubmit="return false">
    <label>Card number <input inputmode="numeric" pattern="\\d{16}" required></label>
  </form>`;

export function addShop(app: FastifyInstance): void {
  const orders: string[] = [];

  app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_, body, done) => {
    done(null, Object.fromEntries(new URLSearchParams(body as string)));
  });
  app.get('/', (request, reply) => sendPage(reply, 'Cart', form(request, '/delivery', CART)));
  app.post('/delivery', (request, reply) => sendPage(reply, 'Delivery', form(request, '/payment', DELIVERY)));
  app.post('/payment', (request, reply) => sendPage(reply, 'Payment', form(request, '/orders', PAYMENT)));

  app.get('/card', (_, reply) => reply.type('text/html; charset=utf-8').send(CARD));

  app.post('/orders', (request, reply) => {
    const { quantity = '', tea = '', email = '', delivery = '' } = (request.body ?? {}) as Fields;
    orders.push(`Order ${orders.length + 1}: ${quantity} x ${tea} for ${email}, ${delivery}`);
    return reply.redirect(`/thanks?${queryOf(request, { order: String(orders.length) })}`, 303);
  });
  app.get('/thanks', (request, reply) => {
    const receipt = orders[Number((request.query as Fields).order) - 1] ?? 'There is no such order.';
    const back = `<a href="/?${queryOf(request)}">Back to the shop</a>`;
    return sendPage(reply, 'Thank you', `<p role="status">${escapeHtml(receipt)}</p>${back}`);
  });
}

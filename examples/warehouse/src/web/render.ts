// Liquid makes the HTML, and UnoCSS the CSS that this HTML needs.

import { createGenerator } from '@unocss/core';
import { presetWind3 } from '@unocss/preset-wind3';
import type { FastifyReply } from 'fastify';
import { Liquid } from 'liquidjs';
import { appPath } from '../settings.js';

/** A piece of a page, with the utility classes that it uses. */
export interface Fragment {
  html: string;
  css: string;
}

const liquid = new Liquid({
  root: appPath('templates'),
  extname: '.liquid',
  outputEscape: 'escape',
  strictFilters: true,
  cache: true,
});

const kilograms = new Intl.NumberFormat('en', { maximumFractionDigits: 3 });
liquid.registerFilter('weight', (grams: number) =>
  grams < 1000 ? `${grams} g` : `${kilograms.format(grams / 1000)} kg`,
);

const uno = await createGenerator({
  presets: [presetWind3({ preflight: 'on-demand' })],
  shortcuts: {
    card: 'bg-white rounded-xl border border-slate-200 shadow-sm',
    button: 'px-3.5 py-2 rounded-lg text-sm font-600 border',
    primary: 'button border-teal-700 bg-teal-700 text-white hover:bg-teal-800',
    secondary: 'button border-slate-300 bg-white hover:bg-slate-100',
    link: 'text-teal-700 hover:underline',
    cell: 'px-1.5 py-3 first:pl-4 last:pr-4 sm:px-4',
  },
});

/** Only class attributes are read, so that a box named "hidden" makes no rule. */
async function cssFor(html: string, scope = ''): Promise<string> {
  const classes = [...html.matchAll(/ class="([^"]*)"/g)].flatMap(([, list = '']) => list.split(/\s+/));
  return (await uno.generate(new Set(classes), { scope, minify: true })).css;
}

/** Renders a template of fragments/. Its rules are scoped, so they cannot upset the order of the layout's. */
export async function renderFragment(name: string, values: object): Promise<Fragment> {
  const html = String(await liquid.renderFile(`fragments/${name}`, values));
  return { html, css: await cssFor(html, '#live') };
}

/** Answers with a whole page, which has a fragment in it if it is live. */
export async function sendPage(
  reply: FastifyReply,
  name: string,
  values: object,
  fragment?: Fragment,
): Promise<FastifyReply> {
  // Only a page with a form asks for the token. A request that was too malformed to be routed could not make one.
  const scope = { ...values, user: reply.request.user, csrf: () => reply.generateCsrf() };
  // The frame is rendered once without the fragment, to learn which classes are its own.
  const css = await cssFor(String(await liquid.renderFile(name, scope)));
  return reply
    .type('text/html; charset=utf-8')
    .header('cache-control', 'no-store')
    .send(await liquid.renderFile(name, { ...scope, css, fragment }));
}

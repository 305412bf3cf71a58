// Libraries that wrap the same functions as the recorder.

import { describe, expect } from 'vitest';
import { expectRecords, openTagged, summaries, type Routes } from '../../records/fixtures.js';
import { bundle } from '../../support/bundle.js';
import { test, type Rig } from '../../support/rig.js';
import { library } from '../packages.js';

describe.for(['before', 'after'])('a library that loads %s the tag', (order) => {
  const openWith = (rig: Rig, source: string, body: string, routes: Routes = {}) => {
    const script = '<script src="/library.js"></script>';
    const html = (tag: string) =>
      `${order === 'before' ? script + tag : tag + script}<script>${body}</script>`;
    return openTagged(rig, html, { '/library.js': source, ...routes });
  };

  test('Sentry gets its breadcrumbs and its error, and so do the records', async ({ rig }) => {
    const source = bundle(
      `import { init } from '@sentry/browser';
      window.reported = new Promise((resolve) => init({
        dsn: 'http://key@' + location.host + '/1',
        beforeSend: (event) => (resolve(event), null),
      }));`,
      import.meta.dirname,
    );
    const body = `async function act() {
      console.warn('careful');
      await fetch('/status/500');
      setTimeout(() => { throw new Error('boom') });
      const { exception, breadcrumbs } = await reported;
      return [exception.values[0].value, ...breadcrumbs.map(({ message, data }) => message ?? data.status_code)];
    }`;
    const { tab } = await openWith(rig, source, body);
    expect(await tab.run('act()')).toEqual(['boom', 'careful', 500]);
    await expectRecords(tab, 'error').toEqual(['Error: boom']);
    expect(await summaries(tab, 'console')).toEqual(['warn careful']);
    expect((await summaries(tab, 'request')).filter((line) => line.includes('/status'))).toEqual([
      'GET /status/500 fetch 500',
    ]);
  });

  test('zone.js keeps its zone, and recording starts no task in it', async ({ rig }) => {
    const body = `function act() {
      const tasks = [];
      const zone = Zone.current.fork({
        name: 'app',
        onScheduleTask: (delegate, _, target, task) => (tasks.push(task.source), delegate.scheduleTask(target, task)),
      });
      zone.run(() => console.log('in the zone'));
      const afterLog = [...tasks];
      return new Promise((resolve) => zone.run(() => fetch('/status/200').then(() => {
        const xhr = new XMLHttpRequest();
        xhr.open('GET', '/status/201');
        xhr.onload = () => resolve({ afterLog, zone: Zone.current.name, timers: tasks.filter((source) => /^set/.test(source)) });
        xhr.send();
      })));
    }`;
    const { tab } = await openWith(rig, library('zone.js/bundles/zone.umd.js'), body);
    expect(await tab.run('act()')).toEqual({ afterLog: [], zone: 'app', timers: [] });
    expect((await summaries(tab)).filter((line) => !line.includes('library'))).toEqual([
      'to /',
      'log in the zone',
      'GET /status/200 fetch 200',
      'GET /status/201 xhr 201',
    ]);
  });

  test('MSW answers what it mocks, and passes on the rest', async ({ rig }) => {
    const source = bundle(
      `import { http, HttpResponse } from 'msw';
      import { setupWorker } from 'msw/browser';
      // Without service workers, as on a plain LAN address, it wraps fetch and XHR.
      delete Navigator.prototype.serviceWorker;
      window.started = setupWorker(http.get('/mocked', () => HttpResponse.text('mock', { status: 418 })))
        .start({ quiet: true, onUnhandledRequest: 'bypass' });`,
      import.meta.dirname,
    );
    const body = `async function act() {
      await started;
      const texts = [];
      for (const path of ['/mocked', '/status/500']) {
        texts.push(await (await fetch(path)).text());
        const xhr = new XMLHttpRequest();
        xhr.open('GET', path);
        await new Promise((resolve) => { xhr.onloadend = resolve; xhr.send(); });
        texts.push(xhr.responseText);
      }
      return texts;
    }`;
    const { tab } = await openWith(rig, source, body);
    expect(await tab.run('act()')).toEqual(['mock', 'mock', 'the body', 'the body']);
    expect((await summaries(tab, 'request')).filter((line) => line.includes('/status'))).toEqual([
      'GET /status/500 fetch 500',
      'GET /status/500 xhr 500',
    ]);
  });

  test('SES may lock the page down', async ({ rig }) => {
    const { hub, tab, session } = await openWith(rig, `${library('ses/dist/ses.umd.js')};lockdown()`, '');
    expect(await tab.run('fetch("/status/500").then(({ status }) => status)')).toBe(500);
    await tab.run('console.log("locked")');
    expect(await summaries(tab)).toContain('GET /status/500 fetch 500');
    expect(hub.sessions()).toEqual([session]);
    expect(rig.logs).toEqual([]);
  });
});

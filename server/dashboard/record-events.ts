// Turns a tab's records into events of the DevTools protocol.

import { randomUUID } from 'node:crypto';
import { CONTEXT_ID, FRAME_ID } from '../../shared/devtools.js';
import { describeRecord, severityOf } from '../records/describe.js';
import type { TabRecord } from '../types/records.js';
import type { Message } from './inspected-page.js';

type RequestRecord = Extract<TabRecord, { type: 'request' }>;

const RESOURCE_TYPES: Record<RequestRecord['kind'], string> = {
  fetch: 'Fetch',
  xhr: 'XHR',
  script: 'Script',
  style: 'Stylesheet',
  image: 'Image',
  other: 'Other',
};

/** The line that a record has in the Console panel. As in a browser, a request has one only if it has failed. */
export function consoleEvents(record: TabRecord): Message[] {
  const severity = severityOf(record);
  if (record.type === 'navigation' || (record.type === 'request' && severity === 'info')) return [];

  const text = record.type === 'console' ? record.text : describeRecord(record);
  const isPlain = record.type === 'console' && severity === 'info';
  const params = {
    type: isPlain ? record.level : severity,
    // The text is not the format string, so that `%c` in it stays text.
    args: ['%s', text].map((value) => ({
      type: 'string',
      value,
    })),
    executionContextId: CONTEXT_ID,
    timestamp: record.time,
  };
  return [{ method: 'Runtime.consoleAPICalled', params }];
}

/** The row that a request has in the Network panel. It has no headers and no body, since records keep none. */
export function networkEvents(record: RequestRecord): Message[] {
  const { url, method = 'GET', status, failure, duration = 0, time } = record;
  const start = (time - duration) / 1000;
  const common = { requestId: randomUUID(), type: RESOURCE_TYPES[record.kind], timestamp: time / 1000 };
  const event = (name: string, params: object): Message => ({
    method: `Network.${name}`,
    params: { ...common, ...params },
  });

  const sent = event('requestWillBeSent', {
    request: { url, method, headers: {} },
    frameId: FRAME_ID,
    initiator: { type: 'other' },
    timestamp: start,
    wallTime: start,
  });
  if (failure !== undefined)
    return [sent, event('loadingFailed', { errorText: failure, canceled: failure === 'aborted' })];
  const response = { url, status: status ?? 0, statusText: '', headers: {}, mimeType: '' };
  return [sent, event('responseReceived', { response }), event('loadingFinished', { encodedDataLength: 0 })];
}

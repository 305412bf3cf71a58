import { hasFailed } from '../../shared/requests.js';
import type { TabRecord } from '../types/records.js';
import { withoutInternalFrames } from '../util/stack-frames.js';

/** The types of record that can be a problem. */
export const PROBLEM_TYPES = ['error', 'request'] as const;

/** A problem is an uncaught error or a failed request. A request that the page itself aborted has not failed. */
export function isProblem(record: TabRecord): boolean {
  return record.type === 'error' || (record.type === 'request' && hasFailed(record.status, record.failure));
}

/** Whether a record is that of a `fetch` whose body broke off. Listeners have heard an earlier record of that request. */
export function isCutBody(record: TabRecord): boolean {
  return record.type === 'request' && record.kind === 'fetch' && Boolean(record.status && record.failure);
}

/** The level at which a browser's console would show a record. Problems and `console.error` calls are errors. */
export function severityOf(record: TabRecord): 'info' | 'warning' | 'error' {
  if (record.type !== 'console') return isProblem(record) ? 'error' : 'info';
  return record.level === 'error' ? 'error' : record.level === 'warn' ? 'warning' : 'info';
}

/** A record in words. The text is still the tab's own, so it has to be escaped before it is printed. */
export function describeRecord(record: TabRecord): string {
  switch (record.type) {
    case 'console':
      return record.level === 'log' ? record.text : `${record.level}: ${record.text}`;
    case 'error':
      // Nothing is thrown for a violation.
      return (
        (record.name === 'SecurityPolicyViolation' ? '' : 'Uncaught ') + withoutInternalFrames(record.stack)
      );
    case 'navigation':
      return `Navigated to ${record.url}`;
    case 'request': {
      const { method, url, kind, status, duration, failure, pending } = record;
      const details = duration === undefined ? kind : `${kind}, ${duration} ms`;
      return [method, url, status, failure, pending && 'pending', `(${details})`].filter(Boolean).join(' ');
    }
  }
}

// Formats a tab's records for a terminal.

import { isFailedRequest } from '../sessions/history.js';
import type { TabRecord } from '../types/records.js';
import { printable } from '../util/printable.js';
import { dim, labelled, withoutInternalFrames, type Style } from './format.js';

/** Whether a record is an uncaught error or a failed request. */
export function isProblem(record: TabRecord): boolean {
  return record.type === 'error' || isFailedRequest(record);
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
      const { method, url, kind, status, duration, failure } = record;
      const details = duration === undefined ? kind : `${kind}, ${duration} ms`;
      return [method, url, status, failure, `(${details})`].filter(Boolean).join(' ');
    }
  }
}

/** A record after its local time, and under a tab's name if one is given. It is safe to print. */
export function formatRecord(record: TabRecord, style: Style, name?: string): string {
  const time = new Date(record.time).toTimeString().slice(0, 8);
  // Further lines are indented, so that a tab cannot make one record look like several.
  const text = printable(describeRecord(record)).replaceAll('\n', `\n${' '.repeat(time.length + 1)}`);
  const line = `${dim(time, style)} ${text}`;
  return name === undefined ? line : labelled(name, line, style);
}

/** The line that says how many of a tab's records there was no room for. */
export function formatDropped(count: number, style: Style, name?: string): string {
  const line = dim(`… ${count} older ${count === 1 ? 'record was' : 'records were'} dropped`, style);
  return name === undefined ? line : labelled(name, line, style);
}

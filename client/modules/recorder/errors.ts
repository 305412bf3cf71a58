import type { Report, StopReporting } from '../../../shared/page-module.js';
import { isError, readText } from '../inspect.js';
import { cut, preview, stackFrames } from '../preview.js';
import { listen, stopAll } from '../wrappers/hooks.js';
import type { RequestLog } from './request-log.js';

/** Reports uncaught errors and unhandled rejections. */
export function watchErrors(report: (report: Report) => void): StopReporting {
  return stopAll([
    listen('error', (event) => {
      // An element that fails to load fires a plain event of the same name.
      if (typeof event.message !== 'string') return;
      // A syntax error and a thrown string have no stack, but the event says where they are.
      const place = frameAt(event.filename, event.lineno, event.colno);
      report(errorReport(event.error ?? event.message, place));
    }),
    listen('unhandledrejection', (event) => report(errorReport(event.reason, ''))),
  ]);
}

/** Reports violations of the page's Content Security Policy, other than those that tabwire causes. */
export function watchViolations(report: (report: Report) => void, requests: RequestLog): StopReporting {
  return listen('securitypolicyviolation', (event) => {
    const { blockedURI, sourceFile, effectiveDirective } = event;
    // The agent finds out whether it may compile text by trying it.
    const isProbe = /^(eval|trusted-types-sink|)$/.test(blockedURI) && requests.isOwn(sourceFile);
    if (isProbe || requests.isOwn(blockedURI)) return;

    const verb = event.disposition === 'report' ? 'would block' : 'blocked';
    const message = `${effectiveDirective} ${verb} ${blockedURI === 'inline' ? 'inline code' : blockedURI}`;
    const place = frameAt(sourceFile, event.lineNumber, event.columnNumber);
    report(['violation', 'SecurityPolicyViolation', cut(message), place]);
  });
}

function errorReport(thrown: unknown, fallbackFrame: string): Report {
  if (!isError(thrown)) return ['pageerror', 'Error', preview(thrown), fallbackFrame];
  const name = cut(readText(thrown, 'name') ?? 'Error');
  // Without a message that can be read, its fields may say what went wrong.
  const message = cut(readText(thrown, 'message') ?? preview(thrown));
  return ['pageerror', name, message, cut(stackFrames(thrown).join('') || fallbackFrame)];
}

function frameAt(url: string, line: number, column: number): string {
  return url && line ? `\n    at ${cut(url, 900)}:${line}:${column}` : '';
}

import { inspect } from 'node:util';
import type { Attachment } from '../relay/attachment.js';
import type { SessionFilter } from '../types/sessions.js';
import { BaseHub } from './base-hub.js';
import type { RemoteHub } from './types.js';

/** Keeps a method out of the public API. */
const RESTRICT = Symbol('restrict');

/** Makes a hub from `connect` forget every tab that does not match, now and later. Call it before its first use. */
export function restrictTo(hub: RemoteHub, filter: SessionFilter): void {
  (hub as RemoteHub & Pick<AttachedHub, typeof RESTRICT>)[RESTRICT](filter);
}

/** What `connect` returns. Its directory mirrors the sessions of a hub in another process. */
export class AttachedHub extends BaseHub implements RemoteHub {
  readonly url: string;
  readonly closed: Promise<void>;

  readonly #attachment: Attachment;

  constructor(attachment: Attachment) {
    super(attachment.directory);
    this.url = attachment.url;
    this.closed = attachment.closed;
    this.#attachment = attachment;
  }

  close(): Promise<void> {
    return this.#attachment.close();
  }

  [RESTRICT](filter: SessionFilter): void {
    this.#attachment.restrictTo(filter);
  }

  [inspect.custom](): string {
    const state = this.#attachment.directory.detached
      ? 'closed'
      : `with ${this.sessions().length} session(s)`;
    return `[RemoteHub at ${this.url} ${state}]`;
  }
}

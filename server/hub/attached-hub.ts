import { inspect } from 'node:util';
import type { Attachment } from '../relay/attachment.js';
import { BaseHub } from './base-hub.js';
import type { RemoteHub } from './types.js';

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

  [inspect.custom](): string {
    const state = this.#attachment.directory.detached
      ? 'closed'
      : `with ${this.sessions().length} session(s)`;
    return `[RemoteHub at ${this.url} ${state}]`;
  }
}

import { serialize } from '../../shared/codec/serialize.js';
import { MessageBuilder, type Prelude } from '../../shared/peer/message-builder.js';
import type { Peer } from '../../shared/peer/peer.js';
import { Type, type CodeMessage, type WireLimits } from '../../shared/protocol.js';

/** The notes that go ahead of one message, and what the shipper is to remember once they have gone. */
export class Notes implements Prelude {
  readonly #peer: Peer;
  readonly #drafts: MessageBuilder[] = [];
  readonly #commits = new Map<object, () => void>();
  /** The draft of each note leads back here, for the notes that it calls for in turn. */
  static readonly #owners = new WeakMap<MessageBuilder, Notes>();

  constructor(peer: Peer) {
    this.#peer = peer;
  }

  /** The notes of the message that `draft` is, or is a note for. */
  static of(draft: MessageBuilder, peer: Peer): Notes {
    const known = Notes.#owners.get(draft) ?? draft.prelude;
    return known instanceof Notes ? known : (draft.prelude = new Notes(peer));
  }

  /** Has `commit` run if the notes are sent. Returns false if there is one for `subject` already. */
  once(subject: object, commit: () => void): boolean {
    if (this.#commits.has(subject)) return false;
    this.#commits.set(subject, commit);
    return true;
  }

  /** Adds a note, after those that it calls for. `root` is what error messages call it. */
  add(note: CodeMessage, root: string, limits: WireLimits = this.#peer.limits): void {
    const draft = new MessageBuilder(this.#peer);
    Notes.#owners.set(draft, this);
    try {
      draft.body = serialize(note, { limits, stacks: false, reference: draft.reference.bind(draft) }, root);
    } finally {
      this.#drafts.push(draft);
    }
  }

  send(sendMessage?: () => void): void {
    for (const draft of this.#drafts) draft.send(String(Type.Code));
    sendMessage?.();
    // Only now, since making room for these functions may unpin one that the message still needs.
    for (const commit of this.#commits.values()) commit();
  }

  discard(): void {
    for (const draft of this.#drafts) draft.discard();
  }
}

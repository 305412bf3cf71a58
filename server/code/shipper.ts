import type { Tagged } from '../../shared/codec/tags.js';
import type { MessageBuilder } from '../../shared/peer/message-builder.js';
import type { CallTarget } from '../../shared/peer/outgoing.js';
import type { Peer } from '../../shared/peer/peer.js';
import type { CodeMessage } from '../../shared/protocol.js';
import type { BrowserDefinition } from './marks.js';
import { KIT_SOURCE } from '../generated/kit.js';
import type { AnyFunction } from '../types/values.js';
import { linkedOf, scriptOf, type Script } from './linker.js';
import { Notes } from './notes.js';
import { Recent } from '../util/recent.js';

/** How code reaches a page whose policy forbids compiling text. */
export interface Publisher {
  readonly strict: boolean;
  /** Has the hub serve the module to this one session. */
  publish(module: Script): void;
}

/** How many functions, and how much source, a page is asked to keep. Older ones are sent again when needed. */
const MAX_PINNED = 500;
const MAX_PINNED_SOURCE = 4 << 20;

/** The shippers whose page has code, for `redefine` to reach. */
const active = new Set<Shipper>();
let kitModule: Script | undefined;

/** Knows which functions and variables one page has, and sends those that a message needs ahead of it. */
export class Shipper {
  readonly #peer: Peer;
  readonly #publisher: Publisher;
  readonly #pinned = new Recent<BrowserDefinition, number>(MAX_PINNED, MAX_PINNED_SOURCE);
  #variables: WeakMap<object, { id: number; sent: boolean }> | undefined;
  #lastVariableId = 0;
  #hasKit = false;

  constructor(peer: Peer, publisher: Publisher) {
    this.#peer = peer;
    this.#publisher = publisher;
  }

  /** The functions that the page holds, whether it was asked to or not. */
  get definitions(): BrowserDefinition[] {
    return this.#peer.exports.all('code') as BrowserDefinition[];
  }

  /** What a call of a function is to name: its id, or the step that sends the function first. */
  target(definition: BrowserDefinition): CallTarget {
    return this.#pinned.get(definition) ?? this.#ensure.bind(this, definition);
  }

  /** The id by which the page will know a function once `draft` is sent. */
  #ensure(definition: BrowserDefinition, draft: MessageBuilder): number {
    return this.#pinned.get(definition) ?? this.#define(definition, Notes.of(draft, this.#peer));
  }

  function(definition: BrowserDefinition, draft: MessageBuilder): Tagged {
    const id = draft.export('code', definition);
    this.#ensure(definition, draft);
    return ['$code', id];
  }

  variable(variable: { value?: unknown }, draft: MessageBuilder): Tagged {
    const variables = (this.#variables ??= new WeakMap());
    const state = variables.get(variable) ?? { id: ++this.#lastVariableId, sent: false };
    variables.set(variable, state);

    const { id } = state;
    const commit = (): void => {
      state.sent = true;
      this.#peer.imports.whenCollected(variable, this.#tell.bind(this, { kind: 'forget', id }));
    };
    const notes = Notes.of(draft, this.#peer);
    if (!state.sent && notes.once(variable, commit)) {
      notes.add({ kind: 'value', id, value: variable.value }, 'browserValue');
    }
    return ['$var', id];
  }

  kit(draft: MessageBuilder): Tagged {
    const module = (kitModule ??= scriptOf(KIT_SOURCE));
    const commit = (): void => {
      this.#hasKit = true;
      this.#publish(module);
    };
    const notes = Notes.of(draft, this.#peer);
    if (!this.#hasKit && notes.once(module, commit)) {
      // The kit is ours, and is not held to the user's limit.
      const limits = { ...draft.limits, messageBytes: Infinity };
      notes.add({ kind: 'kit', hash: module.hash, source: this.#inline(module) }, 'kit', limits);
    }
    return ['$kit', 0];
  }

  /** The notes that give the page the new body of a function, if the page has that function. */
  redefinition(definition: BrowserDefinition): Notes | undefined {
    if (!this.#peer.exports.idOf(definition)) return undefined;

    const notes = new Notes(this.#peer);
    try {
      this.#define(definition, notes);
      return notes;
    } catch (error) {
      notes.discard();
      throw error;
    }
  }

  /** Stops counting on the page to have any code. What it still uses stays there; the rest can be collected. */
  unpinAll(): void {
    this.#hasKit = false;
    for (const id of this.#pinned.clear()) this.#tell({ kind: 'unpin', id });
  }

  /** Has a function sent again on its next use. */
  unpin(definition: BrowserDefinition): void {
    const id = this.#pinned.get(definition);
    this.#pinned.delete(definition);
    if (id) this.#tell({ kind: 'unpin', id });
  }

  close(): void {
    this.#pinned.clear();
    active.delete(this);
  }

  #define(definition: BrowserDefinition, notes: Notes): number {
    const { module, links } = linkedOf(definition);
    const idOf = (): number => this.#peer.exports.idOf(definition) ?? 0;
    const commit = (): void => {
      active.add(this);
      this.#publish(module);
      for (const id of this.#pinned.set(definition, idOf(), module.source.length))
        this.#tell({ kind: 'unpin', id });
    };

    if (notes.once(definition, commit)) {
      const source = this.#inline(module);
      notes.add({ kind: 'define', target: definition, hash: module.hash, source, links }, 'function');
    }
    return idOf();
  }

  #inline(module: Script): string | null {
    return this.#publisher.strict ? null : module.source;
  }

  #publish(module: Script): void {
    if (this.#publisher.strict) this.#publisher.publish(module);
  }

  #tell(note: CodeMessage): void {
    const notes = new Notes(this.#peer);
    notes.add(note, 'note');
    notes.send();
  }
}

/** Gives a function a new body, here and in every page that has it. If that body cannot be sent, nothing changes. */
export function redefineEverywhere(definition: BrowserDefinition, body: AnyFunction): void {
  const before = { body: definition.body, linked: definition.linked };
  Object.assign(definition, { body, linked: undefined });

  const written: (Notes | undefined)[] = [];
  try {
    for (const shipper of active) written.push(shipper.redefinition(definition));
  } catch (error) {
    for (const notes of written) notes?.discard();
    Object.assign(definition, before);
    throw error;
  }
  for (const notes of written) notes?.send();
}

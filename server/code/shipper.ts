import { LRUCache } from 'lru-cache';
import type { Tagged } from '../../shared/codec/tags.js';
import { MessageBuilder } from '../../shared/peer/message-builder.js';
import type { Peer } from '../../shared/peer/peer.js';
import type { CodeMessage } from '../../shared/protocol.js';
import type { AnyFunction } from '../types/values.js';
import { linkedOf, type Script } from './linker.js';
import type { BrowserDefinition } from './marks.js';
import type { PageModule } from './page-module.js';

/** How code reaches a page whose Content Security Policy forbids compiling text. */
export interface ScriptPublisher {
  /** Whether the page has such a policy. */
  readonly strict: boolean;
  /** Has the hub serve a script over HTTP, to this one session. */
  publish(script: Script): void;
}

/** How many functions, and how much source, a page is asked to keep. Evicted ones are sent again when needed. */
const MAX_PINNED = 500;
const MAX_PINNED_SOURCE = 4 << 20;

/** The shippers that have sent code, so that `redefine` can reach their pages. */
const activeShippers = new Set<Shipper>();

/** Tracks which functions, variables and modules one page has, and sends the missing ones ahead of a message. */
export class Shipper {
  readonly #peer: Peer;
  readonly #publisher: ScriptPublisher;
  /** The page's id of each function that it keeps for us. */
  #pinned: LRUCache<BrowserDefinition, number> | undefined;
  #variables: WeakMap<object, { id: number; sent: boolean }> | undefined;
  #lastVariableId = 0;
  #modules: Set<PageModule> | undefined;

  constructor(peer: Peer, publisher: ScriptPublisher) {
    this.#peer = peer;
    this.#publisher = publisher;
  }

  /** The functions that the page holds, pinned or not. */
  get definitions(): BrowserDefinition[] {
    return this.#peer.exports.all('code') as BrowserDefinition[];
  }

  /** Returns the page's id for a function. If the page lacks the function, its code is added to `message`. */
  ensure(definition: BrowserDefinition, message: MessageBuilder): number {
    return this.#pinned?.get(definition) ?? this.#define(definition, message);
  }

  encodeFunction(definition: BrowserDefinition, message: MessageBuilder): Tagged {
    const id = message.export('code', definition);
    this.ensure(definition, message);
    return ['$code', id];
  }

  encodeVariable(variable: { value?: unknown }, message: MessageBuilder): Tagged {
    const variables = (this.#variables ??= new WeakMap());
    const state = variables.get(variable) ?? { id: ++this.#lastVariableId, sent: false };
    variables.set(variable, state);

    const { id } = state;
    const commit = (): void => {
      state.sent = true;
      this.#peer.imports.whenCollected(variable, this.#send.bind(this, { kind: 'forget', id }));
    };
    if (!state.sent && message.addCommit(variable, commit))
      message.addCode({ kind: 'value', id, value: variable.value }, 'browserValue');
    return ['$var', id];
  }

  encodeModule(module: PageModule, message: MessageBuilder): Tagged {
    const { script } = module;
    const commit = (): void => {
      (this.#modules ??= new Set()).add(module);
      this.#publish(script);
    };
    if (!this.#modules?.has(module) && message.addCommit(module, commit)) {
      // Modules are our own code, so the user's limit on messages does not apply.
      const limits = { ...message.limits, messageBytes: Infinity };
      message.addCode(
        { kind: 'module', hash: script.hash, source: this.#inlineSource(script) },
        'module',
        limits,
      );
    }
    return ['$module', 0, script.hash];
  }

  /** If the page has this function, adds a message to `messages` that gives the page its new body. */
  addRedefinition(definition: BrowserDefinition, messages: MessageBuilder[]): void {
    if (!this.#peer.exports.idOf(definition)) return;
    const message = new MessageBuilder(this.#peer);
    messages.push(message);
    this.#define(definition, message);
  }

  /** Has all code sent again on its next use. The page keeps what it still uses, and may collect the rest. */
  unpinAll(): void {
    this.#modules = undefined;
    this.#pinned?.clear();
  }

  /** Has a function sent again on its next use. */
  unpin(definition: BrowserDefinition): void {
    this.#pinned?.delete(definition);
  }

  close(): void {
    this.#pinned = undefined;
    activeShippers.delete(this);
  }

  #define(definition: BrowserDefinition, message: MessageBuilder): number {
    const { script, links } = linkedOf(definition);
    const idOf = (): number => this.#peer.exports.idOf(definition) ?? 0;
    const commit = (): void => {
      activeShippers.add(this);
      this.#publish(script);
      this.#pin(definition, idOf(), script.source.length);
    };

    if (message.addCommit(definition, commit)) {
      const source = this.#inlineSource(script);
      message.addCode({ kind: 'define', target: definition, hash: script.hash, source, links }, 'function');
    }
    return idOf();
  }

  #pin(definition: BrowserDefinition, id: number, sourceLength: number): void {
    this.#pinned ??= new LRUCache({ maxSize: MAX_PINNED_SOURCE, dispose: this.#sendUnpin.bind(this) });
    // A minimum size limits the number of functions, and a maximum one lets even the largest function be pinned.
    const size = Math.min(
      Math.max(sourceLength, Math.floor(MAX_PINNED_SOURCE / MAX_PINNED)),
      MAX_PINNED_SOURCE,
    );
    this.#pinned.set(definition, id, { size });
  }

  #sendUnpin(id: number): void {
    this.#send({ kind: 'unpin', id });
  }

  #inlineSource(script: Script): string | null {
    return this.#publisher.strict ? null : script.source;
  }

  #publish(script: Script): void {
    if (this.#publisher.strict) this.#publisher.publish(script);
  }

  #send(code: CodeMessage): void {
    const message = new MessageBuilder(this.#peer);
    message.addCode(code, 'code');
    message.send();
  }
}

/** Gives a function a new body, here and in every page that has it. If that body cannot be sent, nothing changes. */
export function redefineEverywhere(definition: BrowserDefinition, body: AnyFunction): void {
  const before = { body: definition.body, linked: definition.linked };
  Object.assign(definition, { body, linked: undefined });

  const messages: MessageBuilder[] = [];
  try {
    for (const shipper of activeShippers) shipper.addRedefinition(definition, messages);
  } catch (error) {
    for (const message of messages) message.discard();
    Object.assign(definition, before);
    throw error;
  }
  for (const message of messages) message.send();
}

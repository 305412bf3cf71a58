// The entry of the script at /j. It starts one agent for each hub, however often it is loaded.

import { Agent } from './agent.js';
import { recoverJson } from './native-json.js';
import type { PageApi, PageGlobals, AgentSlot } from './agent-slot.js';

const SEATS = Symbol.for('tabwire');
const page = window as Window & PageGlobals & { [SEATS]?: Map<string, AgentSlot> };
const seats = (page[SEATS] ??= new Map<string, AgentSlot>());

/** It stays the same object when a newer agent takes the seat. */
function publicFace(seat: AgentSlot): PageApi {
  return {
    call: (...nameAndArgs: unknown[]) => seat.agent?.call(...nameAndArgs),
    get id() {
      return seat.agent?.id;
    },
    get connected() {
      return seat.agent?.connected;
    },
  };
}

function start(hubUrl: string, seat: AgentSlot): void {
  const agent = new Agent(seat, hubUrl);
  seat.agent = agent;
  seat.vacant = false;
  recoverJson();
  agent.start();
}

function join(tag: HTMLScriptElement): void {
  // From the script's own address, so that a proxy's scheme, host and path prefix all carry over.
  const hubUrl = new URL('.', tag.src).href;
  const seat = seats.get(hubUrl) ?? { tag };
  const face = publicFace(seat);
  Object.assign(tag, { tabwire: face });
  if (!Object.hasOwn(page, 'tabwire')) page.tabwire = face;
  if (seats.has(hubUrl)) return;

  seats.set(hubUrl, seat);
  start(hubUrl, seat);
}

const tag = document.currentScript as HTMLScriptElement | null;
// Without a tag, this is a module that an outdated agent has imported to take its place.
const vacancy = [...seats].find(([, seat]) => seat.vacant);

if (tag?.src) join(tag);
else if (vacancy) start(...vacancy);
else console.warn('tabwire: load the agent with a plain <script src>, not as a module or inline.');

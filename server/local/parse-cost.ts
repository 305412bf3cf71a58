// `JSON.parse` cannot be stopped once it has begun, and running out of heap ends the process. So the hub estimates
// what a large frame will take before it parses it.

import { expectValid } from '../../shared/errors.js';
import { MAX_BATCH_SIZE } from '../../shared/link/frame.js';
import { MAX_VALUE_MEMORY, heapRoom } from '../util/heap.js';

/** The bytes that V8 needs in the worst case. Every new key may make a hidden class, and a numeric one a sparse array. */
const COST = { character: 2, container: 64, item: 16, key: 96, numericKey: 320 };
const MAX_COST_PER_CHARACTER = 64;

/** A frame's header, and the integers that come before the value of its only message. */
const BEFORE_VALUE = /^\[[-\d.,]{1,200}\[(?:-?\d{1,16},){2,5}/;

/**
 * Returns the frame as it is, if the heap has room for it. Otherwise its value is replaced with a `$refused` tag,
 * so that only the call that it belongs to fails.
 */
export function screenFrame(text: string): string {
  if (text.length <= MAX_BATCH_SIZE) return text;
  if (text.length * MAX_COST_PER_CHARACTER <= Math.min(heapRoom(0), MAX_VALUE_MEMORY)) return text;

  const cost = estimateParseCost(text);
  if (cost <= MAX_VALUE_MEMORY && cost <= heapRoom(cost)) return text;
  const [start] = BEFORE_VALUE.exec(text) ?? [];
  expectValid(start !== undefined, 'frame');
  return `${start}["$refused","${cost > MAX_VALUE_MEMORY ? 'TOO_LARGE' : 'OVERLOADED'}"]]]`;
}

/** An upper estimate of the heap that the result of `JSON.parse(text)` takes. */
function estimateParseCost(text: string): number {
  let cost = COST.character * text.length;
  let lastString = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      lastString = index + 1;
      while (++index < text.length && text[index] !== '"') if (text[index] === '\\') index++;
    } else if (character === '{' || character === '[') cost += COST.container;
    else if (character === ',') cost += COST.item;
    else if (character === ':') cost += mayBeNumeric(text.charAt(lastString)) ? COST.numericKey : COST.key;
  }
  return cost;
}

/** A digit may also be written as an escape. */
function mayBeNumeric(firstCharacter: string): boolean {
  return (firstCharacter >= '0' && firstCharacter <= '9') || firstCharacter === '\\';
}

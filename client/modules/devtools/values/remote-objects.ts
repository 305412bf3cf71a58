// The values of the protocol's Runtime domain: it gives objects their ids, and lists their properties. This folder needs
// nothing of chobitsu, which the build makes use it too.

import type { CallArgument } from '../../../../shared/devtools.js';
import { entriesOf, isIndex, propertiesOf, slotsOf, valueOf, type Property, type Slot } from './contents.js';
import { createEntry, describe, unwrap, type Description } from './describe.js';
import { previewOf, type Preview } from './preview.js';

/** A `Runtime.RemoteObject`. */
export interface RemoteObject extends Partial<Description>, CallArgument {
  preview?: Preview;
}

export interface RemoteOptions {
  /** The object is kept until this group is released. */
  objectGroup?: string | undefined;
  generatePreview?: boolean | undefined;
  /** Makes the preview that `console.table` needs. */
  isTable?: boolean;
}

/** The parameters of `Runtime.getProperties`. */
export interface PropertiesParams {
  objectId: string;
  ownProperties?: boolean;
  accessorPropertiesOnly?: boolean;
  nonIndexedPropertiesOnly?: boolean;
  generatePreview?: boolean;
}

const kept = new Map<string, { value: unknown; objectGroup: string | undefined }>();
/** DevTools may still hold ids from an earlier page, which must not mean another object here. */
const ID_PREFIX = Math.random().toString(36).slice(2);
let lastId = 0;

/** Describes a value, and keeps it for later commands. It throws only if the preview cannot be made. */
export function toRemoteObject(value: unknown, options: RemoteOptions = {}): RemoteObject {
  const described = describe(unwrap(value));
  const { type, subtype, description } = described;
  if (value === null || type === 'undefined' || type === 'string' || type === 'boolean')
    return { type, subtype, value };
  if (type === 'number' && Number.isFinite(value) && !Object.is(value, -0)) return { ...described, value };
  if (type === 'number' || type === 'bigint') return { ...described, unserializableValue: description };

  const hasPreview = options.generatePreview && type === 'object';
  const preview = hasPreview && { preview: previewOf(value, options.isTable ? 'table' : 'line') };
  const objectId = `${ID_PREFIX}.${++lastId}`;
  kept.set(objectId, { value, objectGroup: options.objectGroup });
  return { ...described, ...preview, objectId };
}

/** The value that has this id. */
export function objectOf(objectId: string): unknown {
  const found = kept.get(objectId);
  if (!found) throw new Error('Could not find object with given id');
  return found.value;
}

/** The value that DevTools passes to a function. */
export function argumentOf({ objectId, unserializableValue: text, value }: CallArgument): unknown {
  if (objectId) return objectOf(objectId);
  if (text === undefined) return value;
  return text.endsWith('n') ? BigInt(text.slice(0, -1)) : Number(text);
}

/** The group of the object with this id. Whatever is reached through an object belongs to its group. */
export function groupOf(objectId: string | undefined): string | undefined {
  return kept.get(objectId ?? '')?.objectGroup;
}

export function releaseObject(objectId: string): void {
  kept.delete(objectId);
}

export function releaseGroup(name: string): void {
  for (const [objectId, { objectGroup }] of kept) if (objectGroup === name) kept.delete(objectId);
}

export function releaseAll(): void {
  kept.clear();
}

/** Answers `Runtime.getProperties`. */
export function getProperties(params: PropertiesParams): object {
  const object = Object(unwrap(objectOf(params.objectId))) as object;
  const objectGroup = groupOf(params.objectId);
  const plain = (value: unknown): RemoteObject => toRemoteObject(value, { objectGroup });
  const remote = (value: unknown): RemoteObject => {
    try {
      return toRemoteObject(value, { objectGroup, generatePreview: params.generatePreview });
    } catch {
      return plain(value);
    }
  };
  const isWanted = ({ key, isOwn, descriptor }: Property): boolean =>
    (isOwn || !params.ownProperties) &&
    !(params.accessorPropertiesOnly && 'value' in descriptor) &&
    !(params.nonIndexedPropertiesOnly && isIndex(key));

  const result = [...propertiesOf(object)].filter(isWanted).map((property) => {
    const { key, isOwn, descriptor } = property;
    const { get, set, writable = false, configurable, enumerable } = descriptor;
    const found = valueOf(object, property);
    const content = found ? { value: remote(found.value), writable } : { get: plain(get), set: plain(set) };
    const symbol = typeof key === 'symbol' ? plain(key) : undefined;
    return { name: String(key), ...content, configurable, enumerable, isOwn, symbol };
  });
  if (params.accessorPropertiesOnly) return { result };
  return {
    result,
    internalProperties: allSlotsOf(object).map(([name, value]) => ({ name, value: plain(value) })),
  };
}

function allSlotsOf(object: object): Slot[] {
  const prototype = Reflect.getPrototypeOf(object);
  const slots: Slot[] = prototype ? [['[[Prototype]]', prototype], ...slotsOf(object)] : [];
  const { subtype } = describe(object);
  if (subtype !== 'map' && subtype !== 'set') return slots;
  return [
    ...slots,
    ['[[Entries]]', Object.setPrototypeOf(Array.from(entriesOf(object, subtype), createEntry), null)],
  ];
}

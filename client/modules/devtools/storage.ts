// The protocol's DOMStorage domain. No wrapper sees `localStorage.key = value` or `delete`, and the `storage` event
// tells only of other documents, so this compares the contents at intervals.

import type { StopReporting } from '../../../shared/page-module.js';

interface Params {
  storageId: { isLocalStorage: boolean };
  key: string;
  value: string;
}

const POLL_INTERVAL = 500;

/** The domain's commands, but for `enable`. */
export const storageCommands = {
  getDOMStorageItems: ({ storageId }: Params) => ({ entries: [...itemsOf(storageId.isLocalStorage)] }),
  setDOMStorageItem: ({ storageId, key, value }: Params) =>
    storageOf(storageId.isLocalStorage).setItem(key, value),
  removeDOMStorageItem: ({ storageId, key }: Params) => storageOf(storageId.isLocalStorage).removeItem(key),
  clear: ({ storageId }: Params) => storageOf(storageId.isLocalStorage).clear(),
};

/** Reports the contents of both storages, and then their changes. */
export function watchStorage(send: (event: object) => void): StopReporting {
  const reporters = [true, false].map((isLocal) => createReporter(isLocal, send));
  const report = (): void => reporters.forEach((each) => each());
  report();
  const timer = setInterval(report, POLL_INTERVAL);
  return () => clearInterval(timer);
}

function createReporter(isLocalStorage: boolean, send: (event: object) => void): () => void {
  const storageId = { storageKey: location.origin, securityOrigin: location.origin, isLocalStorage };
  const emit = (name: string, params: object): void =>
    send({ method: `DOMStorage.domStorage${name}`, params: { storageId, ...params } });

  // DevTools may still be showing what an earlier page had.
  emit('ItemsCleared', {});
  let known = new Map<string, string>();
  return () => {
    const items = itemsOf(isLocalStorage);
    for (const key of known.keys()) if (!items.has(key)) emit('ItemRemoved', { key });
    for (const [key, newValue] of items) {
      const oldValue = known.get(key);
      if (oldValue === undefined) emit('ItemAdded', { key, newValue });
      else if (oldValue !== newValue) emit('ItemUpdated', { key, oldValue, newValue });
    }
    known = items;
  };
}

function itemsOf(isLocal: boolean): Map<string, string> {
  const items = new Map<string, string>();
  try {
    const storage = storageOf(isLocal);
    // `Object.keys` would leave out an item whose key is the name of a method.
    for (let index = 0; index < storage.length; index++) {
      const key = storage.key(index) ?? '';
      items.set(key, storage.getItem(key) ?? '');
    }
  } catch {
    // A sandboxed page has no storage, and neither has one whose browser blocks cookies.
  }
  return items;
}

function storageOf(isLocal: boolean): Storage {
  return isLocal ? localStorage : sessionStorage;
}

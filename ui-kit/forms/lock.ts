// Keeps a form's inputs as they are while its answer is being sent, so that the answer is what the form shows.

import { listenRelayed } from '../util/relay.js';

type Input = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

/** Locks the inputs in `root`, and returns a function that unlocks them. Disabling them would take the focus away. */
export function lockInputs(root: HTMLElement): () => void {
  const inputs = Array.from(root.querySelectorAll<Input>('input, textarea, select'));
  const writable = inputs.filter((input) => input.matches(':read-write'));
  for (const input of writable) input.toggleAttribute('readonly', true);
  root.setAttribute('aria-busy', 'true');

  // `readonly` stops only typing. A click on a checkbox, a choice, a file or a password manager's edit is undone.
  const restorers = inputs.map(saveValue);
  const restore = (): void => restorers.forEach((restorer) => restorer());
  const listeners = new AbortController();
  listenRelayed(root, 'input', restore, { capture: true, signal: listeners.signal });

  return () => {
    listeners.abort();
    root.removeAttribute('aria-busy');
    for (const input of writable) input.removeAttribute('readonly');
  };
}

/** Returns a function that gives `input` the value that it has now. */
function saveValue(input: Input): () => void {
  if ('options' in input) {
    const selected = Array.from(input.selectedOptions);
    return () => {
      for (const option of input.options) option.selected = selected.includes(option);
    };
  }
  if (input.type === 'file') {
    const files = Array.from((input as HTMLInputElement).files ?? []);
    return () => {
      const transfer = new DataTransfer();
      for (const file of files) transfer.items.add(file);
      Object.assign(input, { files: transfer.files });
    };
  }
  const { value, checked } = input as HTMLInputElement;
  return () => Object.assign(input, input.matches('[type=checkbox], [type=radio]') ? { checked } : { value });
}

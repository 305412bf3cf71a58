import { kindOf } from '../../shared/codec/tags.js';
import type { Asker } from '../../shared/forms/asker.js';
import { FLAG, TEXT, checkArgument, checkOptions, type Rule } from '../../shared/options.js';
import type { ModuleContext } from '../../shared/page-module.js';
import { h } from '../util/dom.js';
import { startTask, type Task } from '../util/lifetime.js';
import { followAnswer } from './delivery.js';
import { showDialog } from './show.js';

/** The options of `ui.pickFile`. */
export interface PickOptions<Multiple extends boolean = boolean> {
  /** The types of file that the picker offers, such as `'image/*,.pdf'`. */
  accept?: string;
  /** Allows several files; the result is a list. */
  multiple?: Multiple;
}

/** The result of `ui.pickFile`. */
export type Picked<Multiple> = (Multiple extends true ? File[] : File) | null;

/** The helpers that move files between the person and the program. */
export interface FileHelpers {
  /** Lets the person choose a file, with no timeout. Resolves to `null` if they do not. */
  pickFile: <Multiple extends boolean = false>(options?: PickOptions<Multiple>) => Promise<Picked<Multiple>>;
  /** Saves `data` as a download with the given file name. */
  saveFile: (name: string, data: string | Blob | ArrayBuffer | ArrayBufferView) => void;
}

const DATA: Rule = [
  'a string, a Blob or bytes',
  (value) => ArrayBuffer.isView(value) || /^(String|Blob|File|ArrayBuffer)$/.test(kindOf(value)),
];

/** How long a download's object URL stays valid. No event says when the browser has finished reading it. */
const REVOKE_URL_DELAY = 60_000;

/** Makes the file helpers. */
export function fileHelpers(context: ModuleContext): FileHelpers {
  return {
    pickFile: (options = {}, asker?: Asker) =>
      startTask(context, (task) => {
        checkOptions(options, { accept: TEXT, multiple: FLAG }, 'pickFile()');
        // Browsers open the picker only right after a user gesture. Without one, show a dialog with a file input.
        const hasGesture = (navigator as Partial<Navigator>).userActivation?.isActive;
        (hasGesture ? openPicker : askForFile)(context, options, task, asker);
      }) as never,
    saveFile,
  };
}

function openPicker(
  context: ModuleContext,
  { accept, multiple }: PickOptions,
  task: Task<unknown>,
  asker?: Asker,
): void {
  const input = h('input', { type: 'file', accept, multiple });
  let files: File[] | undefined;
  const settle = (): void => {
    files = Array.from(input.files ?? []);
    task.resolve(files.length ? (multiple ? files : files[0]) : null);
  };
  task.defer(() => {
    if (files?.length === 0) return;
    // A page cannot close the picker, so an open one counts as submitted: the person may still choose a file in it.
    const text = files ? `File: ${files.map(({ name }) => name).join(', ')}` : titleOf(multiple);
    void followAnswer(context, { text, isSubmitted: true, mayHaveArrived: files !== undefined }, asker);
  });
  input.onchange = input.oncancel = settle;
  // This closure also keeps the detached input from being garbage-collected.
  task.defer(() => (input.onchange = input.oncancel = null));
  task.defer(context.holdTimeouts());
  input.click();
}

function askForFile(context: ModuleContext, options: PickOptions, task: Task<unknown>, asker?: Asker): void {
  const [title, label] = [titleOf(options.multiple), options.multiple ? 'Files' : 'File'];
  const { element, submit } = showDialog(context, {
    spec: { title, fields: { file: { ...options, type: 'file', label, required: true } } },
    task: { ...task, resolve: (answer) => task.resolve((answer as { file: unknown } | null)?.file ?? null) },
    asker,
    buttons: ({ dismiss }) => [{ label: 'Cancel', action: dismiss }],
  });
  element.onchange = () => void submit();
  task.defer(() => (element.onchange = null));
}

function titleOf(multiple: boolean | undefined): string {
  return multiple ? 'Choose files' : 'Choose a file';
}

function saveFile(name: string, data: unknown): void {
  checkArgument(name, TEXT, 'The name of saveFile()');
  checkArgument(data, DATA, 'The data of saveFile()');
  // With any other type, a browser may add an extension of its own to the name.
  const href = URL.createObjectURL(new Blob([data as BlobPart], { type: 'application/octet-stream' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), REVOKE_URL_DELAY);
}

import type { DialogAnswer, NativeDialog } from '../../shared/native-dialogs.js';
import { askEach, type Answerer, type Question } from '../sessions/dialog-router.js';
import type { Directory, DirectoryListener } from '../sessions/directory.js';
import type { Carrier, DialogMessage } from './protocol.js';

/** Carries listeners, questions and answers about native dialogs between this process and one other. */
export class DialogRelay implements Answerer, DirectoryListener {
  readonly seesRemote = false;
  readonly isNode: boolean;

  readonly #directory: Directory;
  readonly #carrier: Carrier;
  /** The tabs for which the other process has been told of a listener. */
  readonly #announced = new Set<string>();
  /** The questions that the other process has been asked. */
  readonly #asked = new Map<number, { question: Question; giveUp?: (() => void) | undefined }>();
  /** For each question of the other process, the function that ends it here. */
  readonly #received = new Map<number, () => void>();
  /** For each of those that has been answered, the function that takes the verdict. */
  readonly #verdicts = new Map<number, (isTaken: boolean) => void>();
  #lastQuestion = 0;

  /** `other` is what the other process is to this one. An attached one gets no page's request, so it is told nothing. */
  constructor(directory: Directory, carrier: Carrier, other: 'hub' | 'node' | 'attached') {
    this.#directory = directory;
    this.#carrier = carrier;
    this.isNode = other === 'node';
    if (other === 'attached') return;
    directory.addListener(this);
    for (const tabId of directory.dialogs.tabIds) this.answerersChanged(tabId);
  }

  /** The message goes out at once, so it is ahead of any later call to the tab. */
  answerersChanged(tabId: string): void {
    const isListening = this.#answerersHere(tabId).length > 0;
    if (isListening === this.#announced.has(tabId)) return;
    if (isListening) this.#announced.add(tabId);
    else this.#announced.delete(tabId);
    this.#carrier.send(['dialog-listener', tabId, isListening]);
  }

  ask(question: Question, giveUp: () => void): void {
    const number = ++this.#lastQuestion;
    this.#asked.set(number, { question, giveUp });
    this.#carrier.send(['dialog-question', number, question.tabId, question.dialog]);
    void question.ended.then(() => {
      if (this.#asked.delete(number)) this.#carrier.send(['dialog-ended', number]);
    });
  }

  receive(message: DialogMessage): void {
    switch (message[0]) {
      case 'dialog-listener':
        this.#directory.dialogs.set(message[1], this, message[2]);
        break;
      case 'dialog-question':
        this.#askHere(message[1], message[2], message[3]);
        break;
      case 'dialog-answer':
        void this.#passOn(message[1], message[2]);
        break;
      case 'dialog-verdict':
        this.#verdicts.get(message[1])?.(message[2]);
        this.#verdicts.delete(message[1]);
        break;
      case 'dialog-given-up':
        this.#giveUp(message[1]);
        break;
      case 'dialog-ended':
        this.#received.get(message[1])?.();
        this.#received.delete(message[1]);
        break;
    }
  }

  /** The other process has gone, or is cut off. */
  close(): void {
    const { dialogs } = this.#directory;
    this.#directory.removeListener(this);
    for (const tabId of dialogs.tabIds) dialogs.set(tabId, this, false);
    for (const number of this.#asked.keys()) this.#giveUp(number);
    for (const end of this.#received.values()) end();
    for (const settle of this.#verdicts.values()) settle(false);
    for (const map of [this.#asked, this.#received, this.#verdicts]) map.clear();
  }

  /** This process's own listeners, and the processes that are attached to it. */
  #answerersHere(tabId: string): Answerer[] {
    return this.#directory.dialogs.answerersOf(tabId).filter(({ isNode }) => !isNode);
  }

  #askHere(number: number, tabId: string, dialog: NativeDialog): void {
    const ended = new Promise<void>((resolve) => this.#received.set(number, resolve));
    let isAnswered = false;
    const answer = (value: DialogAnswer): Promise<boolean> => {
      if (isAnswered || !this.#received.has(number)) return Promise.resolve(false);
      isAnswered = true;
      this.#carrier.send(['dialog-answer', number, value]);
      return new Promise((resolve) => this.#verdicts.set(number, resolve));
    };
    askEach(this.#answerersHere(tabId), { tabId, dialog, ended, answer }, () => {
      if (this.#received.has(number)) this.#carrier.send(['dialog-given-up', number]);
    });
  }

  async #passOn(number: number, answer: DialogAnswer): Promise<void> {
    const asked = this.#asked.get(number);
    const isTaken = (await asked?.question.answer(answer)) ?? false;
    this.#carrier.send(['dialog-verdict', number, isTaken]);
  }

  #giveUp(number: number): void {
    const asked = this.#asked.get(number);
    asked?.giveUp?.();
    if (asked) asked.giveUp = undefined;
  }
}

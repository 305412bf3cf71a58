import type { FormSpec } from '../../shared/forms/fields.js';
import { initialValue, rootField } from '../../shared/forms/initial.js';
import { FAILED, runValidator, validateField } from '../../shared/forms/validate.js';
import type { Problem, RowOrigins, ServerCheck } from '../../shared/forms/validate.js';

const CLOSED: Problem = { path: '', message: 'This form is closed.' };
const BUSY: Problem = { path: '', message: 'The last attempt is still being checked.' };

/**
 * Validates the answer to one form on the server. A user's validator may count attempts or use up a one-time code, so a
 * tab gets one attempt at a time, and none after an answer has been accepted or the form has closed.
 */
export class FormValidator {
  /** The values that the form starts with. */
  readonly initial: unknown;
  /** The accepted answer, once there is one. */
  answer: unknown;
  /** Whether the call that shows the form is still pending. */
  isOpen = true;

  readonly #form: FormSpec;
  readonly #logFailure: (error: unknown) => void;
  #isBusy = false;

  constructor(form: FormSpec, logFailure: (error: unknown) => void) {
    this.#logFailure = logFailure;
    this.#form = form;
    this.initial = initialValue(rootField(form), form.values);
  }

  /** The callback with which the page submits the form. */
  readonly check: ServerCheck = async (values, origins) => {
    if (!this.isOpen) return [CLOSED];
    if (this.answer) return [];
    if (this.#isBusy) return [BUSY];

    this.#isBusy = true;
    try {
      return await this.#validate(values, readOrigins(origins));
    } finally {
      this.#isBusy = false;
    }
  };

  readonly close = (): void => {
    this.isOpen = false;
  };

  async #validate(values: unknown, origins: RowOrigins): Promise<Problem[]> {
    const onFailure = (error: unknown): string => {
      this.#logFailure(error);
      return FAILED;
    };
    const state = { path: '', initial: this.initial, origins, onFailure };
    const { value, problems } = await validateField(rootField(this.#form), values, state);
    if (problems.length) return problems;
    // The form may have been closed while the validators of its fields ran.
    if (!this.isOpen) return [CLOSED];

    const formProblems = await runValidator(this.#form.validate, value, '');
    if (!formProblems.length) this.answer = value;
    return formProblems;
  }
}

function readOrigins(origins: unknown): RowOrigins {
  const entries = origins instanceof Map ? [...(origins as Map<string, unknown>)] : [];
  return new Map(entries.filter((entry): entry is [string, number[]] => Array.isArray(entry[1])));
}

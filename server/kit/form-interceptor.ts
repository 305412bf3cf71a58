// The server side of `modalDialog` and `form`. It keeps the server's validators here, and validates the answer again.

import { mapFields, parseForm, withPrimary, type FieldSpec } from '../../shared/forms/fields.js';
import type { DialogButton } from '../../shared/forms/types.js';
import { firstError } from '../../shared/forms/validate.js';
import { suppressRejections } from '../../shared/peer/outgoing.js';
import { BrowserDefinition, markOf, type Interceptor } from '../code/marks.js';
import { PageHandle } from '../rpc/handle.js';
import { ask } from './asker.js';
import { FormValidator } from './form-validator.js';
import { tamperedAnswer } from './interceptors.js';
import { containsPromise, resolveDeep } from './promises.js';

/** Makes the interceptor of either helper. `getDialogOk` returns `ui.dialogOk`, which marks the primary button. */
export function formInterceptor(helper: 'modalDialog' | 'form', getDialogOk: () => unknown): Interceptor {
  const optionsIndex = helper === 'form' ? 1 : 2;

  return async (invoke, args, logFailure) => {
    suppressRejections(args);
    const given = args[optionsIndex];
    // An unconditional `await` would let later calls start before this one.
    const form = parseForm((containsPromise(given) ? await resolveDeep(given) : given) ?? {}, helper);
    const validator = new FormValidator(
      {
        ...form,
        fields: mapFieldsDeep(form.fields, fieldForServer),
        validate: runsInPage(form.validate) ? undefined : form.validate,
      },
      logFailure,
    );

    // A tab can call a callback at any time and with any arguments, so it never gets a user's server function.
    // It gets a wrapper, which checks the arguments and does nothing once the form has closed.
    const buttons = form.buttons && withPrimary(form.buttons, getDialogOk());
    const pageForm = {
      ...form,
      fields: mapFieldsDeep(form.fields, (field) => fieldForPage(field, validator)),
      values: validator.initial,
      validate: runsInPage(form.validate) ? form.validate : undefined,
      buttons: buttons?.map((button) => buttonForPage(button, validator)),
    };
    const leadingArgs = Array.from({ length: optionsIndex }, (_, index) => args[index]);
    const result = await ask((asker) =>
      invoke(...leadingArgs, pageForm, validator.check, asker).finally(validator.close),
    );
    if (result === null) return null;
    if (validator.answer) return validator.answer;
    throw tamperedAnswer(helper);
  };
}

function runsInPage(fn: unknown): boolean {
  return typeof fn === 'function' && (markOf(fn) instanceof BrowserDefinition || !!PageHandle.of(fn));
}

type FieldSpecs = Record<string, FieldSpec>;

/** Applies `map`, which must return a copy, to every field, including those inside groups and lists. */
function mapFieldsDeep(fields: FieldSpecs, map: (field: FieldSpec) => FieldSpec): FieldSpecs {
  return mapFields(fields, function visit(field): FieldSpec {
    const copy = map(field);
    if (field.fields) copy.fields = mapFields(field.fields, visit);
    if (field.of) copy.of = visit(field.of);
    return copy;
  });
}

function fieldForServer(field: FieldSpec): FieldSpec {
  return { ...field, validate: runsInPage(field.validate) ? undefined : field.validate };
}

function fieldForPage(field: FieldSpec, validator: FormValidator): FieldSpec {
  const copy = { ...field };
  const { filter, validate } = field;
  if (filter && !runsInPage(filter)) {
    copy.filter = (text) => (validator.isOpen ? filter(typeof text === 'string' ? text : '') : '');
  }
  if (!validate || runsInPage(validate)) return copy;

  // These are validated only on submit. A file would be uploaded for each check, and a group or a list may contain
  // fixed values, which the server must not take from the page.
  if (field.type === 'file' || field.fields || field.of) delete copy.validate;
  else copy.validate = async (value) => validator.isOpen && firstError(field, value);
  return copy;
}

function buttonForPage(button: DialogButton, validator: FormValidator): DialogButton {
  const { action } = button;
  if (runsInPage(action)) return button;

  // The action's result is dropped. The page does not use it, and it may be private or impossible to serialize.
  const press = async (): Promise<void> => {
    if (validator.isOpen) await action();
  };
  return { ...button, action: press };
}

// Parts a form's functions into those that the server runs and those that the page is given.

import { examine } from '../../shared/forms/validate.js';
import { mapFields, type FieldSpec, type FormSpec } from '../../shared/forms/fields.js';
import type { DialogButton } from '../../shared/forms/types.js';
import { BrowserDefinition, markOf } from '../code/marks.js';
import { PageHandle } from '../rpc/handle.js';

/** The form with only the validators that the server is to run. */
export function formForServer(form: FormSpec): FormSpec {
  return {
    ...form,
    fields: mapFields(form.fields, fieldForServer),
    validate: runsInPage(form.validate) ? undefined : form.validate,
  };
}

/**
 * The form as the page gets it. A tab can call a callback with anything and at any time, so it is never given a
 * user's server function itself, but one that checks the arguments and does nothing unless `isOpen`.
 */
export function formForPage(form: FormSpec, isOpen: () => boolean): FormSpec {
  return {
    ...form,
    fields: mapFields(form.fields, (field) => fieldForPage(field, isOpen)),
    validate: runsInPage(form.validate) ? form.validate : undefined,
    buttons: form.buttons?.map((button) => buttonForPage(button, isOpen)),
  };
}

function runsInPage(fn: unknown): boolean {
  return (
    typeof fn === 'function' && (markOf(fn) instanceof BrowserDefinition || PageHandle.of(fn) !== undefined)
  );
}

function mapParts(field: FieldSpec, map: (part: FieldSpec) => FieldSpec): FieldSpec {
  const copy = { ...field };
  if (field.fields) copy.fields = mapFields(field.fields, map);
  if (field.of) copy.of = map(field.of);
  return copy;
}

function fieldForServer(field: FieldSpec): FieldSpec {
  const copy = mapParts(field, fieldForServer);
  if (runsInPage(field.validate)) delete copy.validate;
  return copy;
}

function fieldForPage(field: FieldSpec, isOpen: () => boolean): FieldSpec {
  const copy = mapParts(field, (part) => fieldForPage(part, isOpen));
  const { filter, validate } = field;
  if (filter && !runsInPage(filter)) {
    copy.filter = (text) => (isOpen() ? filter(typeof text === 'string' ? text : '') : '');
  }
  if (!validate || runsInPage(validate)) return copy;

  // These wait for the last check: a file would travel each time, and the others may hold fixed values.
  if (field.type === 'file' || field.fields || field.of) delete copy.validate;
  else copy.validate = async (value) => isOpen() && firstProblem(field, value);
  return copy;
}

async function firstProblem(field: FieldSpec, value: unknown): Promise<string | undefined> {
  const { problems } = await examine(field, value, { path: '', initial: undefined, origins: new Map() });
  return problems[0]?.message;
}

function buttonForPage(button: DialogButton, isOpen: () => boolean): DialogButton {
  const { action } = button;
  if (runsInPage(action)) return button;

  // The result stays here. The page has no use for it, and it may be a private record, or unable to travel.
  const press = async (): Promise<void> => {
    if (isOpen()) await action();
  };
  return { ...button, action: press };
}

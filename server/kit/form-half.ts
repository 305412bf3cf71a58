// The server's side of a dialog or form: it keeps the schemas, and has the last word on the answer.

import { TabwireError } from '../../shared/errors.js';
import { adopt } from '../../shared/peer/outgoing.js';
import { consult, examine, type Origins, type ServerCheck } from '../../ui-kit/rules/examine.js';
import {
  mapFields,
  parseForm,
  withPrimary,
  type FieldSpec,
  type FormSpec,
} from '../../ui-kit/rules/fields.js';
import { initialValue, rootOf } from '../../ui-kit/rules/initial.js';
import { BrowserDefinition, markOf, type ServerHalf } from '../functions/marks.js';
import { PageHandle } from '../values/handle.js';
import { holdsPromise, settled } from './promises.js';

/** The half of `modalDialog` or `form`. `dialogOk` gives the helper of that name, to know its button by. */
export function formHalf(helper: 'modalDialog' | 'form', dialogOk: () => unknown): ServerHalf {
  const position = helper === 'form' ? 1 : 2;

  return async (invoke, args) => {
    adopt(args);
    // It waits only if it must, so that calls start in order.
    const options = holdsPromise(args[position]) ? await settled(args[position]) : args[position];
    const form = parseForm(options ?? {}, helper);
    const root = rootOf(keepSide(form, false));
    const initial = initialValue(root, form.values);

    let accepted: unknown;
    const check: ServerCheck = async (values, origins) => {
      const { value, problems } = await examine(root, values, {
        path: '',
        initial,
        origins: readOrigins(origins),
      });
      if (problems.length) return problems;
      const objections = runsInPage(form.validate) ? [] : await consult(form.validate, value, '');
      if (!objections.length) accepted = value;
      return objections;
    };

    const buttons = form.buttons && withPrimary(form.buttons, dialogOk());
    const before = Array.from({ length: position }, (_, index) => args[index]);
    const result = await invoke(...before, { ...keepSide(form, true), values: initial, buttons }, check);
    if (result === null) return null;
    if (accepted) return accepted;
    throw untrueAnswer(helper);
  };
}

/** The error for an answer that the kit in a page never gives. */
export function untrueAnswer(helper: string): TabwireError {
  return new TabwireError(
    'INVALID_ARGUMENTS',
    `The tab gave ${helper}() an answer that did not pass the server's check. Its page has been tampered with.`,
  );
}

function runsInPage(fn: unknown): boolean {
  return (
    typeof fn === 'function' && (markOf(fn) instanceof BrowserDefinition || PageHandle.of(fn) !== undefined)
  );
}

/** The form with only the validators that the page, or the server, is to run. */
function keepSide(form: FormSpec, inPage: boolean): FormSpec {
  return {
    ...form,
    fields: mapFields(form.fields, inPage ? fieldForPage : fieldForServer),
    validate: runsInPage(form.validate) === inPage ? form.validate : undefined,
  };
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

/** The page gets callbacks that check what they are given, so the user's functions see only their own type. */
function fieldForPage(field: FieldSpec): FieldSpec {
  const copy = mapParts(field, fieldForPage);
  const { filter, validate } = field;
  if (filter && !runsInPage(filter)) copy.filter = (text) => filter(typeof text === 'string' ? text : '');
  if (!validate || runsInPage(validate)) return copy;

  // These wait for the last check: a file would travel each time, and the others may hold fixed values.
  if (field.type === 'file' || field.fields || field.of) delete copy.validate;
  else copy.validate = async (value) => firstProblem(field, value);
  return copy;
}

async function firstProblem(field: FieldSpec, value: unknown): Promise<string | undefined> {
  const { problems } = await examine(field, value, { path: '', initial: undefined, origins: new Map() });
  return problems[0]?.message;
}

function readOrigins(origins: unknown): Origins {
  const entries = origins instanceof Map ? [...(origins as Map<string, unknown>)] : [];
  return new Map(entries.filter((entry): entry is [string, number[]] => Array.isArray(entry[1])));
}

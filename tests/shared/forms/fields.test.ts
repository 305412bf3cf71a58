import { expect, test } from 'vitest';
import { parseForm } from '../../../shared/forms/fields.js';
import { initialValue, rootField } from '../../../shared/forms/initial.js';
import { everyField } from '../../ui-kit/every-field.js';

function start(options: any) {
  return initialValue(rootField(parseForm(options, 'form')), options.values);
}

test.for([
  [{ fields: { a: { type: 'colour' } } }, 'field "a" has the unknown type "colour"'],
  [
    { fields: { a: { type: 'list', of: { type: 'toString' } } } },
    'field "a[]" has the unknown type "toString"',
  ],
  [{ fields: { a: { type: 'group', fields: { b: 5 } } } }, 'field "a.b" must be a label or'],
  [{ fields: { a: { requierd: true } } }, 'no option "requierd" for the text field "a"'],
  [{ fields: { a: { type: 'boolean', filter: String } } }, 'no option "filter" for the boolean field "a"'],
  [{ fields: { a: { validate: /x/ } } }, 'must be a function or a Standard Schema'],
  [{ fields: { a: { type: 'choice' } } }, '"choices" is missing from the choice field "a"'],
  [{ fields: { a: { type: 'choice', choices: [{ label: 'A' }] } } }, 'Each choice of the choice field "a"'],
  [{ fields: { a: { type: 'choice', choices: ['x'], default: 'y' } } }, 'field "a" cannot start with'],
  [{ fields: { a: { type: 'date' } }, values: { a: '2031-02-30' } }, 'field "a" cannot start with'],
  [{ fields: { a: { type: 'datetime', default: '2031-02-30T10:00Z' } } }, 'field "a" cannot start with'],
  [{ fields: { a: { type: 'datetime', default: '05/06/2031' } } }, 'field "a" cannot start with'],
  [
    { fields: { a: { type: 'list', of: { type: 'number', default: 'x' } } } },
    'field "a[]" cannot start with',
  ],
  [{ fields: { a: 'A' }, values: { a: {} } }, 'field "a" cannot start with this object'],
  [{ fields: ['a'] }, '"fields" of form() must be an object'],
  [{ feilds: {} }, 'no option "feilds"'],
  [{ buttons: [{ label: 'OK' }] }, 'Button 1 needs a label and an action'],
] as const)('%j is refused: %s', ([options, message]) => {
  expect(() => start(options)).toThrow(
    expect.objectContaining({ code: 'INVALID_OPTION', message: expect.stringContaining(message) }),
  );
});

test('a checked form is a valid description of itself', () => {
  const form = parseForm({ fields: everyField }, 'form');
  expect(parseForm(form, 'form')).toEqual(form);
});

test('a record as a database gives it fills the form', () => {
  class Row {
    get name() {
      return 'Ada';
    }
  }
  const values = Object.assign(new Row(), {
    note: null,
    member: 1,
    price: '1.50',
    weight: '  ',
    born: new Date('1815-12-10'),
    size: 'XL',
  });
  const fields = {
    name: 'Name',
    note: { default: 'none' },
    city: { default: 'London' },
    constructor: 'Constructor',
    member: { type: 'boolean' },
    price: { type: 'number' },
    weight: { type: 'number' },
    born: { type: 'date' },
    size: { type: 'choice', choices: ['S'] },
  };
  expect(start({ fields, values })).toEqual({
    name: 'Ada',
    note: '',
    city: 'London',
    constructor: '',
    member: true,
    price: 1.5,
    weight: null,
    born: '1815-12-10',
    size: null,
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readNumber } from '../../../ui-kit/forms/numbers.js';

test.for([
  ['1,5', 1.5],
  [' 42 ', 42],
  ['４２', 42],
  ['－１．５', -1.5],
  ['−3', -3],
  ['٤٢٫٥', 42.5],
  ['.5', 0.5],
  ['0,125', 0.125],
  ['1.125', 1.125],
  ['1234,567', 1234.567],
  ['1,234.5', 1234.5],
  ['1.234,5', 1234.5],
  ['-1,234,567', -1234567],
  ['1\u202f000', 1000],
  ["1'000.25", 1000.25],
  ['12,34,567.5', 1234567.5],
  ['1,00,000', 100000],
  ['1,2345,6789', 123456789],
  ['١٢٬٣٤٥', 12345],
  ['1e3', 1000],
  ['  ', null],
] as const)('"%s" is read as %s', ([text, value]) => {
  expect(readNumber(text, false)).toEqual({ value });
});

test.for([
  'abc',
  '1,2,3',
  '1.2.3',
  '1,234,56',
  '1,23,45',
  '123,45,678',
  '1,234 567',
  '0x10',
  'Infinity',
  '1e999',
  '10²',
  '1 2',
  '-',
  '12px',
])('"%s" is no number', (text) => expect(readNumber(text, false)).toEqual({ problem: 'Enter a number.' }));

test.for([
  ['1,500', '1500 or 1,5'],
  ['1.000', '1000 or 1'],
  ['12,345', '12345 or 12,3450'],
])('"%s" is ambiguous, and the message offers %s', ([text, offer]) => {
  expect(readNumber(text, true)).toEqual({ problem: `This can be read in two ways. Write ${offer}.` });
  for (const way of offer.split(' or ')) expect(readNumber(way, true)).toHaveProperty('value');
});

test('any number is read back from its own text', () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(finite, (value) => (readNumber(String(value), false) as any).value === value));
});

test('the Arabic decimal mark is not ambiguous', () => {
  expect(readNumber('١٫٥٠٠', true)).toEqual({ value: 1.5 });
});

test('a number is read as any locale writes it, in any digits', () => {
  const letters = [...'abcdefghijklmnopqrstuvwxyz'];
  const languages = Intl.NumberFormat.supportedLocalesOf(letters.flatMap((a) => letters.map((b) => a + b)));
  const inAllDigits = Intl.supportedValuesOf('numberingSystem').map((digits) => `en-u-nu-${digits}`);
  const misread = [...languages, ...inAllDigits, 'en-IN', 'de-CH', 'de-AT', 'fr-CH', 'ar-EG', 'ff-Adlm']
    .flatMap((locale) =>
      [1234567890.5, -1234567, 0.25].map((value) => ({ locale, value, text: value.toLocaleString(locale) })),
    )
    .filter(({ value, text }) => (readNumber(text, false) as any).value !== value);
  expect(languages.length).toBeGreaterThan(100);
  expect(misread).toEqual([]);
});

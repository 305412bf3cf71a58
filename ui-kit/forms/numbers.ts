// Parses numbers as people type them, with any common decimal mark, digit grouping or script.

/** A number, `null` for empty text, or an error message. */
export type ParsedNumber = { value: number | null } | { problem: string };

const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
/** Digits with one group separator throughout, and perhaps a fraction behind another mark. */
const GROUPED = /^([+-]?)([1-9]\d*([., '])\d+(?:\3\d+)*)(?:(?!\3)[.,](\d+))?$/;
/** The sizes of the groups: thousands, India's lakhs and crores, and East Asia's ten thousands. */
const GROUPINGS = /^(\d{1,3}(\D\d{3})+|\d{1,2}(\D\d{2})+\D\d{3}|\d{1,4}(\D\d{4})+)$/;
const AMBIGUOUS = /^([+-]?[1-9]\d{0,2})([.,])(\d{3})$/;

/** Each ASCII character with the marks that other scripts and keyboards write in its place. */
const MARKS = { '-': '−–ー', '.': '。٫', ',': '،、⹁', "'": '’ʼ٬' };
/** Unicode does not count these as digits. */
const HAN_DIGITS = '〇一二三四五六七八九';

/**
 * Accepts a comma or a dot as the decimal mark. `1,500` is rejected as ambiguous, since the comma could also group
 * thousands. So is `1.500`, if `dotGroupsDigits` is true.
 */
export function readNumber(typed: string, dotGroupsDigits: boolean): ParsedNumber {
  const text = toAscii(typed).trim();
  if (!text) return { value: null };

  const readings = readingsOf(typed, dotGroupsDigits);
  if (readings.length) return { problem: describeAmbiguity(readings) };

  const value = PLAIN.test(text) ? Number(text.replace(',', '.')) : parseGrouped(text);
  return Number.isFinite(value) ? { value } : { problem: 'Enter a number.' };
}

/** If a text is ambiguous, returns an unambiguous spelling of each number that it may mean. */
export function readingsOf(typed: string, dotGroupsDigits: boolean): string[] {
  const [, whole = '', mark, rest = ''] = AMBIGUOUS.exec(toAscii(typed).trim()) ?? [];
  // The Arabic decimal mark never groups digits.
  if (!mark || (mark === '.' && (!dotGroupsDigits || typed.includes('٫')))) return [];

  const fraction = rest.replace(/0+$/, '');
  // Suggest a fourth decimal, which cannot be mistaken for a group of thousands.
  const decimal = fraction ? `${whole}${mark}${fraction.length === 3 ? `${fraction}0` : fraction}` : whole;
  return [`${whole}${rest}`, decimal];
}

/** The message for an ambiguous text, which suggests up to two readings. */
export function describeAmbiguity([first, second]: string[]): string {
  const problem = 'This can be read in two ways.';
  if (!first) return problem;
  return second ? `${problem} Write ${first} or ${second}.` : `${problem} If you mean ${first}, write that.`;
}

function parseGrouped(text: string): number {
  const [, sign = '', whole = '', , fraction = '0'] = GROUPED.exec(text) ?? [];
  return GROUPINGS.test(whole) ? Number(`${sign}${whole.replace(/\D/g, '')}.${fraction}`) : NaN;
}

function toAscii(text: string): string {
  return text.replace(/[^ -~]/gu, (character) => {
    // Normalize only full-width characters. Normalizing everything would turn 10² into 102.
    if (/[！-～]/.test(character)) return character.normalize('NFKC');
    if (/\s/.test(character)) return ' ';
    // A number that was copied from right-to-left text has invisible direction marks.
    if (/\p{Cf}/u.test(character)) return '';
    if (isDigit(character)) return String(digitValue(character));
    if (HAN_DIGITS.includes(character)) return String(HAN_DIGITS.indexOf(character));
    return Object.entries(MARKS).find(([, marks]) => marks.includes(character))?.[0] ?? character;
  });
}

function isDigit(character: string): boolean {
  return /\p{Nd}/u.test(character);
}

/** Unicode keeps each script's digits in a row from 0 to 9. Some of those rows follow each other without a gap. */
function digitValue(digit: string): number {
  const code = digit.codePointAt(0) ?? 0;
  let digitsBefore = 0;
  while (isDigit(String.fromCodePoint(code - digitsBefore - 1))) digitsBefore++;
  return digitsBefore % 10;
}

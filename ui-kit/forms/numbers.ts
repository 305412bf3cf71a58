// Parses numbers as people type them, with any common decimal mark, digit grouping or script.

/** A number, `null` for empty text, or an error message. */
export type ParsedNumber = { value: number | null } | { problem: string };

/** The code point of zero in the scripts that have their own digits: Arabic, Persian, Devanagari, Bengali, Thai. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50];

const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const AMBIGUOUS = /^([+-]?[1-9]\d{0,2})([.,])(\d{3})$/;

/**
 * Accepts a comma or a dot as the decimal mark. `1,500` is rejected as ambiguous, since the comma could also group
 * thousands. So is `1.500`, if `dotGroupsDigits` is true.
 */
export function readNumber(typed: string, dotGroupsDigits: boolean): ParsedNumber {
  const text = toAscii(typed).trim();
  if (!text) return { value: null };

  const [, whole = '', mark, rest = ''] = AMBIGUOUS.exec(text) ?? [];
  if (mark === ',' || (mark && dotGroupsDigits)) {
    const fraction = rest.replace(/0+$/, '');
    // Suggest a fourth decimal, which cannot be mistaken for a group of thousands.
    const decimal = fraction ? `${whole}${mark}${fraction.length === 3 ? `${fraction}0` : fraction}` : whole;
    return { problem: `This can be read in two ways. Write ${whole}${rest} or ${decimal}.` };
  }

  const value = PLAIN.test(text) ? Number(text.replace(',', '.')) : parseGrouped(text);
  return Number.isFinite(value) ? { value } : { problem: 'Enter a number.' };
}

function parseGrouped(text: string): number {
  const [, whole, , fraction = '0'] = GROUPED.exec(text) ?? [];
  return whole ? Number(`${whole.replace(/[^\d-]/g, '')}.${fraction}`) : NaN;
}

function toAscii(text: string): string {
  return text.replace(/[^ -~]/g, (character) => {
    const code = character.charCodeAt(0);
    // Normalize only full-width characters. Normalizing everything would turn 10² into 102.
    if (code > 0xff00 && code < 0xff5f) return character.normalize('NFKC');
    if (/\s/.test(character)) return ' ';
    if ('−ー'.includes(character)) return '-';
    if ('。٫'.includes(character)) return '.';
    const zero = ZEROS.find((each) => code >= each && code < each + 10);
    return zero ? String(code - zero) : character;
  });
}

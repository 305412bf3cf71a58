// Reads numbers as people type them.

/** A number, or why the text is none. */
export type ParsedNumber = { value: number | null } | { problem: string };

/** The zeros of the scripts whose keyboards type digits of their own: Arabic, Persian, Devanagari, Bengali, Thai. */
const ZEROS = [0x660, 0x6f0, 0x966, 0x9e6, 0xe50];

const PLAIN = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const AMBIGUOUS = /^([+-]?[1-9]\d{0,2})([.,])(\d{3})$/;

/**
 * Either a comma or a point may be the decimal mark. In `1,500` it may also part the thousands, and that is
 * refused. So is `1.500`, if `dotGroupsDigits`.
 */
export function readNumber(typed: string, dotGroupsDigits: boolean): ParsedNumber {
  const text = toAscii(typed).trim();
  if (!text) return { value: null };

  const [, whole = '', mark, rest = ''] = AMBIGUOUS.exec(text) ?? [];
  if (mark === ',' || (mark && dotGroupsDigits)) {
    const fraction = rest.replace(/0+$/, '');
    // A fourth decimal makes it plain that they are decimals.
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
    // Only the full-width forms: normalizing would also make 102 of 10².
    if (code > 0xff00 && code < 0xff5f) return character.normalize('NFKC');
    if (/\s/.test(character)) return ' ';
    if ('−ー'.includes(character)) return '-';
    if ('。٫'.includes(character)) return '.';
    const zero = ZEROS.find((each) => code >= each && code < each + 10);
    return zero ? String(code - zero) : character;
  });
}

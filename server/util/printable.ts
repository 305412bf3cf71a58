/** Control characters but for tab and line feed, and the marks that reorder text. */
// eslint-disable-next-line no-control-regex -- They are the point.
const UNSAFE = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;

/** Makes text from a tab safe for a terminal, by escaping the characters that a terminal would act on. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`;
  });
}

/** The same, on one line. */
export function printableLine(text: string): string {
  return printable(text).replace(/[\t\n]/g, ' ');
}

/** At most `maxLength` characters of a text from a tab, or `''` if the page's scripts put something else in its place. */
export function cappedText(value: unknown, maxLength: number): string {
  if (typeof value !== 'string') return '';
  // This copies the text, because a plain slice would keep all of the original in memory.
  return value.length > maxLength ? Buffer.from(value.slice(0, maxLength)).toString() : value;
}

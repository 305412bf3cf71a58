// Hides secrets in text that is logged or recorded.

import { escapeRegExp } from './escape-regexp.js';

/** A shorter secret, such as "dev", may also be a part of an ordinary word or address. */
const UNMISTAKABLE_LENGTH = 12;
/** What continues a word, a host name or a path on the left of a match, and on its right. `%3D` and `\n` do not. */
const WORD_BEFORE = String.raw`(?<!%(?:25)?[\da-fA-F]{2}|\\[nrt])(?<=[\p{L}\p{N}_][.-]?|/)`;
const WORD_AFTER = String.raw`[./-]?[\p{L}\p{N}_]`;

/** The ways in which a secret may be written: as it is, URL-encoded, and URL-encoded twice. */
function spellingsOf(secret: string): string[] {
  const encoded = encodeURIComponent(secret);
  const inForm = new URLSearchParams({ '': secret }).toString().slice(1);
  return [...new Set([secret, encoded, inForm, encodeURI(secret), encodeURIComponent(encoded)])];
}

/** A pattern for one secret in any spelling. A short one matches only where it stands alone. */
export function patternOf(secret: string): string {
  const escaped = spellingsOf(secret).map(escapeRegExp);
  // The longest goes first, since one spelling may begin with another.
  const anywhere = `(?:${escaped.sort((a, b) => b.length - a.length).join('|')})`;
  return secret.length < UNMISTAKABLE_LENGTH ? `(?!${WORD_BEFORE})${anywhere}(?!${WORD_AFTER})` : anywhere;
}

/** Makes a function that replaces these secrets with `***`. */
export function createRedactor(secrets: string[]): (text: string) => string {
  if (!secrets.length) return (text) => text;
  const pattern = new RegExp(secrets.map(patternOf).join('|'), 'gu');
  return (text) => text.replace(pattern, '***');
}

// The oldest supported browsers have no `#private` members. esbuild would emulate each one with a WeakMap, which makes
// the agent a quarter larger and adds a lookup to every access. Nothing depends on their being hidden at run time, so
// they become ordinary properties.

import { parse, tokTypes, type Class, type Token } from 'acorn';
import { simple } from 'acorn-walk';
import MagicString from 'magic-string';

/** Matches the names that {@link renamePrivateMembers} gives, so that the minifier can shorten them. */
export const RENAMED_MEMBER = /^\$private\d*_/;

/** Returns `code` with each `#name` replaced by an ordinary name. */
export function renamePrivateMembers(code: string): string {
  const tokens: Token[] = [];
  const program = parse(code, { ecmaVersion: 'latest', onToken: tokens });

  // Inner classes come first. Classes can share the new names, except that a subclass must avoid its parent's.
  const members: { name: string; renamed: string; owner: Class }[] = [];
  simple(program, {
    BinaryExpression({ left }) {
      if (left.type === 'PrivateIdentifier')
        throw new Error(`Page code cannot use \`#${left.name} in …\`. Use instanceof.`);
    },
    Class(owner) {
      const prefix = `$private${owner.superClass ? owner.start : ''}_`;
      const names = owner.body.body.flatMap((member) =>
        member.type !== 'StaticBlock' && member.key.type === 'PrivateIdentifier' ? [member.key.name] : [],
      );
      members.push(...names.map((name, index) => ({ name, renamed: `${prefix}${index}`, owner })));
    },
  });

  const text = new MagicString(code);
  for (const { start, end } of tokens.filter(({ type }) => type === tokTypes.privateId)) {
    const used = code.slice(start + 1, end);
    const member = members.find(({ name, owner }) => name === used && owner.start < start && end < owner.end);
    if (member) text.update(start, end, member.renamed);
  }
  return text.toString();
}

// The keys of a US keyboard, under the names that Playwright gives them.

import { usageError } from '../../../shared/errors.js';
import { isApple } from './platform.js';

/** What the events of a key say about it. */
export interface Key {
  key: string;
  code: string;
  /** Deprecated, and still read by many pages. */
  keyCode: number;
  location: number;
  /** The same key while Shift is held. */
  shifted?: Key;
}

/** Keys whose `key` is their `code`. */
const NAMED_KEYS = {
  Backspace: 8,
  Tab: 9,
  Enter: 13,
  Pause: 19,
  CapsLock: 20,
  Escape: 27,
  PageUp: 33,
  PageDown: 34,
  End: 35,
  Home: 36,
  ArrowLeft: 37,
  ArrowUp: 38,
  ArrowRight: 39,
  ArrowDown: 40,
  PrintScreen: 44,
  Insert: 45,
  Delete: 46,
  ContextMenu: 93,
  NumLock: 144,
  ScrollLock: 145,
  AudioVolumeMute: 173,
  AudioVolumeDown: 174,
  AudioVolumeUp: 175,
  MediaTrackNext: 176,
  MediaTrackPrevious: 177,
  MediaPlayPause: 179,
  AltGraph: 225,
};

const MODIFIER_KEYS = { Shift: 16, Control: 17, Alt: 18, Meta: 91 };

/** Each has its character, and the one that it gives with Shift. */
const PUNCTUATION: [code: string, keyCode: number, characters: string][] = [
  ['Space', 32, ' '],
  ['Semicolon', 186, ';:'],
  ['Equal', 187, '=+'],
  ['Comma', 188, ',<'],
  ['Minus', 189, '-_'],
  ['Period', 190, '.>'],
  ['Slash', 191, '/?'],
  ['Backquote', 192, '`~'],
  ['BracketLeft', 219, '[{'],
  ['Backslash', 220, '\\|'],
  ['BracketRight', 221, ']}'],
  ['Quote', 222, '\'"'],
];

const NUMPAD_KEYS: [name: string, keyCode: number, key: string][] = [
  ['Enter', 13, 'Enter'],
  ['Multiply', 106, '*'],
  ['Add', 107, '+'],
  ['Subtract', 109, '-'],
  ['Decimal', 110, '.'],
  ['Divide', 111, '/'],
];

function buildLayout(): Map<string, Key> {
  const layout = new Map<string, Key>();
  const add = (code: string, keyCode: number, key = code, location = 0): Key => {
    const definition = { key, code, keyCode, location };
    layout.set(code, definition);
    return definition;
  };
  const addPrintable = (code: string, keyCode: number, characters: string): void => {
    const plain = add(code, keyCode, characters.charAt(0));
    layout.set(plain.key, { ...plain });
    if (characters.length === 1) return;
    plain.shifted = { ...plain, key: characters.charAt(1) };
    layout.set(plain.shifted.key, plain.shifted);
  };

  for (const [code, keyCode] of Object.entries(NAMED_KEYS)) add(code, keyCode);
  for (const [key, keyCode] of Object.entries(MODIFIER_KEYS)) {
    layout.set(key, add(`${key}Left`, keyCode, key, 1));
    add(`${key}Right`, key === 'Meta' ? 92 : keyCode, key, 2);
  }
  for (let number = 1; number <= 12; number++) add(`F${number}`, 111 + number);
  for (let digit = 0; digit <= 9; digit++) {
    addPrintable(`Digit${digit}`, 48 + digit, `${digit}${')!@#$%^&*('.charAt(digit)}`);
    add(`Numpad${digit}`, 96 + digit, String(digit), 3);
  }
  for (let keyCode = 65; keyCode <= 90; keyCode++) {
    const letter = String.fromCharCode(keyCode);
    addPrintable(`Key${letter}`, keyCode, letter.toLowerCase() + letter);
  }
  for (const row of PUNCTUATION) addPrintable(...row);
  for (const [name, keyCode, key] of NUMPAD_KEYS) add(`Numpad${name}`, keyCode, key, 3);

  const shortcutKey = isApple ? 'Meta' : 'Control';
  const aliases = { '\n': 'Enter', '\r': 'Enter', ControlOrMeta: shortcutKey };
  for (const [alias, name] of Object.entries(aliases)) layout.set(alias, layout.get(name) as Key);
  return layout;
}

const LAYOUT = buildLayout();

/** The key that types a character, if the keyboard has one. */
export function keyForCharacter(character: string): Key | undefined {
  return LAYOUT.get(character);
}

/** The keys of a combination such as `Control+Shift+a`, or `Control++`. */
export function parseKeys(combination: string): Key[] {
  return combination
    .split(/([^+]+|\+)\+/)
    .filter((part, index, parts) => part || index === parts.length - 1)
    .map((name) => {
      const key = LAYOUT.get(name);
      if (key) return key;
      throw usageError(
        `${JSON.stringify(name)} is not a key. Use a name such as Enter, ArrowDown or Control+a, or type text with pressSequentially().`,
      );
    });
}

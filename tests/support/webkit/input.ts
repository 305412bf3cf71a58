// Puppeteer's keyboard and mouse, as WebDriver actions.

import { randomUUID } from 'node:crypto';

/** Performs the actions of one input source. */
type Perform = (source: object) => Promise<void>;

/** WebDriver's code points for the keys that have a name. */
// prettier-ignore
const KEYS: Record<string, string> = {
  Backspace: '\uE003', Tab: '\uE004', Enter: '\uE006', '\n': '\uE006', Shift: '\uE008', Control: '\uE009', Alt: '\uE00A',
  Escape: '\uE00C', Space: ' ', PageUp: '\uE00E', PageDown: '\uE00F', End: '\uE010', Home: '\uE011', ArrowLeft: '\uE012',
  ArrowUp: '\uE013', ArrowRight: '\uE014', ArrowDown: '\uE015', Delete: '\uE017', F8: '\uE038', Meta: '\uE03D',
};

const BUTTONS = { left: 0, middle: 1, right: 2 };

export interface ClickOptions {
  button?: keyof typeof BUTTONS;
  count?: number;
}

export function createKeyboard(perform: Perform) {
  const act = (actions: object[]) => perform({ type: 'key', id: 'keyboard', actions });
  const down = (key: string) => ({ type: 'keyDown', value: KEYS[key] ?? key });
  const up = (key: string) => ({ type: 'keyUp', value: KEYS[key] ?? key });
  return {
    down: (key: string) => act([down(key)]),
    up: (key: string) => act([up(key)]),
    press: (key: string) => act([down(key), up(key)]),
    type: (text: string) => act([...text].flatMap((key) => [down(key), up(key)])),
  };
}

export function createMouse(perform: Perform) {
  let position = { x: 0, y: 0 };
  const act = (actions: object[]) => perform({ type: 'pointer', id: 'mouse', actions });
  const move = (x: number, y: number) => {
    position = { x: Math.round(x), y: Math.round(y) };
    return { type: 'pointerMove', duration: 0, ...position };
  };
  const down = ({ button = 'left' }: ClickOptions = {}) => ({ type: 'pointerDown', button: BUTTONS[button] });
  const up = ({ button = 'left' }: ClickOptions = {}) => ({ type: 'pointerUp', button: BUTTONS[button] });
  return {
    move: (x: number, y: number) => act([move(x, y)]),
    down: (options?: ClickOptions) => act([down(options)]),
    up: (options?: ClickOptions) => act([up(options)]),
    click(x: number, y: number, options: ClickOptions = {}) {
      const clicks = Array.from({ length: options.count ?? 1 }, () => [down(options), up(options)]);
      return act([move(x, y), ...clicks.flat()]);
    },
    // WebKit scrolls by the difference from the last action of the same wheel.
    wheel: ({ deltaX = 0, deltaY = 0 }) =>
      perform({
        type: 'wheel',
        id: randomUUID(),
        actions: [{ type: 'scroll', ...position, deltaX, deltaY }],
      }),
  };
}

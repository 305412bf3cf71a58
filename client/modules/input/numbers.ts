// Sliders and number fields.

import type { Point } from './dom.js';
import { sendBeforeInput } from './editing.js';
import { sendChange, sendInput } from './events.js';
import { isFirefox } from './platform.js';
import { scratchCopy, setValue } from './values.js';

/** The size of the browser's own thumb, in pixels. A page may style it, but no script can measure it. */
const THUMB_SIZE = isFirefox ? 20 : 16;

/** A slider that a pointer holds. Points are in the viewport of the slider's document. */
export interface HeldSlider {
  /** Moves the thumb to a point, unless the point is on it. */
  press: (point: Point) => void;
  slide: (point: Point) => void;
  /** Sends `change`, if the value has changed. */
  release: () => void;
}

export function grabSlider(slider: HTMLInputElement): HeldSlider {
  const before = slider.value;
  let hasSlid = false;
  const slideTo = (point: Point, deadZone: number): void => {
    const box = slider.getBoundingClientRect();
    const { isVertical, isReversed } = orientationOf(slider);
    const [offset, length] = isVertical ? [point.y - box.top, box.height] : [point.x - box.left, box.width];
    const travel = length - THUMB_SIZE;
    const position = (isReversed ? length - offset : offset) - THUMB_SIZE / 2;
    const { min, span } = scaleOf(slider);
    const thumb = ((slider.valueAsNumber - min) / span) * travel;
    if (travel <= 0 || !span || Math.abs(position - thumb) <= deadZone) return;
    if (changeTo(slider, (copy) => (copy.valueAsNumber = min + (span * position) / travel))) hasSlid = true;
  };
  return {
    press: (point) => slideTo(point, THUMB_SIZE / 2),
    slide: (point) => slideTo(point, 0),
    release() {
      if (hasSlid && slider.value !== before) sendChange(slider);
    },
  };
}

/** Does what `keydown` does on a slider. */
export function keyOnSlider(slider: HTMLInputElement, key: string): void {
  const { isVertical, isReversed } = orientationOf(slider);
  const { min, span } = scaleOf(slider);
  const step = slider.step === 'any' ? span / 100 : Number(slider.step) || 1;
  const page = Math.max(step, span / 10);
  const right = isReversed && !isVertical ? -step : step;
  const up = isVertical && !isReversed ? -step : step;
  const distances = {
    ArrowRight: right,
    ArrowLeft: -right,
    ArrowUp: up,
    ArrowDown: -up,
    PageUp: page,
    PageDown: -page,
  };
  const ends = { Home: min, End: min + span };
  const distance = (distances as Record<string, number | undefined>)[key];
  const value = distance
    ? slider.valueAsNumber + distance
    : (ends as Record<string, number | undefined>)[key];
  if (value !== undefined && changeTo(slider, (copy) => (copy.valueAsNumber = value))) sendChange(slider);
}

/** Steps a number field up or down. Returns whether the value has changed. */
export function spin(field: HTMLInputElement, sign: number): boolean {
  if (field.readOnly) return false;
  return changeTo(field, (copy) => {
    // `stepUp` throws for this step. The keys add 1, and keep the fraction.
    if (copy.step === 'any') Object.assign(copy, { step: '1', min: '', defaultValue: copy.value });
    copy.stepUp(sign);
    if (field.min && copy.valueAsNumber < Number(field.min)) copy.value = field.min;
  });
}

/** Works out the new value on a copy, which rounds it as the input does, and sends `input` if it differs. */
function changeTo(input: HTMLInputElement, change: (copy: HTMLInputElement) => void): boolean {
  const copy = scratchCopy(input);
  change(copy);
  if (copy.value === input.value) return false;
  if (input.type === 'number' && !sendBeforeInput(input, 'insertText', copy.value)) return false;
  setValue(input, copy.value);
  sendInput(input);
  return true;
}

function scaleOf(slider: HTMLInputElement): { min: number; span: number } {
  const min = Number(slider.min) || 0;
  return { min, span: Math.max(Number(slider.max || 100) - min, 0) };
}

/** A slider that is reversed has its minimum on the right, or at the bottom. */
export function orientationOf(slider: HTMLInputElement): { isVertical: boolean; isReversed: boolean } {
  const { writingMode, direction, appearance } = getComputedStyle(slider);
  if (appearance === 'slider-vertical') return { isVertical: true, isReversed: true };
  return { isVertical: !writingMode.startsWith('horizontal'), isReversed: direction === 'rtl' };
}

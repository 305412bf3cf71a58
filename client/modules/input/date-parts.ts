// The parts of a date or time input, such as the month and the day, in the order in which the browser shows them.

export type PartName =
  'year' | 'month' | 'week' | 'day' | 'hour' | 'minute' | 'second' | 'fractionalSecond' | 'dayPeriod';

/** The number in each part that is not empty. With a `dayPeriod`, which is 1 or 2, the hour is from 1 to 12. */
export type PartValues = Partial<Record<PartName, number>>;

export interface Part {
  readonly name: PartName;
  readonly min: number;
  readonly max: number;
  /** How far the arrow keys move, if not by 1. */
  readonly step?: number;
  /** The words of a part that shows words in place of its numbers. */
  readonly labels?: string[] | undefined;
}

const RANGES: Record<PartName, [min: number, max: number]> = {
  year: [1, 275760],
  month: [1, 12],
  week: [1, 53],
  day: [1, 31],
  hour: [0, 23],
  minute: [0, 59],
  second: [0, 59],
  fractionalSecond: [0, 999],
  dayPeriod: [1, 2],
};

const TIME: PartName[] = ['hour', 'minute', 'second', 'fractionalSecond'];

/** The numbers in the `value` of each type of input. */
const VALUE_ORDER: Record<string, PartName[]> = {
  date: ['year', 'month', 'day'],
  month: ['year', 'month'],
  week: ['year', 'week'],
  time: TIME,
  'datetime-local': ['year', 'month', 'day', ...TIME],
};

export function partsOf(input: HTMLInputElement): Part[] {
  const { type } = input;
  const step = Number(input.step) || 60;
  const { second, fractionalSecond } = numbersOf(input);
  const hasFraction = !!fractionalSecond || step % 1 !== 0;
  const format = new Intl.DateTimeFormat(undefined, {
    ...(type !== 'time' && { year: 'numeric', month: type === 'month' ? 'long' : 'numeric' }),
    ...(type.startsWith('date') && { day: 'numeric' }),
    ...(type.includes('time') && {
      hour: 'numeric',
      minute: 'numeric',
      second: second || hasFraction || step % 60 ? 'numeric' : undefined,
      fractionalSecondDigits: hasFraction ? 3 : undefined,
    }),
    calendar: 'gregory',
  });
  const wordFor = (name: string, month: number, hour: number): string =>
    format.formatToParts(new Date(2000, month, 1, hour)).find((part) => part.type === name)?.value ?? '';

  // `Intl` has no weeks. A week stands where a month would.
  const names = format
    .formatToParts()
    .map((part) => (type === 'week' && part.type === 'month' ? 'week' : part.type))
    .filter((name): name is PartName => name in RANGES);
  return names.map((name) => {
    const [min, max] = RANGES[name];
    if (name === 'year') return { name, min, max: parseInt(input.max) || max };
    if (name === 'minute' && step % 60 === 0 && 3600 % step === 0) return { name, min, max, step: step / 60 };
    if (name === 'hour' && names.includes('dayPeriod')) return { name, min: 1, max: 12 };
    if (name === 'dayPeriod')
      return { name, min, max, labels: [0, 12].map((hour) => wordFor(name, 0, hour)) };
    const showsWords = name === 'month' && type === 'month';
    return {
      name,
      min,
      max,
      labels: showsWords ? Array.from({ length: 12 }, (_, month) => wordFor(name, month, 0)) : undefined,
    };
  });
}

/** What the parts show for the input's value. */
export function readParts(input: HTMLInputElement, parts: Part[]): PartValues {
  const values = numbersOf(input);
  const { hour } = values;
  if (hour === undefined) return values;
  const halfDay = parts.some(({ name }) => name === 'dayPeriod') && {
    hour: hour % 12 || 12,
    dayPeriod: hour < 12 ? 1 : 2,
  };
  return { second: 0, fractionalSecond: 0, ...values, ...halfDay };
}

/** The `value` for what the parts show. It is empty while any of them is. */
export function joinParts(type: string, parts: Part[], values: PartValues): string {
  if (parts.some(({ name }) => values[name] === undefined)) return '';
  const { hour = 0, dayPeriod } = values;
  const all = { ...values, hour: dayPeriod ? (hour % 12) + 12 * (dayPeriod - 1) : hour };
  const write = (prefix: string, name: PartName, digits = 2): string =>
    parts.some((part) => part.name === name) ? prefix + String(all[name]).padStart(digits, '0') : '';
  return [
    write('', 'year', 4),
    write('-', 'month'),
    write('-W', 'week'),
    write('-', 'day'),
    write(type === 'time' ? '' : 'T', 'hour'),
    write(':', 'minute'),
    write(':', 'second'),
    write('.', 'fractionalSecond', 3),
  ].join('');
}

function numbersOf({ type, value }: HTMLInputElement): PartValues {
  const numbers = value.replace(/\.\d+/, (fraction) => fraction.padEnd(4, '0')).match(/\d+/g) ?? [];
  return Object.fromEntries(
    numbers.map((number, index) => [VALUE_ORDER[type]?.[index], Number(number)]),
  ) as PartValues;
}

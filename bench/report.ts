import { setTimeout as sleep } from 'node:timers/promises';

/** The median of each contender that took part. */
export type Figures = Partial<Record<string, number>>;

/** What tabwire's figure is divided by. */
export interface Baseline {
  base: number | undefined;
  /** What `base` is, in words. */
  of: string;
}

export async function timeOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function median(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (index: number): number => sorted[index] ?? NaN;
  return (at(Math.floor((sorted.length - 1) / 2)) + at(Math.floor(sorted.length / 2))) / 2;
}

/**
 * Samples each contender in turn, again and again, so that a slow spell of the machine falls on all alike.
 * In the `pause` before each sample, the last contender finishes collecting its garbage.
 */
export async function compare<T>(
  contenders: Map<string, T>,
  rounds: number,
  sample: (contender: T) => Promise<number | null>,
  pause = 80,
): Promise<Figures> {
  const samples = new Map<string, number[]>();
  const entries = [...contenders];
  const warmUp = Math.ceil(rounds / 4);
  for (let round = -warmUp; round < rounds; round++) {
    // Whoever goes next inherits some of the last one's work, so the order changes.
    for (const [name, contender] of entries.toSorted(() => Math.random() - 0.5)) {
      await sleep(pause);
      const time = await sample(contender);
      if (time !== null && round >= 0) samples.set(name, [...(samples.get(name) ?? []), time]);
    }
  }
  return Object.fromEntries(
    entries.flatMap(([name]) => (samples.has(name) ? [[name, median(samples.get(name) ?? [])]] : [])),
  );
}

export function short(value: number): string {
  return value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

export function report(work: string, unit: string, figures: Figures, baseline?: Baseline): void {
  console.log(`\n${work}`);
  for (const [name, value = NaN] of Object.entries(figures)) {
    console.log(`  ${name.padEnd(16)}${short(value).padStart(8)} ${unit}`);
  }
  if (!baseline) return;

  const ratio = (figures.tabwire ?? NaN) / (baseline.base ?? NaN);
  const asSpeed = ratio < 0.2 ? `, ${short(1 / ratio)} times as fast` : '';
  console.log(`  tabwire / ${baseline.of} = ${short(ratio)}${asSpeed}`);
}

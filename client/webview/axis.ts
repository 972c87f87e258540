import type { Stretch } from './model';

export interface Tick {
  cycle: number;
  label: string;
}

const TIME_UNITS = [
  [1, 's'],
  [1e-3, 'ms'],
  [1e-6, 'µs'],
  [1e-9, 'ns'],
  [1e-12, 'ps'],
] as const;

/** The smallest 1, 2 or 5 times a power of ten that is at least so much. */
function roundUp(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
}

/** At most `count` ticks, at round cycles, or at round times if there is a clock. Labels have the digits to differ. */
export function ticksOf({ from, to }: Stretch, count: number, clock?: number): Tick[] {
  const perUnit = clock ?? 1;
  const rough = roundUp((to - from) / perUnit / count);
  const step = clock ? rough : Math.max(rough, 1);
  const [size, unit] = clock ? (TIME_UNITS.find(([size]) => to / clock >= size) ?? TIME_UNITS[4]) : [1, ''];
  const digits = Math.min(Math.max(Math.ceil(-Math.log10(step / size) - 1e-9), 0), 15);
  const first = Math.ceil(from / perUnit / step - 1e-9);
  const ticks = Array.from({ length: Math.ceil(count) + 1 }, (_, index) => Math.abs(first + index) * step);
  return ticks
    .filter((at) => at * perUnit <= to)
    .map((at) => ({
      cycle: at * perUnit,
      label: clock ? `${(at / size).toFixed(digits)} ${unit}` : at.toLocaleString('en'),
    }));
}

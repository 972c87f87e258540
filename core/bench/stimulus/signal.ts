import type { Level } from '../../emulator/pads';

/** Levels that the outside gives a pin over time. Undefined is not held. */
export interface Signal {
  gpio: number;
  /** The level before the first change. */
  rest: Level | undefined;
  /** In cycles, with fractions: each change is rounded on its own, so errors do not add up. */
  start: number;
  times: readonly number[];
  levels: readonly (Level | undefined)[];
  /** Undefined if it does not repeat. */
  period: number | undefined;
}

/** The cycle of a change, counted over all repeats. Infinity after the last. */
export function changeTime({ start, times, period }: Signal, index: number): number {
  if (index >= times.length && (period === undefined || times.length === 0)) return Infinity;
  return Math.round(start + Math.floor(index / times.length) * (period ?? 0) + times[index % times.length]);
}

export const changeLevel = ({ levels }: Signal, index: number): Level | undefined => levels[index % levels.length];

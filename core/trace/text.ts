import type { Track } from './track';

/** One character for each `step` cycles: the level, or a hatch where the pin changes more than once. */
export function drawTrace(trace: Track, from: number, to: number, step: number): string {
  let line = '';
  for (let cycle = from; cycle < to; cycle += step) {
    const end = Math.min(cycle + step, to);
    line += trace.changesWithin(cycle, end) > 1 ? '▒' : trace.valueAt(end - 1) ? '‾' : '_';
  }
  return line;
}

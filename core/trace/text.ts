import type { PinTrace } from './pin-trace';

/** One character for each `step` cycles: the level, or a hatch where the pin changes more than once. */
export function drawTrace(trace: PinTrace, from: number, to: number, step: number): string {
  let line = '';
  for (let cycle = from; cycle < to; cycle += step) {
    const end = Math.min(cycle + step, to);
    line += trace.edgesWithin(cycle, end) > 1 ? '▒' : trace.levelAt(end - 1) ? '‾' : '_';
  }
  return line;
}

import type { Run } from '../bench/run';
import type { Leap } from '../fast/kernel';
import { type Probe, pinProbe, sample } from './probes';
import { VcdWriter } from './vcd-writer';

const LONGEST_LEAP = 2 ** 22;

/** Dumps every pin of a run under its name, and some more signals. */
export class VcdRecorder {
  readonly writer: VcdWriter;
  private readonly probes: Probe[];
  private readonly values: number[] = [];

  constructor(
    private readonly run: Run,
    more: readonly Probe[] = [],
  ) {
    const { pins, clock } = run.bench;
    this.probes = [...pins.map(({ gpio, name }) => pinProbe(gpio, name ?? `GP${gpio}`)), ...more];
    this.writer = new VcdWriter(
      this.probes.map(({ label, width }) => ({ name: label, width })),
      clock,
    );
  }

  /** Like `Run.leap`, and records the cycles. Only pins can be recorded so, and only once their first levels are. */
  leap(runner: Pick<Run, 'leap'>, to: number): boolean {
    const { run, writer } = this;
    const { observer, bench } = run;
    if (this.values.length !== bench.pins.length || this.probes.length > bench.pins.length) return false;
    const edges = (leap: Leap): boolean => {
      for (let change = 0; change < leap.changes; change++) {
        const cycle = leap.start + leap.times[change];
        bench.pins.forEach(({ gpio }, index) =>
          writer.set(index, cycle, (leap.levels[gpio >> 5][change] >>> gpio) & 1),
        );
      }
      return observer.edges?.(leap) ?? false;
    };
    run.observer = { ...observer, edges };
    const hasLeapt = runner.leap(Math.min(to, run.chip.cycle + LONGEST_LEAP));
    run.observer = observer;
    return hasLeapt;
  }

  /** Runs one cycle, and records it. */
  step(): void {
    const { cycle } = this.run.chip;
    sample(this.run, this.probes, this.values);
    this.values.forEach((value, index) => this.writer.set(index, cycle, value));
  }
}

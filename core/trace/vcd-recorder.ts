import type { Run } from '../bench/run';
import { type Probe, pinProbe, sample } from './probes';
import { VcdWriter } from './vcd-writer';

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

  /** Runs one cycle, and records it. */
  step(): void {
    const { cycle } = this.run.chip;
    sample(this.run, this.probes, this.values);
    this.values.forEach((value, index) => this.writer.set(index, cycle, value));
  }
}

import { BATCH_SIZE } from '../fast/kernel';

export interface Measurement {
  /** Whole periods seen, from one rising edge to the next. The rest are in cycles, over those periods. */
  periods: number;
  meanPeriod: number;
  shortestPeriod: number;
  longestPeriod: number;
  /** From 0 to 1. */
  duty: number;
}

const scratch = new Int32Array(BATCH_SIZE + 1);

/** Measures a pin as its edges come, and keeps none of them. */
export class PulseMeter {
  edges = 0;
  private firstRise: number | undefined;
  private lastRise = 0;
  private lastFall = 0;
  private periods = 0;
  private high = 0;
  private shortest = Infinity;
  private longest = 0;

  constructor(public level: number) {}

  toggle(cycle: number): void {
    this.edges++;
    this.level ^= 1;
    if (!this.level) {
      this.lastFall = cycle;
      return;
    }
    if (this.firstRise === undefined) {
      this.firstRise = cycle;
    } else {
      this.periods++;
      this.high += this.lastFall - this.lastRise;
      this.shortest = Math.min(this.shortest, cycle - this.lastRise);
      this.longest = Math.max(this.longest, cycle - this.lastRise);
    }
    this.lastRise = cycle;
  }

  /** Takes this pin's edges from a list of changes to 32 pins. It is `toggle` again, with no call for each edge. */
  scan(start: number, times: Int32Array, levels: Int32Array, count: number, pin: number): void {
    const edgeTimes = scratch;
    let index = 0;
    let { level } = this;
    // The first period starts with a rise, and times from there on count from `start`, so that they are small.
    for (let rises = 0; index < count && rises === 0; index++) {
      if (((levels[index] >>> pin) & 1) === level) continue;
      this.toggle(start + times[index]);
      rises = level ^= 1;
    }
    if (index === count) return;
    // With no branch on the level, random data costs no more than a clock.
    let edges = 0;
    for (let last = 1; index < count; index++) {
      const now = (levels[index] >>> pin) & 1;
      edgeTimes[edges] = times[index];
      edges = (edges + (now ^ last)) | 0;
      last = now;
    }
    let rise = (this.lastRise - start) | 0;
    let high = 0;
    let shortest = 0x7fffffff;
    let longest = 0;
    for (let at = 1; at < edges; at += 2) {
      const period = edgeTimes[at] - rise;
      high = (high + edgeTimes[at - 1] - rise) | 0;
      if (period < shortest) shortest = period;
      if (period > longest) longest = period;
      rise = edgeTimes[at];
    }
    if (edges > 1) this.shortest = Math.min(this.shortest, shortest);
    this.longest = Math.max(this.longest, longest);
    this.high += high;
    this.periods += edges >> 1;
    this.edges += edges;
    this.lastRise = start + rise;
    this.level = 1 - (edges & 1);
    if (edges & 1) this.lastFall = start + edgeTimes[edges - 1];
  }

  /** Undefined until there is a whole period. */
  measure(): Measurement | undefined {
    const { periods } = this;
    if (!periods) return undefined;
    const span = this.lastRise - (this.firstRise ?? 0);
    return {
      periods,
      meanPeriod: span / periods,
      shortestPeriod: this.shortest,
      longestPeriod: this.longest,
      duty: this.high / span,
    };
  }
}

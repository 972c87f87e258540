export interface Measurement {
  /** Whole periods seen, from one rising edge to the next. The rest are in cycles, over those periods. */
  periods: number;
  meanPeriod: number;
  shortestPeriod: number;
  longestPeriod: number;
  /** From 0 to 1. */
  duty: number;
}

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

export interface Measurement {
  /** Whole periods seen, from one rising edge to the next. The rest are in cycles, over those periods. */
  periods: number;
  meanPeriod: number;
  shortestPeriod: number;
  longestPeriod: number;
  /** From 0 to 1. */
  duty: number;
}

/** Measures a pin as its edges come, and keeps none of them. `meter-leap.ts` does the same for many edges at once. */
export class PulseMeter {
  firstRise: number | undefined;
  lastRise = 0;
  lastFall = 0;
  periods = 0;
  /** Cycles at the high level, in whole periods. */
  high = 0;
  shortest = Infinity;
  longest = 0;
  private readonly firstLevel: number;

  constructor(public level: number) {
    this.firstLevel = level;
  }

  get edges(): number {
    const rises = this.firstRise === undefined ? 0 : this.periods + 1;
    return 2 * rises + this.firstLevel - this.level;
  }

  toggle(cycle: number): void {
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

import type { TargetListener } from '../target';

/** A run gives way this often, so that requests such as Pause are served. */
const SLICE_MS = 10;
const CALLS_BETWEEN_CLOCK_READS = 8;

/** Does long work in slices. */
export class Pacer {
  private isPausing = false;

  constructor(private readonly listener: TargetListener) {}

  pause(): void {
    this.isPausing = true;
  }

  /** Calls `work` until it gives a result. Undefined if it was paused first. */
  async repeat<T>(work: () => T | undefined): Promise<T | undefined> {
    const { listener } = this;
    for (this.isPausing = false; !this.isPausing; await listener.progress()) {
      const end = performance.now() + SLICE_MS;
      for (
        let count = 1;
        !listener.isFlooded && (count % CALLS_BETWEEN_CLOCK_READS || performance.now() < end);
        count++
      ) {
        const result = work();
        if (result) return result;
      }
    }
    return undefined;
  }
}

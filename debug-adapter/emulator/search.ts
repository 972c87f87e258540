// Going backwards: each stretch between two checkpoints is run again, latest first, and its last stop is taken.
import { isStarting } from '../../core/emulator/machine';
import { cycleOf } from '../../core/history/checkpoints';
import type { Timeline } from '../../core/history/timeline';
import type { Stop, Traps, View } from '../target';

const START: Stop = { reason: 'entry', message: 'This is the start of the run.' };

export interface Seeker {
  prime?(view: View): void;
  check(view: View): Stop | undefined;
}

/** A function to call until it gives the stop, with the timeline there. Each call runs at most one cycle. */
export function searchBack(timeline: Timeline, seeker: Seeker): () => Stop | undefined {
  /** The latest cycle that has yet to be looked at, and where the stretch up to it starts. */
  let [last, first] = [timeline.cycle - 1, -1];
  let found: { cycle: number; stop: Stop } | undefined;
  return () => {
    if (last < 0) {
      timeline.seek(0);
      return START;
    }
    if (first < 0) {
      // A change is seen only from the cycle before it, so stretches share their ends.
      timeline.seek(Math.max(last - 1, 0));
      first = cycleOf(timeline.history.checkpoints.before(Math.max(last - 1, 0)));
      timeline.seek(first);
      seeker.prime?.(timeline.run);
    } else {
      timeline.step();
    }
    const { cycle } = timeline;
    const stop = cycle > first || cycle === 0 ? seeker.check(timeline.run) : undefined;
    if (stop) found = { cycle, stop };
    if (cycle < last) return undefined;
    if (found) timeline.seek(found.cycle);
    [last, first] = [first || -1, -1];
    return found?.stop;
  };
}

export const instructionSeeker = (machine: number): Seeker => ({
  check: ({ slots }) => (isStarting(slots[machine].machine) ? { reason: 'step', machine } : undefined),
});

export const trapSeeker = (traps: Traps, hazards: ReadonlyMap<number, Stop>): Seeker => ({
  prime: (view) => traps.prime(view),
  check: (view) => traps.check(view, true) ?? hazards.get(view.chip.cycle),
});

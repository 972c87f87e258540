// Going backwards: ever longer stretches are run again, latest first, and the last stop in one is taken.
import { isStarting } from '../../core/emulator/machine';
import type { Timeline } from '../../core/history/timeline';
import type { Stop, Traps, View } from '../target';

const START: Stop = { reason: 'entry', message: 'This is the start of the run.' };
const [FIRST_STRETCH, GROWTH, LONGEST_STRETCH] = [64, 4, 2 ** 26];

export interface Seeker {
  prime?(view: View): void;
  check(view: View): Stop | undefined;
}

/**
 * A function to call until it gives the stop, with the timeline there. Each call runs one cycle or one leap.
 * `leap` goes no further than the cycle that it is given, and past none at which the seeker could stop.
 */
export function searchBack(timeline: Timeline, seeker: Seeker, leap: (to: number) => boolean): () => Stop | undefined {
  /** The latest cycle that has yet to be looked at, and where the stretch up to it starts. */
  let [last, first] = [timeline.cycle - 1, -1];
  let length = FIRST_STRETCH;
  let found: { cycle: number; stop: Stop } | undefined;
  return () => {
    if (last < 0) {
      timeline.seek(0);
      return START;
    }
    if (first < 0) {
      // What lies between a stop and `last` is halved, or a long stall would have all that came before it run again.
      const gap = found ? last - found.cycle : Infinity;
      // A change is seen only from the cycle before it, so stretches share their ends.
      first = Math.max(last - (gap > FIRST_STRETCH ? Math.min(length, Math.ceil(gap / 2)) : gap), 0);
      timeline.seek(first);
      seeker.prime?.(timeline.run);
    } else if (last - first <= FIRST_STRETCH || !leap(last)) {
      timeline.step();
    }
    const { cycle } = timeline;
    const stop = cycle > first || cycle === 0 ? seeker.check(timeline.run) : undefined;
    if (stop) found = { cycle, stop };
    if (stop && last - cycle > FIRST_STRETCH) first = -1;
    if (cycle < last) return undefined;
    if (found && found.cycle >= first) {
      timeline.seek(found.cycle);
      return found.stop;
    }
    [last, first, length] = [first || -1, -1, Math.min(GROWTH * length, LONGEST_STRETCH)];
    return undefined;
  };
}

export const instructionSeeker = (machine: number): Seeker => ({
  check: ({ slots }) => (isStarting(slots[machine].machine) ? { reason: 'step', machine } : undefined),
});

export const trapSeeker = (traps: Traps, hazards: ReadonlyMap<number, Stop>): Seeker => ({
  prime: (view) => traps.prime(view),
  check: (view) => traps.check(view, true) ?? hazards.get(view.chip.cycle),
});

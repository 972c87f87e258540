// When each kind of motion is over. A goal is asked after every system cycle.
import { stuckMachines } from '../../core/bench/deadlock';
import type { Run } from '../../core/bench/run';
import { isDue, isStarting } from '../../core/emulator/machine';
import { quote } from '../../core/text/phrases';
import { formatSeconds } from '../../core/units';
import { waitingFor } from '../status';
import type { Motion, Stop } from '../target';

export type Goal = () => Stop | undefined;

/** Searching for deadlock is slow, so a long stall is looked at only so often. A multiple of the pads' history. */
const CHECK_INTERVAL = 4096;
const EAGER_CHECKS = 8;

const isTimeToCheck = (stalledFor: number): boolean => stalledFor <= EAGER_CHECKS || stalledFor % CHECK_INTERVAL === 0;

const hasEventsToCome = ({ bench, state }: Run): boolean => state.nextEvent < bench.events.length;

const describeWait = (run: Run, machine: number): string =>
  `${quote(run.bench.machines[machine].name)} waits for ${waitingFor(run, machine)}`;

const stuck = (run: Run, machine: number): Stop => ({
  reason: 'stuck',
  machine,
  message: `${describeWait(run, machine)}, and nothing in this run will bring that about.`,
});

/** Tells when a run's state is one that it has had before, by Brent's method. From then on nothing new happens. */
function repeatDetector(run: Run): () => boolean {
  let [kept, calls] = ['', 0];
  return () => {
    const state = JSON.stringify({ ...run.state, chip: { ...run.chip, cycle: 0 } });
    if (state === kept) return true;
    if ((++calls & (calls - 1)) === 0) kept = state;
    return false;
  };
}

function instructionGoal(run: Run, index: number): Goal {
  const { machine } = run.slots[index];
  // During a delay the next line is already marked, and that is the one to run.
  let hasBegun = isStarting(machine) || !!machine.stall;
  let stalledFor = 0;
  const hasRepeated = repeatDetector(run);
  return () => {
    if (isStarting(machine)) {
      if (hasBegun) return { reason: 'step', machine: index };
      hasBegun = true;
    }
    if (!machine.stall || !isTimeToCheck(++stalledFor)) return undefined;
    const isPeriodic = stalledFor > EAGER_CHECKS && !hasEventsToCome(run) && hasRepeated();
    return isPeriodic || stuckMachines(run).has(index) ? stuck(run, index) : undefined;
  };
}

function cycleGoal(run: Run, index: number): Goal {
  const { machine } = run.slots[index];
  let hasRun = isDue(machine);
  return () => {
    if (!isDue(machine)) return undefined;
    if (hasRun) return stuckMachines(run).has(index) ? stuck(run, index) : { reason: 'step', machine: index };
    hasRun = true;
    return undefined;
  };
}

function continueGoal(run: Run): Goal {
  const { bench, chip, slots } = run;
  let stalledFor = 0;
  return () => {
    if (chip.cycle === bench.duration) {
      const time = formatSeconds(chip.cycle / bench.clock);
      return { reason: 'end', message: `The bench's duration, ${time}, is over. Continue to run on.` };
    }
    stalledFor = !hasEventsToCome(run) && slots.every(({ machine }) => machine.stall) ? stalledFor + 1 : 0;
    if (!stalledFor || !isTimeToCheck(stalledFor) || stuckMachines(run).size < slots.length) return undefined;
    if (slots.length === 1) return stuck(run, 0);
    const waits = slots.map((_, machine) => describeWait(run, machine));
    return { reason: 'stuck', message: `Every machine is stalled for good: ${waits.join('; ')}.` };
  };
}

export function goalOf(motion: Motion, run: Run): Goal {
  switch (motion.kind) {
    case 'continue':
      return continueGoal(run);
    case 'instruction':
      return instructionGoal(run, motion.machine);
    case 'cycle':
      return cycleGoal(run, motion.machine);
    case 'until':
      return () => (run.chip.cycle >= motion.cycle ? { reason: 'end' } : undefined);
  }
}

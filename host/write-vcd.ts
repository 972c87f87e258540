import { setImmediate } from 'node:timers/promises';
import type { Run } from '../core/bench/run';
import { LIMITS } from '../core/limits';
import type { Probe } from '../core/trace/probes';
import { VcdRecorder } from '../core/trace/vcd-recorder';
import { WholeFile } from './write';

const CYCLES_IN_A_SLICE = 20_000;

export interface VcdJob {
  run: Run;
  to: number;
  probes?: readonly Probe[];
  /** Called after each cycle. */
  arrive?: () => void;
  /** Called between slices. It throws to give the job up. */
  check?: () => void;
}

/** Records a run from where it stands. If it throws, the file is as it was. */
export async function writeVcd(path: string, { run, to, probes, arrive, check }: VcdJob): Promise<void> {
  const file = new WholeFile(path);
  try {
    const recorder = new VcdRecorder(run, probes);
    while (run.chip.cycle < to) {
      for (const end = Math.min(run.chip.cycle + CYCLES_IN_A_SLICE, to); run.chip.cycle < end; arrive?.())
        recorder.step();
      file.append(recorder.writer.take());
      if (file.size > LIMITS.exportSize)
        throw new Error(`by cycle ${run.chip.cycle} it is larger than ${LIMITS.exportSize / 2 ** 30} GiB`);
      await setImmediate();
      check?.();
    }
    recorder.writer.reach(to);
    file.append(recorder.writer.take());
    file.commit();
  } finally {
    file.discard();
  }
}

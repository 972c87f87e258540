import { setImmediate } from 'node:timers/promises';
import { type Bench, pinLabel } from '../../core/bench/bench';
import { startTraces } from '../../core/bench/report';
import { Run, describeLoss } from '../../core/bench/run';
import { LIMITS } from '../../core/limits';
import type { PinTrace } from '../../core/trace/pin-trace';
import { type Waveform, type WaveformRequest, waveformOf } from '../../core/trace/waveform';
import type { Motion, Stop, Target, TargetListener, Traps } from '../target';
import { goalOf } from './motions';

/** A run gives way this often, so that requests such as Pause are served. */
const SLICE_MS = 10;
const CYCLES_BETWEEN_CLOCK_READS = 1024;

export class EmulatorTarget implements Target {
  readonly view: Run;
  private readonly traces: Map<number, PinTrace>;
  private isPausing = false;

  constructor(
    bench: Bench,
    private readonly listener: TargetListener,
  ) {
    this.view = new Run(bench);
    this.traces = startTraces(this.view, LIMITS.traceEdges);
    this.view.observer = {
      edge: (gpio, cycle) => this.traces.get(gpio)?.toggle(cycle),
      lost: (...loss) => listener.warning(describeLoss(bench, ...loss)),
    };
  }

  async resume(motion: Motion, traps: Traps): Promise<Stop> {
    const run = this.view;
    const goal = goalOf(motion, run);
    for (this.isPausing = false; !this.isPausing; await setImmediate()) {
      for (const end = performance.now() + SLICE_MS; performance.now() < end;) {
        for (let count = 0; count < CYCLES_BETWEEN_CLOCK_READS; count++) {
          run.step();
          const [reached, trapped] = [goal(), traps.check(run)];
          if (trapped) return { ...trapped, message: reached?.message };
          if (reached) return reached;
        }
      }
      this.listener.progress();
    }
    return { reason: 'pause' };
  }

  pause(): void {
    this.isPausing = true;
  }

  waveform(request: WaveformRequest): Waveform {
    const { bench, chip } = this.view;
    const traces = bench.pins.map((pin) => ({ label: pinLabel(pin), trace: this.traces.get(pin.gpio) as PinTrace }));
    return waveformOf(traces, chip.cycle, bench.clock, request);
  }
}

// What a session needs of the thing that it debugs. Machines are numbered as in the bench.
import type { Bench } from '../core/bench/bench';
import type { Slot } from '../core/bench/run';
import type { Chip } from '../core/emulator/state';
import type { Waveform, WaveformRequest } from '../core/trace/waveform';

/** A chip as it stands, with the bench that says what runs on it. */
export interface View {
  readonly bench: Bench;
  readonly chip: Chip;
  readonly slots: readonly Slot[];
}

export type Motion =
  | { kind: 'continue' }
  /** One instruction with its stall and delay, or one cycle of the machine. */
  | { kind: 'instruction' | 'cycle'; machine: number }
  | { kind: 'until'; cycle: number };

export interface Stop {
  reason: 'entry' | 'step' | 'breakpoint' | 'pause' | 'stuck' | 'end';
  machine?: number;
  /** Why, in a sentence, where the reason alone does not say. */
  message?: string;
  breakpoints?: number[];
}

/** Asked before each system cycle whether to stop there. */
export interface Traps {
  check(view: View): Stop | undefined;
}

export interface TargetListener {
  warning(message: string): void;
  /** Called now and then during a long run. */
  progress(): void;
}

export interface Target {
  readonly view: View;
  /** Settles at the next stop. Traps are not asked about the cycle that it starts in. */
  resume(motion: Motion, traps: Traps): Promise<Stop>;
  /** Ends the motion under way, if there is one. */
  pause(): void;
  waveform(request: WaveformRequest): Waveform;
}

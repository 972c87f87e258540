// The fast path: a function, written for one run's programs and set-up, that does what the interpreter does for many cycles.
// It keeps the chip in local variables and stores them only at its end, so it can give up in any cycle and leave no trace.
import type { RunState } from '../bench/run';

/** What the interpreter must be left to do. Each list has, for each machine of the bench, a bit for each address. */
export interface Guards {
  /** The first cycle of these instructions. */
  starts: readonly number[];
  /** Every cycle of these. */
  attempts: readonly number[];
  /** A stall of these on an empty TX FIFO. */
  starved: readonly number[];
  /** A word lost by these. */
  lost: readonly number[];
  /** For each bank, the pads on which a fight with the outside matters. */
  fights: readonly number[];
  /** Whether to stop once every machine has come to a stall. */
  allStalled: boolean;
}

export const NO_GUARDS: Guards = { starts: [], attempts: [], starved: [], lost: [], fights: [], allStalled: false };

export const BATCH_SIZE = 8192;

/** What happened in one call. Times count from `start`. */
export class Batch {
  start = 0;
  /** Each bank's levels before the first change. */
  readonly before = new Int32Array(2);
  banks = 1;
  /** The cycles that were run and not skipped. */
  work = 0;
  changes = 0;
  readonly times = new Int32Array(BATCH_SIZE);
  /** For each bank, its levels after each change. */
  readonly levels = [new Int32Array(BATCH_SIZE), new Int32Array(BATCH_SIZE)];
  words = 0;
  /** A time, a machine and a word for each word received, with room for one more cycle's. */
  readonly received = new Int32Array(3 * (BATCH_SIZE + 12));
}

/** Runs up to so many cycles, and says how many. If a guard is met in cycle `t` it gives `~t`, and nothing has changed. */
export type Kernel = (state: RunState, cycles: number, batch: Batch, tx: readonly Int32Array[]) => number;

const MOST_KEPT = 16;
const compiled = new Map<string, Kernel>();

/** The engine has optimised a kernel that has run, so the same source gets the same function. */
export function compileKernel(source: string): Kernel {
  // eslint-disable-next-line @typescript-eslint/no-implied-eval, @typescript-eslint/no-unsafe-call -- made from numbers alone
  const kernel = compiled.get(source) ?? (new Function(source)() as Kernel);
  compiled.delete(source);
  compiled.set(source, kernel);
  if (compiled.size > MOST_KEPT) compiled.delete(compiled.keys().next().value as string);
  return kernel;
}

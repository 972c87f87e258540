// Takes a run through as many cycles as a kernel can.
import type { Bench } from '../bench/bench';
import type { Run } from '../bench/run';
import { DIVIDER_ONE } from '../chips';
import { type Machine, NO_WORD } from '../emulator/state';
import { kernelSource } from './generate';
import { Batch, type Guards, type Kernel, compileKernel } from './kernel';

/** Times within a kernel are 32-bit numbers. */
const LONGEST = 2 ** 29;
/** After leaps as short as this, the interpreter gets a rest that doubles each time, up to the longest. */
const [SHORT, LONGEST_REST] = [16, 1024];

const batch = new Batch();
const txWords = new WeakMap<Bench, Int32Array[]>();

/** A divider runs whether or not its machine does. */
function passTime(machine: Machine, cycles: number): void {
  const { divider } = machine.config;
  machine.due = (divider + ((machine.due - DIVIDER_ONE * cycles) % divider)) % divider;
}

export class Leaper {
  private kernel: { guards: Guards; enabled: number; run: Kernel } | undefined;
  private readonly tx: Int32Array[];
  private rest = 1;
  private restsUntil = 0;

  constructor(private readonly run: Run) {
    const { bench } = run;
    this.tx = txWords.get(bench) ?? bench.machines.map(({ tx }) => Int32Array.from(tx.words));
    txWords.set(bench, this.tx);
  }

  /** Undefined if the interpreter must run the next cycle. The batch holds until the next leap of any run. */
  leap(most: number, guards: Guards): Batch | undefined {
    const { run, tx } = this;
    const { chip, slots, state } = run;
    if (chip.cycle < this.restsUntil) return undefined;
    let enabled = 0;
    for (const { machine } of slots) {
      if (machine.forced !== NO_WORD || machine.injected !== NO_WORD) return undefined;
      enabled = 2 * enabled + Number(machine.enabled);
    }
    if (this.kernel?.guards !== guards || this.kernel.enabled !== enabled)
      this.kernel = { guards, enabled, run: compileKernel(kernelSource(run, guards)) };
    let cycles = this.kernel.run(state, Math.min(most, LONGEST), batch, tx);
    if (cycles < 0) {
      this.rest = ~cycles < SHORT ? Math.min(2 * this.rest, LONGEST_REST) : 1;
      this.restsUntil = chip.cycle + ~cycles + this.rest;
      cycles = ~cycles && this.kernel.run(state, ~cycles, batch, tx);
    }
    if (cycles === 0) return undefined;
    chip.cycle += cycles;
    for (const block of chip.blocks)
      for (const machine of block.machines) if (machine.config.divider !== DIVIDER_ONE) passTime(machine, cycles);
    return batch;
  }
}

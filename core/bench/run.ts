import { clockChip, loadProgram } from '../emulator/chip';
import { isTxFull, readRx, writeTx } from '../emulator/fifo';
import { configure } from '../emulator/machine';
import { connectPad, drivePad, pullPad, settlePads, writePins } from '../emulator/pads';
import { type Block, type Chip, type Machine, createChip } from '../emulator/state';
import { quote } from '../text/phrases';
import { hex } from '../units';
import type { Bench, BenchEvent, BenchPin } from './bench';

/** All that changes in a run. With the bench it fixes every later cycle, and `structuredClone` copies it. */
export interface RunState {
  chip: Chip;
  nextEvent: number;
  /** For each machine of the bench, the index of its next `tx` word. */
  nextWord: number[];
}

/** Hears what a run does. Machines are numbered as in the bench. */
export interface Observer {
  edge?(gpio: number, cycle: number): void;
  received?(machine: number, cycle: number, word: number): void;
  lost?(machine: number, cycle: number, word: number): void;
}

export function describeLoss(bench: Bench, machine: number, cycle: number, word: number): string {
  return `In cycle ${cycle} the TX FIFO of ${quote(bench.machines[machine].name)} is full, so the word ${hex(word)} is lost.`;
}

export interface Slot {
  block: Block;
  machine: Machine;
}

function setUpPin(chip: Chip, pin: BenchPin): void {
  const { gpio } = pin;
  pullPad(chip, gpio, pin.pull);
  // An output that no machine maps stays at its starting level, as one that the processor drives would.
  drivePad(chip, gpio, pin.block === undefined && pin.output ? (pin.drive ?? pin.init) : pin.drive);
  for (const block of chip.blocks) {
    const base = gpio - block.gpioBase;
    if (!pin.sync && base >= 0 && base < 32) block.syncBypass |= 1 << base;
    if (block.index !== pin.block) continue;
    connectPad(chip, gpio, block);
    writePins(block, { base, count: 1 }, false, pin.init);
    writePins(block, { base, count: 1 }, true, Number(pin.output));
  }
}

function setUp(bench: Bench): RunState {
  const chip = createChip(bench.chip);
  for (const { block: index, sm, gpioBase, program, offset, entry, config, rxRegisters } of bench.machines) {
    const block = chip.blocks[index];
    block.gpioBase = gpioBase;
    loadProgram(
      block,
      program.instructions.map(({ word }) => word),
      offset,
    );
    const machine = block.machines[sm];
    configure(machine, config);
    machine.rxRegisters.splice(0, rxRegisters.length, ...rxRegisters);
    machine.pc = entry;
    machine.enabled = true;
  }
  for (const pin of bench.pins) setUpPin(chip, pin);
  settlePads(chip);
  return { chip, nextEvent: 0, nextWord: bench.machines.map(() => 0) };
}

/** A bench on the emulated chip. */
export class Run {
  readonly chip: Chip;
  /** Where each machine of the bench runs. */
  readonly slots: readonly Slot[];
  observer: Observer = {};

  constructor(
    readonly bench: Bench,
    readonly state: RunState = setUp(bench),
  ) {
    const { blocks } = (this.chip = state.chip);
    this.slots = bench.machines.map(({ block, sm }) => ({ block: blocks[block], machine: blocks[block].machines[sm] }));
  }

  /** One system cycle: its events, then the system's side of each FIFO, then the machines. */
  step(): void {
    const { chip, state } = this;
    const { events } = this.bench;
    const { cycle, banks } = chip;
    while (state.nextEvent < events.length && events[state.nextEvent].at <= cycle)
      this.apply(events[state.nextEvent++]);
    for (let index = 0; index < this.slots.length; index++) {
      this.feed(index);
      this.drain(index);
    }
    clockChip(chip);
    for (let bank = 0; bank < banks.length; bank++) {
      const { levels, history } = banks[bank];
      for (let changed = levels ^ history[(cycle - 1) & 3]; changed; changed &= changed - 1) {
        this.observer.edge?.(32 * bank + 31 - Math.clz32(changed & -changed), cycle);
      }
    }
  }

  runTo(cycle: number): void {
    while (this.chip.cycle < cycle) this.step();
  }

  private apply(event: BenchEvent): void {
    if (event.kind === 'drive') return drivePad(this.chip, event.gpio, event.level);
    const { block, machine } = this.slots[event.machine];
    if (!writeTx(block, machine, event.word)) this.observer.lost?.(event.machine, this.chip.cycle, event.word);
  }

  private feed(index: number): void {
    const { words, repeat } = this.bench.machines[index].tx;
    const { block, machine } = this.slots[index];
    const next = this.state.nextWord[index];
    if (next >= words.length || isTxFull(machine)) return;
    writeTx(block, machine, words[next]);
    this.state.nextWord[index] = repeat && next + 1 === words.length ? 0 : next + 1;
  }

  private drain(index: number): void {
    const { rx } = this.bench.machines[index];
    const { block, machine } = this.slots[index];
    if (machine.rx.length === 0 || rx === 'hold') return;
    const target = rx === 'drain' ? undefined : this.slots[rx.to];
    if (target && isTxFull(target.machine)) return;
    const word = readRx(block, machine) ?? 0;
    if (target) writeTx(target.block, target.machine, word);
    this.observer.received?.(index, this.chip.cycle, word);
  }
}

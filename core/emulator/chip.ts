import { commitFlags } from './irq';
import { clockMachine } from './machine';
import { updatePads } from './pads';
import type { Block, Chip } from './state';

/** One system cycle. Machines go in rising order, so where several write a pin the highest number wins. */
export function clockChip(chip: Chip): void {
  if (!chip.hasInputLag) updatePads(chip);
  for (const block of chip.blocks) {
    for (const machine of block.machines) clockMachine(chip, block, machine);
  }
  for (const block of chip.blocks) commitFlags(block);
  updatePads(chip);
  chip.cycle++;
}

/** A word as the SDK's loader stores it: a JMP moves with the program, and a `wait gpio` with the GPIO base. */
export function relocate(word: number, offset: number, gpioBase: number): number {
  if (word >> 13 === 0) return (word + offset) & 0xffff;
  return (word & 0xe060) === 0x2000 ? word ^ gpioBase : word;
}

export function loadProgram(block: Block, words: readonly number[], offset: number): void {
  words.forEach((word, index) => (block.memory[offset + index] = relocate(word, offset, block.gpioBase)));
}

import type { IrqMode } from '../language/isa';
import type { Block, Chip, Machine } from './state';

/** The block whose flag an instruction names. `prev` and `next` wrap around the chip's blocks. */
export function flagBlock({ blocks }: Chip, block: Block, mode: IrqMode): Block {
  const step = mode === 'prev' ? blocks.length - 1 : mode === 'next' ? 1 : 0;
  return blocks[(block.index + step) % blocks.length];
}

/** `rel` adds the machine's number to the low two bits, and leaves bit 2 alone. */
export function flagNumber(machine: Machine, index: number, mode: IrqMode): number {
  return mode === 'rel' ? (index & 4) | ((index + machine.index) & 3) : index;
}

/** Makes the cycle's writes visible. A set beats a clear (raspberrypi/pico-feedback 490). */
export function commitFlags(block: Block): void {
  block.irq = (block.irq & ~block.irqClear) | block.irqSet;
  block.irqSet = block.irqClear = 0;
}

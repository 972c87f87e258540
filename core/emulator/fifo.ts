import type { FifoMode } from '../language/isa';
import { type Block, FDEBUG, type Machine } from './state';

export const txDepth = (mode: FifoMode): number => (mode === 'tx' ? 8 : mode === 'rx' ? 0 : 4);

export const rxDepth = (mode: FifoMode): number => (mode === 'rx' ? 8 : mode === 'txrx' ? 4 : 0);

export const isTxFull = (machine: Machine): boolean => machine.tx.length >= txDepth(machine.config.fifo);

export const isRxFull = (machine: Machine): boolean => machine.rx.length >= rxDepth(machine.config.fifo);

export function raiseFdebug(block: Block, machine: Machine, flag: keyof typeof FDEBUG): void {
  block.fdebug |= 1 << (FDEBUG[flag] + machine.index);
}

/** The system's write to TXFx. Returns false if the word was lost. */
export function writeTx(block: Block, machine: Machine, word: number): boolean {
  const fits = !isTxFull(machine);
  if (fits) machine.tx.push(word);
  else raiseFdebug(block, machine, 'TXOVER');
  return fits;
}

/** The system's read of RXFx. */
export function readRx(block: Block, machine: Machine): number | undefined {
  if (machine.rx.length === 0) raiseFdebug(block, machine, 'RXUNDER');
  return machine.rx.shift();
}

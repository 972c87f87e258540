import { DIVIDER_ONE, MEMORY_WORDS } from '../chips';
import { type FifoMode, NO_SIDE_SET, type SideSet } from '../language/isa';
import type { MovStatus, Shift } from '../language/program';

/** Consecutive pins, numbered from the block's GPIO base and wrapping at 32. */
export interface PinGroup {
  base: number;
  count: number;
}

/** A state machine's CLKDIV, EXECCTRL, SHIFTCTRL and PINCTRL, decoded. */
export interface MachineConfig {
  /** In steps of 1/256. */
  divider: number;
  wrapTarget: number;
  wrap: number;
  in: PinGroup & Shift;
  out: PinGroup & Shift;
  set: PinGroup;
  sideSet: PinGroup & SideSet;
  jmpPin: number;
  fifo: FifoMode;
  movStatus: MovStatus;
  /** OUT_STICKY. */
  sticky: boolean;
  /** OUT_EN_SEL, when INLINE_OUT_EN is on. */
  enableBit: number | undefined;
}

/** What the SDK's `pio_get_default_sm_config` gives. */
export const DEFAULT_CONFIG: Readonly<MachineConfig> = {
  divider: DIVIDER_ONE,
  wrapTarget: 0,
  wrap: MEMORY_WORDS - 1,
  in: { base: 0, count: 32, right: true, auto: false, threshold: 32 },
  out: { base: 0, count: 0, right: true, auto: false, threshold: 32 },
  set: { base: 0, count: 0 },
  sideSet: { base: 0, ...NO_SIDE_SET },
  jmpPin: 0,
  fifo: 'txrx',
  movStatus: { source: 'txfifo', block: '', n: 0 },
  sticky: false,
  enableBit: undefined,
};

export function pinsOf({ base, count }: PinGroup): number[] {
  return Array.from({ length: count }, (_, index) => (base + index) & 31);
}

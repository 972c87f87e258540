// What can be done to the chip from outside, by a bench's events or by hand at a stop.
import type { MachineConfig } from '../../emulator/config';
import { readRx, writeTx } from '../../emulator/fifo';
import { force } from '../../emulator/machine';
import { type Level, drivePad } from '../../emulator/pads';
import { type Chip, NO_WORD } from '../../emulator/state';
import type { Slot } from '../run';

export type RegisterName = 'x' | 'y' | 'osr' | 'isr' | 'osrCount' | 'isrCount' | 'pc';

/** What a bench can read from a machine: a register, or a word out of the RX FIFO. */
export const READABLE = ['rx', 'pc', 'x', 'y', 'isr', 'osr'] as const;

/** What may change in a run. The output pins and the divider may not. */
export type Reconfiguration = Partial<Pick<MachineConfig, 'jmpPin' | 'movStatus'>> & {
  [Side in 'in' | 'out']?: Partial<MachineConfig[Side]>;
};

type MachineAction =
  | { kind: 'put' | 'exec'; word: number }
  | { kind: 'get' }
  | { kind: 'configure'; change: Reconfiguration }
  | { kind: 'toggle'; mask: number }
  | { kind: 'enable'; enabled: boolean }
  /** Gives the flags of `mask`, in the machine's block, the values of `flags`. */
  | { kind: 'irq'; mask: number; flags: number }
  | { kind: 'register'; name: RegisterName; value: number }
  | { kind: 'words'; store: 'tx' | 'rx' | 'rxRegisters'; words: readonly number[] };

export type Action = { kind: 'drive'; gpio: number; level: Level | undefined } | (MachineAction & { machine: number });

/** Returns false if a word was lost. */
export function perform(action: Action, chip: Chip, slots: readonly Slot[]): boolean {
  if (action.kind === 'drive') {
    drivePad(chip, action.gpio, action.level);
    return true;
  }
  const { block, machine } = slots[action.machine];
  switch (action.kind) {
    case 'put':
      return writeTx(block, machine, action.word);
    case 'get':
      readRx(block, machine);
      break;
    case 'exec':
      force(machine, action.word);
      break;
    case 'enable':
      machine.enabled = action.enabled;
      break;
    case 'irq':
      block.irq = (block.irq & ~action.mask) | (action.flags & action.mask);
      break;
    case 'toggle':
      block.irq ^= action.mask;
      break;
    case 'configure': {
      const [{ config }, { change }] = [machine, action];
      machine.config = {
        ...config,
        ...change,
        in: { ...config.in, ...change.in },
        out: { ...config.out, ...change.out },
      };
      break;
    }
    case 'words':
      machine[action.store] = [...action.words];
      break;
    case 'register':
      machine[action.name] = action.value;
      // The instruction that was under way is given up.
      if (action.name === 'pc')
        Object.assign(machine, { stall: undefined, delay: 0, injected: NO_WORD, forced: NO_WORD });
  }
  return true;
}

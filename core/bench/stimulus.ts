import type { ChipModel } from '../chips';
import { LIMITS } from '../limits';
import { didYouMean, quote } from '../text/phrases';
import { parseTime } from '../units';
import type { BenchEvent, BenchMachine } from './bench';
import { driveLevel, noSuchGpio } from './pins';
import { type Reporter, within } from './reporter';
import type { BenchSpec, EventSpec, MachineSpec } from './schema';

export const wordOf = (word: number | string): number => Number(word) >>> 0;

export function resolveTx(tx: MachineSpec['tx'] = []): BenchMachine['tx'] {
  const { words, repeat = false } = typeof tx === 'string' || Array.isArray(tx) ? { words: tx } : tx;
  return { words: typeof words === 'string' ? [...new TextEncoder().encode(words)] : words.map(wordOf), repeat };
}

export function resolveTime(time: number | string, clock: number, report: Reporter): number {
  const cycles = parseTime(time, clock);
  if (cycles !== undefined && cycles <= LIMITS.cycles) return cycles;
  report(
    [],
    'bench-value',
    `A time is a whole count of cycles or has a unit, and is at most ${LIMITS.cycles.toExponential()} cycles.`,
  );
  return 0;
}

/** The index of a name among those of its kind, or -1 after a report. */
export function lookUp(what: string, name: string, names: readonly string[], report: Reporter): number {
  const index = names.indexOf(name);
  if (index < 0) report([], 'bench-reference', `There is no ${what} ${quote(name)}.${didYouMean(name, names)}`);
  return index;
}

export interface EventContext {
  spec: BenchSpec;
  chip: ChipModel;
  clock: number;
  machineNames: readonly string[];
}

function gpioOf(pin: number | string, { spec, chip }: EventContext, report: Reporter): number {
  const pins = Object.entries(spec.pins ?? {});
  const names = pins.map(([key, { name }]) => name ?? key);
  const gpio = typeof pin === 'number' ? pin : Number(pins[lookUp('pin named', pin, names, report)]?.[0] ?? 0);
  if (gpio >= chip.gpios) report([], 'bench-pin', noSuchGpio(chip));
  return gpio;
}

function resolveEvent(event: EventSpec, context: EventContext, report: Reporter): BenchEvent[] {
  const { pin, drive, put, machine } = event;
  const { machineNames, clock } = context;
  const at = resolveTime(event.at, clock, within(report, 'at'));
  if (pin !== undefined && drive !== undefined && put === undefined && machine === undefined) {
    return [{ at, kind: 'drive', gpio: gpioOf(pin, context, within(report, 'pin')), level: driveLevel(drive) }];
  }
  if (put !== undefined && pin === undefined && drive === undefined && (machine || machineNames.length === 1)) {
    const index = machine ? lookUp('machine', machine, machineNames, within(report, 'machine')) : 0;
    return [{ at, kind: 'put', machine: index, word: wordOf(put) }];
  }
  report([], 'bench-value', 'An event has either "pin" and "drive", or "machine" and "put".');
  return [];
}

/** Events of one cycle keep the order in which they are written. */
export function resolveEvents(context: EventContext, report: Reporter): BenchEvent[] {
  return (context.spec.events ?? [])
    .flatMap((event, index) => resolveEvent(event, context, within(report, 'events', index)))
    .sort((a, b) => a.at - b.at);
}

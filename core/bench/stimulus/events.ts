import { list } from '../../text/phrases';
import type { BenchEvent } from '../bench';
import { driveLevel } from '../pins';
import { type Reporter, within } from '../reporter';
import type { EventSpec } from '../schema-stimulus';
import type { Action } from './actions';
import { type Context, gpioOf, lookUp, resolveTime, wordOf } from './context';
import { assembleFor } from './instruction';

const KINDS = ['drive', 'put', 'enable', 'exec', 'setIrq', 'clearIrq'] as const;

function machineOf({ machine, setIrq, clearIrq }: EventSpec, { machines }: Context, report: Reporter): number {
  if (machine !== undefined)
    return lookUp(
      'machine',
      machine,
      machines.map(({ name }) => name),
      within(report, 'machine'),
    );
  const isFlag = (setIrq ?? clearIrq) !== undefined;
  if (machines.length === 1 || (isFlag && machines.every(({ block }) => block === machines[0].block))) return 0;
  report([], 'bench-value', 'Add "machine": the bench has several.');
  return -1;
}

function actionOf(event: EventSpec, context: Context, report: Reporter): Action | undefined {
  const { pin, drive, put, enable, exec, setIrq, clearIrq = 0 } = event;
  const isOne = KINDS.filter((kind) => event[kind] !== undefined).length === 1;
  if (!isOne || (pin === undefined) !== (drive === undefined) || (pin !== undefined && event.machine !== undefined)) {
    const others = list(KINDS.slice(1).map((kind) => `"${kind}"`));
    return void report([], 'bench-value', `An event has either "pin" and "drive", or one of ${others}.`);
  }
  if (pin !== undefined)
    return { kind: 'drive', gpio: gpioOf(pin, context, within(report, 'pin')), level: driveLevel(drive) };
  const machine = machineOf(event, context, report);
  if (machine < 0) return undefined;
  if (put !== undefined) return { kind: 'put', machine, word: wordOf(put) };
  if (enable !== undefined) return { kind: 'enable', machine, enabled: enable };
  if (exec === undefined)
    return { kind: 'irq', machine, mask: 1 << (setIrq ?? clearIrq), flags: setIrq === undefined ? 0 : 0xff };
  const word = assembleFor(context.machines[machine], context.chip.version, exec);
  return typeof word === 'number' ? { kind: 'exec', machine, word } : void report(['exec'], 'bench-value', word);
}

/** Events of one cycle keep the order in which they are written. */
export function resolveEvents(context: Context, report: Reporter): BenchEvent[] {
  const forced = new Set<string>();
  return (context.spec.events ?? [])
    .flatMap((event, index): BenchEvent[] => {
      const own = within(report, 'events', index);
      const [at, action] = [resolveTime(event.at, context.clock, within(own, 'at')), actionOf(event, context, own)];
      if (action?.kind === 'exec' && forced.size === forced.add(`${at} ${action.machine}`).size) {
        own(['at'], 'bench-value', 'A machine takes one forced instruction in a cycle. Move this one a cycle on.');
      }
      return action ? [{ ...action, at }] : [];
    })
    .sort((a, b) => a.at - b.at);
}

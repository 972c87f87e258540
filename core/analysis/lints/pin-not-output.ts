import { modify } from 'jsonc-parser';
import { type Bench, type BenchMachine, describePin } from '../../bench/bench';
import { GROUPS, type Group } from '../../bench/set-up';
import { pinUsage } from '../../bench/usage';
import { pinsOf } from '../../emulator/config';
import type { AssembledProgram } from '../../language/assemble';
import { operationsOf } from '../../language/program';
import { list } from '../../text/phrases';
import type { Source } from '../../text/source';
import type { Fix } from '../edit';
import { writesTo } from '../effects';
import type { Flow, Step } from '../flow';
import { groupOf } from '../pin-writes';
import type { Finding } from './lint';

const gpiosOf = ({ config, gpioBase }: BenchMachine, group: Group): number[] =>
  pinsOf(config[group]).map((pin) => gpioBase + pin);

function mayDirect(machine: BenchMachine, gpio: number): boolean {
  const { program } = machine;
  const injects = operationsOf(program).some((operation) => writesTo(operation, 'exec'));
  const directs = (group: Group): boolean =>
    group === 'sideSet' ? !!program.sideSet?.pindirs : injects || pinUsage(program)[group].directions;
  return GROUPS.some((group) => directs(group) && gpiosOf(machine, group).includes(gpio));
}

function makeOutput(file: Source, gpio: number): Fix {
  const options = { formattingOptions: { insertSpaces: true, tabSize: 2, keepLines: true } };
  const edits = modify(file.text, ['pins', String(gpio), 'dir'], 'out', options).map(({ offset, length, content }) => ({
    source: file,
    range: { start: offset, end: offset + length },
    text: content,
  }));
  return { title: `Make GPIO ${gpio} an output in the bench`, edits };
}

/** Reports the first write of each group whose pins are inputs from the start, with no machine to turn them round. */
export function pinNotOutput(
  program: AssembledProgram,
  flow: Flow,
  machine: BenchMachine,
  bench: Bench,
  file: Source,
): Finding[] {
  const staysInput = (gpio: number): boolean =>
    bench.pins.some((pin) => pin.gpio === gpio && !pin.output) &&
    !bench.machines.some((other) => mayDirect(other, gpio));
  return GROUPS.flatMap((group): Finding[] => {
    const writesValues = (step: Step): boolean =>
      group === 'sideSet'
        ? step.side !== undefined && !program.sideSet?.pindirs
        : groupOf(step)?.group === group && !groupOf(step)?.directions;
    const step = flow.steps.find(writesValues);
    const inputs = gpiosOf(machine, group).filter(staysInput);
    if (!step || inputs.length === 0) return [];
    const names = list(
      inputs.map((gpio) => describePin(bench, gpio)),
      'and',
    );
    const message = `This writes ${names}, which nothing makes an output. Set "dir" to "out" in the bench, or write 'pindirs'.`;
    const fixes = inputs.slice(0, 5).map((gpio) => makeOutput(file, gpio));
    return [{ range: program.body[step.address].range, severity: 'warning', code: 'pin-not-output', message, fixes }];
  });
}

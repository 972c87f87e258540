import { writesTo } from '../effects';
import { type Step, has, reach } from '../flow';
import type { Finding, ProgramLint } from './lint';

const fills = ({ operation }: Step): boolean =>
  (operation?.op === 'pull' && !operation.conditional) || operation?.op === 'get' || writesTo(operation, 'osr');

/** Autopull leaves a full OSR alone, so a read is safe between a `pull` and the next `out`. */
export const osrUnderAutopull: ProgramLint = (program, flow) => {
  if (!flow.setUp.autopull) return [];
  const shifts = flow.steps.filter(({ operation }) => operation?.op === 'out').map(({ address }) => address);
  const mayBeSpent = reach(flow, [...flow.entries, ...shifts], ({ from }) => !fills(flow.steps[from]));
  return flow.steps.flatMap(({ address, operation }): Finding[] => {
    if (!operation || !('source' in operation) || operation.source !== 'osr') return [];
    const statement = program.body[address];
    const isSafe = !has(mayBeSpent, address);
    const canShift = operation.op === 'mov' && !operation.operation && operation.destination !== 'osr';
    const text = canShift ? `out ${operation.destination}, 32` : '';
    const message = isSafe
      ? 'The datasheet leaves a read of the OSR under autopull undefined. It works here only because the OSR was just filled.'
      : "Autopull may refill the OSR at any time, so this may read the old word or the new one. Use 'out'.";
    const fixes =
      !isSafe && text && statement.kind === 'instruction'
        ? [{ title: `Use '${text}'`, edits: [{ range: statement.operationRange, text }] }]
        : [];
    return [
      { range: statement.range, severity: isSafe ? 'hint' : 'warning', code: 'osr-under-autopull', message, fixes },
    ];
  });
};

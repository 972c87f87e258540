import { spanning } from '../../text/source';
import { has, reach } from '../flow';
import type { Finding, ProgramLint } from './lint';

export const unreachableCode: ProgramLint = (program, flow) => {
  const reached = reach(flow, flow.entries);
  // A jump by data, or an injected one, may go anywhere.
  if (flow.steps.some(({ address, isOpen }) => isOpen && has(reached, address))) return [];
  const findings: Finding[] = [];
  program.instructions.forEach(({ range }, address) => {
    if (has(reached, address)) return;
    const stretch = findings.at(-1);
    if (stretch && !has(reached, address - 1)) stretch.range = spanning(stretch.range, range);
    else {
      // C code can start a machine anywhere, or use a program as a table of instructions, so this is no proof of a bug.
      const message = 'Nothing leads here. If C code starts or jumps here, give it a public label.';
      findings.push({ range, severity: 'hint', code: 'unreachable-code', message });
    }
  });
  return findings;
};

import type * as lsp from 'vscode-languageserver';
import { programAt } from '../core/language/assemble';
import { touches } from '../core/text/source';
import { type PioDocument, rangeIn } from './document';
import { describeInstruction } from './hover/instruction';
import { clockNote } from './hover/time';
import { markdown } from './markdown';

export function hover(document: PioDocument, position: lsp.Position): lsp.Hover | undefined {
  const offset = document.text.offsetAt(position);
  const program = programAt(document.assembly, offset);
  const address = program?.instructions.findIndex(({ range, valid }) => valid && touches(range, offset)) ?? -1;
  if (!program || address < 0) return undefined;
  return {
    range: rangeIn(document.text, program.instructions[address].range),
    contents: markdown(...describeInstruction(document, program, address), clockNote(document.clocksOf(program))),
  };
}

// The grammar cannot tell a label from a define where it is used.
import * as lsp from 'vscode-languageserver';
import { occurrencesIn } from '../core/language/names';
import type { PioDocument } from './document';

const TYPES = { program: 'type', label: 'function', define: 'variable' } as const;

export const LEGEND: lsp.SemanticTokensLegend = {
  tokenTypes: Object.values(TYPES),
  tokenModifiers: ['declaration', 'readonly'],
};

export function semanticTokens({ assembly, text }: PioDocument): lsp.SemanticTokens {
  const builder = new lsp.SemanticTokensBuilder();
  for (const { kind, range, isDeclaration } of occurrencesIn(assembly)) {
    if (!kind) continue;
    const { line, character } = text.positionAt(range.start);
    const modifiers = Number(isDeclaration) | (Number(kind === 'define') << 1);
    builder.push(line, character, range.end - range.start, LEGEND.tokenTypes.indexOf(TYPES[kind]), modifiers);
  }
  return builder.build();
}

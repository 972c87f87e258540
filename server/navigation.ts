// Definition, references and highlights.
import * as lsp from 'vscode-languageserver';
import { type Occurrence, occurrenceAt, occurrencesOf } from '../core/language/names';
import { type PioDocument, rangeIn } from './document';

function occurrences({ assembly, text }: PioDocument, position: lsp.Position): Occurrence[] {
  const target = occurrenceAt(assembly, text.offsetAt(position));
  return target ? occurrencesOf(assembly, target) : [];
}

const locations = ({ text }: PioDocument, found: readonly Occurrence[]): lsp.Location[] =>
  found.map(({ range }) => ({ uri: text.uri, range: rangeIn(text, range) }));

export const definition = (document: PioDocument, position: lsp.Position): lsp.Location[] =>
  locations(
    document,
    occurrences(document, position).filter(({ isDeclaration }) => isDeclaration),
  );

export const references = (document: PioDocument, position: lsp.Position, withDeclaration: boolean): lsp.Location[] =>
  locations(
    document,
    occurrences(document, position).filter(({ isDeclaration }) => withDeclaration || !isDeclaration),
  );

export const highlights = (document: PioDocument, position: lsp.Position): lsp.DocumentHighlight[] =>
  occurrences(document, position).map(({ range, isDeclaration }) => ({
    range: rangeIn(document.text, range),
    kind: isDeclaration ? lsp.DocumentHighlightKind.Write : lsp.DocumentHighlightKind.Read,
  }));

import type * as lsp from 'vscode-languageserver';
import { formOf } from '../core/language/glossary';
import type { Expectation } from '../core/language/parser/cursor';
import { expectationsAfter } from '../core/language/parser/parse';
import { type PioDocument, tokensBefore, withoutLabel } from './document';
import { markdown } from './markdown';

/** For each parameter in capitals, a word or kind of value that the parser offers just where it stands. */
const SIGNS: Readonly<Record<string, readonly string[]>> = {
  CONDITION: ['!x'],
  TARGET: ['jump target'],
  POLARITY: ['polarity'],
  SOURCE: ['gpio', 'status'],
  INDEX: ['GPIO number', 'pin index', 'flag number'],
  DESTINATION: ['pindirs'],
  COUNT: ['bit count', 'pin count'],
  ACTION: ['nowait'],
  FLAG: ['flag number'],
  THRESHOLD: ['threshold'],
  VALUE: ['value'],
  'side VALUE': ['side', 'side-set value'],
  DELAY: ['delay', '['],
};

const nameOf = (expected: Expectation): string => (expected.kind === 'value' ? expected.role : expected.text);

export function signatureHelp(document: PioDocument, position: lsp.Position): lsp.SignatureHelp | undefined {
  const offset = document.text.offsetAt(position);
  if (document.assembly.tree.comments.some(({ start, end }) => start < offset && offset <= end)) return undefined;
  const line = tokensBefore(document, offset);
  // A word that is still being typed belongs to the parameter that it starts.
  if ((line.at(-1)?.end ?? 0) >= offset && /\w$/.test(line.at(-1)?.text ?? '')) line.pop();
  const head = withoutLabel(line).at(0);
  const form = head && formOf(head.key);
  if (!form) return undefined;
  const label = form.syntax + (head.kind === 'directive' ? '' : ' [side VALUE] [[DELAY]]');
  const parameters = [...label.matchAll(/side VALUE|[^\s,[\]]+/g)].slice(1);
  const offered = new Set(expectationsAfter(line, { start: offset, end: offset }).map(nameOf));
  const active = parameters.findIndex(([name]) => (SIGNS[name] ?? name.split('|')).some((sign) => offered.has(sign)));
  const ranges = parameters.map(({ 0: name, index }): lsp.ParameterInformation => ({
    label: [index, index + name.length],
  }));
  return {
    signatures: [{ label, documentation: markdown(form.text), parameters: ranges }],
    activeSignature: 0,
    activeParameter: active < 0 ? Math.min(withoutLabel(line).length - 1, parameters.length) : active,
  };
}

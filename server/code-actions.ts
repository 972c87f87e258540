import * as lsp from 'vscode-languageserver';
import { diagnose } from '../core/analysis/diagnose';
import { fixesFor, silencersFor } from '../core/analysis/fixes/fixes';
import { toLsp } from './diagnostics';
import type { PioDocument } from './document';
import { workspaceEdit } from './edits';

/** A selection may span a whole file of diagnostics. */
const MOST_DIAGNOSTICS = 20;

export function codeActions(document: PioDocument, asked: lsp.Range): lsp.CodeAction[] {
  const [start, end] = [asked.start, asked.end].map((position) => document.text.offsetAt(position));
  const findings = diagnose(document).filter(({ range }) => range.start <= end && start <= range.end);
  return findings.slice(0, MOST_DIAGNOSTICS).flatMap((finding) => {
    const fixes = fixesFor(document, finding);
    return [...fixes, ...silencersFor(document, finding)].map((fix) => ({
      title: fix.title,
      kind: lsp.CodeActionKind.QuickFix,
      diagnostics: [toLsp(document.text, finding)],
      isPreferred: fix === fixes[0],
      edit: workspaceEdit(document, fix.edits),
    }));
  });
}

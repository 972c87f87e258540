// The editor's documents, as the core sees files.
import * as vscode from 'vscode';
import { BENCH_SUFFIX } from '../core/bench/schema';
import type { Files } from '../core/files';
import { nodeFiles } from '../host/files';

/** Other highlighters register `.pio` files as `pioasm`. */
export const LANGUAGES = ['pio', 'pioasm'];

export const pathOf = (uri: vscode.Uri): string => (uri.scheme === 'file' ? uri.fsPath : uri.toString());

export const isSource = (document: vscode.TextDocument): boolean => LANGUAGES.includes(document.languageId);

export const isRunnable = (document: vscode.TextDocument): boolean =>
  isSource(document) || document.uri.path.toLowerCase().endsWith(BENCH_SUFFIX);

/** The text of each source and bench that differs from the disk, by path. */
export function unsavedTexts(): Record<string, string> {
  const unsaved = vscode.workspace.textDocuments.filter(
    (document) => isRunnable(document) && (document.isDirty || document.uri.scheme !== 'file'),
  );
  return Object.fromEntries(unsaved.map((document) => [pathOf(document.uri), document.getText()]));
}

export const editorFiles = (): Files => nodeFiles(Object.entries(unsavedTexts()));

/** The source or bench that the user is looking at, even while a panel has the focus. */
export function currentDocument(): vscode.TextDocument | undefined {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  return editors.find((editor) => editor && isRunnable(editor.document))?.document;
}

/** A notification reads `[text](target)` as a link, even to a command. */
export const asPlainMessage = (text: string): string => text.replaceAll('](', '] (');

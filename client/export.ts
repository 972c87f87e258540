import * as vscode from 'vscode';
import { contextOf } from '../core/bench/context';
import { parseDefaults } from '../core/bench/defaults';
import { formatProblem, isError, problemsIn } from '../core/diagnostic';
import { readSource } from '../core/files';
import { OUTPUTS } from '../core/language/output';
import { defaultsFor } from './choose-program';
import { type Target, uriOf } from './commands';
import { asPlainMessage, editorFiles, pathOf } from './documents';

const SUFFIXES = { 'c-sdk': '.pio.h', python: '.py' } as const;

/** Writes what pioasm would, to a file that the user picks. */
export async function exportAs(format: keyof typeof SUFFIXES, target: Target, given?: unknown): Promise<void> {
  const uri = uriOf(target);
  if (!uri) return;
  const files = editorFiles();
  const source = readSource(pathOf(uri), files);
  const assembly =
    'code' in source ? undefined : contextOf(source, files, parseDefaults(defaultsFor(source.path)).defaults).assembly;
  const error = 'code' in source ? source : problemsIn(source, assembly?.diagnostics ?? []).find(isError);
  if (error)
    return void vscode.window.showErrorMessage(asPlainMessage(`Nothing was exported. ${formatProblem(error)}`));
  const defaultUri =
    uri.scheme === 'file' ? uri.with({ path: uri.path.replace(/\.[^./]*$/, '') + SUFFIXES[format] }) : undefined;
  const destination = given instanceof vscode.Uri ? given : await vscode.window.showSaveDialog({ defaultUri });
  if (!destination || !assembly) return;
  await vscode.workspace.fs.writeFile(destination, Buffer.from(OUTPUTS[format](assembly)));
  await vscode.window.showTextDocument(destination);
}

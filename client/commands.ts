import * as vscode from 'vscode';
import { formatBench } from '../core/bench/format';
import { benchPathFor } from '../core/bench/load';
import { formatProblem, isError } from '../core/diagnostic';
import { chooseProgram, defaultSettings } from './choose-program';
import { configurationFor } from './debug-configuration';
import { asPlainMessage, currentDocument, editorFiles, pathOf } from './documents';

/** Menus pass a URI, and code lenses its text. */
export type Target = vscode.Uri | string | undefined;

export function uriOf(target: Target): vscode.Uri | undefined {
  const uri = typeof target === 'string' ? vscode.Uri.parse(target) : (target ?? currentDocument()?.uri);
  if (!uri) void vscode.window.showInformationMessage('Open a .pio file first.');
  return uri;
}

export async function start(noDebug: boolean, target: Target, programName?: unknown): Promise<void> {
  const uri = uriOf(target);
  if (!uri) return;
  const configuration = configurationFor(uri, typeof programName === 'string' ? programName : undefined);
  await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(uri), configuration, { noDebug });
}

/** Opens the bench of a source. If there is none, writes the one that F5 would assume. */
export async function createBench(target: Target): Promise<void> {
  const uri = uriOf(target);
  if (!uri) return;
  if (uri.scheme !== 'file') {
    return void vscode.window.showInformationMessage('Save the file first: its bench goes beside it.');
  }
  const bench = vscode.Uri.file(benchPathFor(uri.fsPath));
  if (!editorFiles().exists(bench.fsPath)) {
    const loaded = (await chooseProgram(pathOf(uri), defaultSettings()))?.loaded;
    const error = loaded?.problems.find(isError);
    if (error) return void vscode.window.showErrorMessage(asPlainMessage(formatProblem(error)));
    if (!loaded?.inferred) return;
    const edit = new vscode.WorkspaceEdit();
    edit.createFile(bench, { ignoreIfExists: true, contents: Buffer.from(formatBench(loaded.inferred)) });
    await vscode.workspace.applyEdit(edit);
  }
  await vscode.window.showTextDocument(bench);
}

import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { type Target, createBench, start } from './commands';
import { registerDebugging } from './debugging';
import { exportAs } from './export';
import { createLanguageClient } from './language-client';

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const dist = vscode.Uri.joinPath(context.extensionUri, 'dist');
  const cli = vscode.Uri.joinPath(dist, 'cli.js').fsPath;
  const { commands } = vscode;
  context.subscriptions.push(
    registerDebugging(cli, dist),
    commands.registerCommand('pioscope.debug', (target: Target, name?: unknown) => start(false, target, name)),
    commands.registerCommand('pioscope.run', (target: Target, name?: unknown) => start(true, target, name)),
    commands.registerCommand('pioscope.createBench', createBench),
    commands.registerCommand('pioscope.exportHeader', (target: Target, to?: unknown) => exportAs('c-sdk', target, to)),
    commands.registerCommand('pioscope.exportPython', (target: Target, to?: unknown) => exportAs('python', target, to)),
  );
  client = createLanguageClient(cli);
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}

import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import type { Waveform } from '../core/trace/waveform';
import { DEBUG_TYPE, WAVEFORM } from '../debug-adapter/protocol';
import { AdapterProcess } from './adapter-process';
import { type Target, createBench, start } from './commands';
import { configurationProvider } from './debug-configuration';
import { exportAs } from './export';
import { createLanguageClient } from './language-client';
import { WaveformPanel } from './waveform-panel';

let client: LanguageClient | undefined;

/** The editor opens its debug view only at a breakpoint, but a PIO session is there for the registers. */
async function showViews({ configuration }: vscode.DebugSession, panel: WaveformPanel): Promise<void> {
  panel.show();
  if (configuration.noDebug || vscode.workspace.getConfiguration('debug').get('openDebug') === 'neverOpen') return;
  await vscode.commands.executeCommand('workbench.view.debug');
  await vscode.commands.executeCommand('workbench.action.focusActiveEditorGroup');
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const dist = vscode.Uri.joinPath(context.extensionUri, 'dist');
  const cli = vscode.Uri.joinPath(dist, 'cli.js').fsPath;
  const panel = new WaveformPanel(dist);
  const { commands, debug } = vscode;
  context.subscriptions.push(
    panel,
    commands.registerCommand('pioscope.debug', (target: Target, name?: unknown) => start(false, target, name)),
    commands.registerCommand('pioscope.run', (target: Target, name?: unknown) => start(true, target, name)),
    commands.registerCommand('pioscope.createBench', createBench),
    commands.registerCommand('pioscope.exportHeader', (target: Target, to?: unknown) => exportAs('c-sdk', target, to)),
    commands.registerCommand('pioscope.exportPython', (target: Target, to?: unknown) => exportAs('python', target, to)),
    commands.registerCommand('pioscope.showWaveform', () => panel.show()),
    debug.registerDebugConfigurationProvider(DEBUG_TYPE, configurationProvider),
    debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor: ({ configuration }) =>
        new vscode.DebugAdapterInlineImplementation(new AdapterProcess(cli, configuration)),
    }),
    debug.onDidStartDebugSession((session) => session.type === DEBUG_TYPE && showViews(session, panel)),
    debug.onDidReceiveDebugSessionCustomEvent(({ event, body }) => event === WAVEFORM && panel.draw(body as Waveform)),
  );
  client = createLanguageClient(cli);
  await client.start();
}

export async function deactivate(): Promise<void> {
  await client?.stop();
}

// Run without debugging: the waveform of a whole run, made again whenever its files change.
import * as vscode from 'vscode';
import type { Adapter } from './adapter';
import { isRunnable, isSystems } from './documents';
import { KnobBox } from './hackpwm/knob-box';
import { withDocuments } from './session-proxy';
import type { WaveformPanel } from './waveform-panel';

const SETTLE_MS = 150;

/** The file's name is enough in a panel beside it. */
const shortened = ({ message }: Error): string =>
  message.replace(/^"program" cannot be run\. (.*[/\\](?=[^/\\]*:\d+:\d+:))?/, '');

export function startPreview(adapter: Adapter, configuration: vscode.DebugConfiguration, panel: WaveformPanel): void {
  let timer: NodeJS.Timeout | undefined;
  const knobs = new KnobBox(launch);

  // A launch that fails leaves the last run in place, so the picture stays while a line is half typed.
  async function launch(): Promise<boolean> {
    const args = withDocuments({ ...configuration, ...knobs.attributes, noDebug: true });
    const fault = await adapter.request('launch', args).then(() => '', shortened);
    panel.notify(adapter, fault);
    return !fault;
  }

  function soon(): void {
    clearTimeout(timer);
    timer = setTimeout(() => void launch(), SETTLE_MS);
  }

  function changed({ document, contentChanges }: vscode.TextDocumentChangeEvent): void {
    if (contentChanges.length === 0 || !isRunnable(document)) return;
    if (isSystems(document)) knobs.reset();
    soon();
  }

  const watcher = vscode.workspace.createFileSystemWatcher('**/*.{pio,vcd,piobench.json}');
  const listeners = vscode.Disposable.from(
    watcher,
    watcher.onDidChange(soon),
    watcher.onDidCreate(soon),
    vscode.workspace.onDidChangeTextDocument(changed),
    {
      dispose: () => clearTimeout(timer),
    },
  );
  panel.attach(adapter, {
    program: String(configuration.program),
    title: 'PIO Preview',
    listeners,
    onKnobs: (action) => knobs.act(action),
  });
  adapter.request('initialize', { adapterID: 'preview', supportsProgressReporting: true }).catch(() => undefined);
  adapter.request('configurationDone').catch(() => undefined);
  void launch();
}

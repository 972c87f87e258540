// Run without debugging: the waveform of a whole run, made again whenever its files change.
import * as vscode from 'vscode';
import { BENCH_SUFFIX } from '../core/bench/schema';
import type { Adapter } from './adapter';
import { isRunnable } from './documents';
import { withDocuments } from './session-proxy';
import type { WaveformPanel } from './waveform-panel';

const SETTLE_MS = 150;

export function startPreview(adapter: Adapter, configuration: vscode.DebugConfiguration, panel: WaveformPanel): void {
  let timer: NodeJS.Timeout | undefined;
  // A launch that fails leaves the last run in place, so the picture stays while a line is half typed.
  const launch = (): void => {
    adapter.request('launch', withDocuments({ ...configuration, noDebug: true })).then(
      () => panel.notify(adapter, ''),
      (error: Error) =>
        panel.notify(adapter, error.message.replace(/^"program" cannot be run\. (.*[/\\](?=[^/\\]*:\d+:\d+:))?/, '')),
    );
  };
  const soon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(launch, SETTLE_MS);
  };
  const watcher = vscode.workspace.createFileSystemWatcher(`**/*{.pio,.vcd,${BENCH_SUFFIX}}`);
  const listeners = vscode.Disposable.from(
    watcher,
    watcher.onDidChange(soon),
    watcher.onDidCreate(soon),
    vscode.workspace.onDidChangeTextDocument(
      ({ document, contentChanges }) => contentChanges.length && isRunnable(document) && soon(),
    ),
    { dispose: () => clearTimeout(timer) },
  );
  panel.attach(adapter, { program: String(configuration.program), title: 'PIO Preview', listeners });
  adapter.request('initialize', { adapterID: 'preview' }).catch(() => undefined);
  adapter.request('configurationDone').catch(() => undefined);
  launch();
}

import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { Adapter } from './adapter';

/** Shows an adapter's long work. The editor could, but only while a debug session lasts. */
export function showProgress(adapter: Adapter): vscode.Disposable {
  const ends = new Set<() => void>();
  const starts = adapter.onEvent<Dap.ProgressStartEvent['body']>('progressStart', ({ progressId, title }) => {
    const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
    void vscode.window.withProgress(options, (progress, token) => {
      token.onCancellationRequested(() => void adapter.request('cancel', { progressId }).catch(() => undefined));
      let shown = 0;
      return new Promise<void>((resolve) => {
        const listener = adapter.onMessage((message) => {
          const { event, body } = message as Dap.ProgressUpdateEvent;
          if (body?.progressId !== progressId) return;
          if (event === 'progressEnd') return end();
          progress.report({ message: body.message, increment: (body.percentage ?? 0) - shown });
          shown = body.percentage ?? 0;
        });
        const end = (): void => (listener.dispose(), ends.delete(end), resolve());
        ends.add(end);
      });
    });
  });
  return new vscode.Disposable(() => (starts.dispose(), ends.forEach((end) => end())));
}

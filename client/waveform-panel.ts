import { randomUUID } from 'node:crypto';
import { isAbsolute } from 'node:path';
import * as vscode from 'vscode';
import { EXPORT_VCD, GO_TO, MOVED, type Picture, type Position, WAVEFORM } from '../debug-adapter/protocol';
import type { Adapter } from './adapter';
import { asPlainMessage } from './documents';
import { showProgress } from './progress';
import { pageFor } from './waveform-page';
import type { Focus, FromPage, KnobAction, ToPage } from './webview/messages';

export interface Subject {
  program: string;
  title: string;
  focus?: Focus;
  /** A preview's. They are given up, with the adapter, when the panel is closed. */
  listeners?: vscode.Disposable;
  onKnobs?: (action: KnobAction) => Promise<void>;
}

interface Attachment extends Subject {
  adapter: Adapter;
  run: string;
  notice: string;
  subscriptions: vscode.Disposable;
}

/** The one panel that draws a run. It holds the run's adapter, so it can still be zoomed when the session is over. */
export class WaveformPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private attached: Attachment | undefined;

  constructor(private readonly assets: vscode.Uri) {}

  attach(adapter: Adapter, subject: Subject): void {
    if (adapter === this.attached?.adapter) return;
    const moves = adapter.onEvent<Position>(MOVED, (position) => this.post({ kind: 'moved', ...position }));
    const subscriptions = vscode.Disposable.from(
      adapter.hold(),
      moves,
      showProgress(adapter),
      ...(subject.listeners ? [subject.listeners] : []),
    );
    this.detach();
    this.attached = { ...subject, adapter, subscriptions, run: randomUUID(), notice: '' };
    this.show();
    this.introduce();
  }

  /** Shows a line above the picture, or takes it away. */
  notify(adapter: Adapter, text: string): void {
    if (adapter !== this.attached?.adapter) return;
    this.attached.notice = text;
    this.post({ kind: 'notice', text });
  }

  show(): void {
    if (this.panel) return this.panel.reveal(undefined, true);
    const panel = (this.panel = vscode.window.createWebviewPanel(
      'pioscope.waveform',
      this.attached?.title ?? 'PIO Waveform',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [this.assets] },
    ));
    panel.webview.html = pageFor(panel.webview, this.assets);
    panel.webview.onDidReceiveMessage((message: FromPage) => {
      this.serve(message).catch((error: Error) => vscode.window.showErrorMessage(asPlainMessage(error.message)));
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
      if (this.attached?.listeners) this.detach();
    });
  }

  private introduce(): void {
    if (!this.attached || !this.panel) return;
    const { program, run, notice, title, listeners, focus } = this.attached;
    this.panel.title = title;
    this.post({ kind: 'attached', program, run, isPreview: !!listeners, focus });
    this.post({ kind: 'notice', text: notice });
  }

  private async serve(message: FromPage): Promise<void> {
    const adapter = this.attached?.adapter;
    switch (message.kind) {
      case 'ready':
        return this.introduce();
      case 'draw': {
        // Before a launch has loaded there is nothing to draw, and a move follows when there is.
        const picture = await adapter?.request<Picture>(WAVEFORM, message.request).catch(() => undefined);
        return this.post({ kind: 'picture', picture });
      }
      case 'knobs':
        return this.attached?.onKnobs?.(message.action);
      case 'goTo':
        return adapter?.request(GO_TO, { cycle: message.time });
      case 'png': {
        const uri = await this.askForFile('png');
        return uri && vscode.workspace.fs.writeFile(uri, Buffer.from(message.base64, 'base64'));
      }
      case 'vcd': {
        const uri = await this.askForFile('vcd');
        if (!uri || !adapter) return;
        const hold = adapter.hold();
        await adapter.request(EXPORT_VCD, { ...message.request, path: uri.fsPath }).finally(() => void hold.dispose());
      }
    }
  }

  private askForFile(extension: string): Thenable<vscode.Uri | undefined> {
    const { program = '' } = this.attached ?? {};
    const defaultUri = isAbsolute(program)
      ? vscode.Uri.file(program.replace(/(\.piobench|\.hackpwm)?\.\w+$/, `.${extension}`))
      : undefined;
    return vscode.window.showSaveDialog({ defaultUri, filters: { [extension.toUpperCase()]: [extension] } });
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  private detach(): void {
    this.attached?.subscriptions.dispose();
    this.attached = undefined;
  }

  dispose(): void {
    this.detach();
    this.panel?.dispose();
  }
}

import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import type { Waveform } from '../core/trace/waveform';

function pageFor(webview: vscode.Webview, assets: vscode.Uri): string {
  const nonce = randomBytes(16).toString('hex');
  const urlOf = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${urlOf('webview.css')}">
  </head>
  <body><script nonce="${nonce}" src="${urlOf('webview.js')}"></script></body>
</html>`;
}

/** The one panel that draws pin traces. It keeps the latest, so it can be hidden, closed and opened again. */
export class WaveformPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private latest: Waveform | undefined;

  constructor(private readonly assets: vscode.Uri) {}

  show(): void {
    if (this.panel) return this.panel.reveal(undefined, true);
    const panel = (this.panel = vscode.window.createWebviewPanel(
      'pioscope.waveform',
      'PIO Waveform',
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [this.assets] },
    ));
    panel.webview.html = pageFor(panel.webview, this.assets);
    // The page speaks up each time that it loads.
    panel.webview.onDidReceiveMessage(() => this.latest && this.draw(this.latest));
    panel.onDidDispose(() => (this.panel = undefined));
  }

  draw(waveform: Waveform): void {
    this.latest = waveform;
    void this.panel?.webview.postMessage(waveform);
  }

  dispose(): void {
    this.panel?.dispose();
  }
}

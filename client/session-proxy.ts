import type { DebugProtocol } from '@vscode/debugprotocol';
import type * as vscode from 'vscode';
import { DOCUMENTS, LINGER } from '../debug-adapter/protocol';
import type { Adapter } from './adapter';
import { unsavedTexts } from './documents';

export const withDocuments = (configuration: object): object => ({ ...configuration, [DOCUMENTS]: unsavedTexts() });

/** Stands between the editor's debugger and the adapter, to add unsaved text and to let the panel outlive the session. */
export class SessionProxy implements vscode.DebugAdapter {
  readonly onDidSendMessage: vscode.Event<vscode.DebugProtocolMessage>;
  private readonly hold: vscode.Disposable;

  constructor(
    private readonly adapter: Adapter,
    private readonly configuration: object,
  ) {
    // The panel shows progress, since its work can outlive the session.
    this.onDidSendMessage = (listener) =>
      adapter.onMessage(
        (message) => (message as DebugProtocol.Event).event?.startsWith('progress') || void listener(message),
      );
    this.hold = adapter.hold();
  }

  handleMessage(message: vscode.DebugProtocolMessage): void {
    const request = message as DebugProtocol.Request;
    this.adapter.send({ ...request, arguments: this.argumentsOf(request) });
  }

  private argumentsOf(request: DebugProtocol.Request): object | undefined {
    const args = request.arguments as { arguments?: object } | undefined;
    if (request.command === 'launch' || request.command === 'attach') return withDocuments(args ?? this.configuration);
    if (request.command === 'restart') return { arguments: withDocuments(args?.arguments ?? this.configuration) };
    return request.command === 'disconnect' ? { ...args, [LINGER]: true } : args;
  }

  dispose(): void {
    this.hold.dispose();
  }
}

import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import type { DebugProtocol } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { type Message, StreamMessageReader, StreamMessageWriter } from 'vscode-languageclient/node';
import { DOCUMENTS } from '../debug-adapter/protocol';
import { unsavedTexts } from './documents';

/** Adds the editor's unsaved text to a request that loads a program. */
function withDocuments(request: DebugProtocol.Request, configuration: object): DebugProtocol.Request {
  const args = request.arguments as { arguments?: object } | undefined;
  const add = (given: object | undefined): object => ({ ...(given ?? configuration), [DOCUMENTS]: unsavedTexts() });
  if (request.command === 'launch') return { ...request, arguments: add(args) };
  if (request.command === 'restart') return { ...request, arguments: { arguments: add(args?.arguments) } };
  return request;
}

/** The debug adapter in a process of its own, so that no run can hold up the editor. */
export class AdapterProcess implements vscode.DebugAdapter {
  private readonly messages = new vscode.EventEmitter<vscode.DebugProtocolMessage>();
  readonly onDidSendMessage = this.messages.event;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly writer: StreamMessageWriter;

  constructor(
    cli: string,
    private readonly configuration: object,
  ) {
    this.child = spawn(process.execPath, [cli, 'dap'], { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } });
    // The two protocols frame their messages alike.
    this.writer = new StreamMessageWriter(this.child.stdin);
    new StreamMessageReader(this.child.stdout).listen((message) => this.messages.fire(message));
    const fire = (event: string, body?: object): void => this.messages.fire({ seq: 0, type: 'event', event, body });
    const complain = (text: unknown): void => fire('output', { category: 'stderr', output: String(text) });
    this.child.stderr.on('data', complain);
    this.child.on('error', complain);
    this.child.on('close', (status) => status !== 0 && fire('terminated'));
  }

  handleMessage(message: vscode.DebugProtocolMessage): void {
    const request = withDocuments(message as DebugProtocol.Request, this.configuration);
    // A write fails only once the process is gone, which is reported above.
    this.writer.write(request as unknown as Message).catch(() => undefined);
  }

  dispose(): void {
    this.child.stdin.end();
    this.messages.dispose();
  }
}

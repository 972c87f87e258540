import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { type Message, StreamMessageReader, StreamMessageWriter } from 'vscode-languageclient/node';

/** The extension's own requests are numbered from here, clear of the editor's. */
const FIRST_OWN_SEQ = 1e9;

/** The debug adapter in a process of its own, so that no run can hold up the editor. It ends when nobody holds it. */
export class Adapter {
  private readonly messages = new vscode.EventEmitter<Dap.ProtocolMessage>();
  /** Every message but the answers to `request`. */
  readonly onMessage = this.messages.event;
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly writer: StreamMessageWriter;
  private readonly waiting = new Map<number, (response: Pick<Dap.Response, 'success' | 'message' | 'body'>) => void>();
  private seq = FIRST_OWN_SEQ;
  private holders = 0;
  private hasEnded = false;

  constructor(cli: string) {
    this.child = spawn(process.execPath, [cli, 'dap'], { env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } });
    // The two protocols frame their messages alike.
    this.writer = new StreamMessageWriter(this.child.stdin);
    new StreamMessageReader(this.child.stdout).listen((message) => this.receive(message as unknown as Dap.Response));
    const complain = (text: unknown): void => this.fire('output', { category: 'stderr', output: String(text) });
    this.child.stderr.on('data', complain);
    this.child.on('error', complain);
    this.child.on('close', () => {
      this.hasEnded = true;
      for (const answer of this.waiting.values()) answer({ success: false, message: 'The emulator has stopped.' });
      this.fire('terminated');
    });
  }

  hold(): vscode.Disposable {
    this.holders++;
    return new vscode.Disposable(() => --this.holders === 0 && this.child.stdin.end());
  }

  send(request: Dap.Request): void {
    // A write fails only once the process is gone, which is reported above.
    this.writer.write(request as unknown as Message).catch(() => undefined);
  }

  request<Body>(command: string, args: object = {}): Promise<Body> {
    const seq = this.seq++;
    return new Promise((resolve, reject) => {
      if (this.hasEnded) return reject(new Error('The emulator has stopped.'));
      this.waiting.set(seq, ({ success, message, body }) =>
        success ? resolve(body as Body) : reject(new Error(message)),
      );
      this.send({ seq, type: 'request', command, arguments: args });
    });
  }

  onEvent<Body>(name: string, listener: (body: Body) => void): vscode.Disposable {
    return this.onMessage(
      (message) => (message as Dap.Event).event === name && listener((message as Dap.Event).body as Body),
    );
  }

  private receive(message: Dap.Response): void {
    const answer = this.waiting.get(message.request_seq);
    this.waiting.delete(message.request_seq);
    if (answer) answer(message);
    else this.messages.fire(message);
  }

  private fire(event: string, body?: object): void {
    this.messages.fire({ seq: 0, type: 'event', event, body } as Dap.Event);
  }
}

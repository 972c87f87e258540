import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { root } from '../../scripts/lib/run.mjs';

export function startAdapter() {
  const child = spawn(process.execPath, [join(root, 'dist/cli.js'), 'dap']);
  const writer = new StreamMessageWriter(child.stdin);
  const waiting = new Map();
  new StreamMessageReader(child.stdout).listen((message) =>
    waiting.get(message.event ?? message.request_seq)?.(message),
  );
  const next = (key) => new Promise((resolve) => waiting.set(key, resolve));
  let seq = 0;
  async function ask(command, args = {}) {
    writer.write({ seq: ++seq, type: 'request', command, arguments: args });
    const { success, message, body } = await next(seq);
    if (!success) throw new Error(message);
    return body;
  }
  const move = (command, args) => Promise.all([next('stopped'), ask(command, { threadId: 1, ...args })]);
  return { child, ask, move };
}

/** From /proc, so only on Linux. */
export function peakMemory({ pid }) {
  const status = `/proc/${pid}/status`;
  return existsSync(status)
    ? `${Math.round(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1] / 1024)} MB`
    : 'unknown';
}

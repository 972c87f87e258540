// From a change in the editor to its diagnostics and inlay hints, through the real server process.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-languageserver/node';
import { root } from '../scripts/lib/run.mjs';

const WARM_UP = 50;
const CHANGES = 200;

const server = spawn(process.execPath, [join(root, 'dist/cli.js'), 'lsp']);
const connection = createMessageConnection(server.stdout, server.stdin);
let published;
connection.onNotification('textDocument/publishDiagnostics', () => published?.());
connection.listen();
await connection.sendRequest('initialize', { capabilities: {} });

async function measure(title, name, text) {
  const uri = pathToFileURL(join(root, 'examples', name)).toString();
  const lines = text.split('\n').length;
  const start = { line: 0, character: 0 };
  const diagnosed = (method, params) =>
    new Promise((resolve) => {
      published = resolve;
      connection.sendNotification(`textDocument/${method}`, params);
    });
  await diagnosed('didOpen', { textDocument: { uri, text, version: 0, languageId: 'pio' } });
  const times = [];
  for (let version = 1; version <= WARM_UP + CHANGES; version++) {
    const began = performance.now();
    const contentChanges = [{ range: { start, end: start }, text: ';' }];
    await diagnosed('didChange', { textDocument: { uri, version }, contentChanges });
    const range = { start, end: { line: lines, character: 0 } };
    await connection.sendRequest('textDocument/inlayHint', { textDocument: { uri }, range });
    times.push(performance.now() - began);
  }
  await diagnosed('didClose', { textDocument: { uri } });
  const sorted = times.slice(WARM_UP).sort((a, b) => a - b);
  const at = (share) => sorted[Math.floor(share * CHANGES)].toFixed(1);
  console.log(`${title} (${lines} lines): median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms`);
}

const uart = readFileSync(join(root, 'examples/uart.pio'), 'utf8');
const copies = (count) =>
  Array.from({ length: count }, (_, copy) => uart.replace(/\b(BIT|uart_\w+)/g, `$1${copy}`)).join('');
await measure('uart.pio with its bench', 'uart.pio', uart);
for (const count of [1, 10, 100]) {
  // Each copy's define goes to the top, where both of its programs see it.
  const text = copies(count);
  const defines = text.match(/^\.define.*\n/gm).join('');
  await measure(`uart.pio × ${count}, no bench`, 'copies.pio', `;\n${defines}${text.replace(/^\.define.*\n/gm, '')}`);
}
connection.dispose();
server.kill();

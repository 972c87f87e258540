// Memory of the debug adapter over a long busy run, and what going back and drawing then cost.
// Usage: node benchmarks/history.mjs [CYCLES...]. Peak memory is read from /proc, so it shows only on Linux.
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { root } from '../scripts/lib/run.mjs';

const REPEATS = 21;

function startAdapter() {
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

async function median(work) {
  const times = [];
  for (let index = 0; index < REPEATS; index++) {
    const began = performance.now();
    await work(index);
    times.push(performance.now() - began);
  }
  return `${times.sort((a, b) => a - b)[REPEATS >> 1].toFixed(1)} ms`;
}

for (const cycles of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1e6, 1e8]) {
  const { child, ask, move } = startAdapter();
  await ask('initialize');
  await ask('launch', { program: join(root, 'benchmarks/busy.piobench.json'), stopOnEntry: true });
  await move('configurationDone');
  const began = performance.now();
  await move('evaluate', { expression: `run ${cycles}` });
  const rate = cycles / (performance.now() - began) / 1000;
  const draw = async (from, to) => {
    while ((await ask('pioscope.waveform', { from, to, columns: 1500 })).pending);
  };
  const figures = {
    'Step Back': await median(() => move('stepBack')),
    'whole run drawn': await median(() => draw(0, cycles)),
    'old 1,000 cycles drawn': await median((index) =>
      draw((index * cycles) / REPEATS, (index * cycles) / REPEATS + 1000),
    ),
    'go to an old cycle': await median((index) =>
      move('pioscope.goTo', { cycle: Math.round((index * cycles) / (REPEATS + 1)) }),
    ),
  };
  const status = `/proc/${child.pid}/status`;
  const peak = existsSync(status)
    ? `${Math.round(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1] / 1024)} MB`
    : 'unknown';
  const times = Object.entries(figures).map((entry) => entry.join(' '));
  console.log(
    `${cycles.toExponential()} cycles at ${rate.toFixed(1)} million a second: peak ${peak}; ${times.join('; ')}`,
  );
  child.kill();
}

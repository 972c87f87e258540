// Memory of the debug adapter over a long busy run, and what going back and drawing then cost.
// Usage: node benchmarks/history.mjs [CYCLES...]
import { peakMemory, startAdapter } from './lib/adapter.mjs';
import { WORKLOADS, writeWorkload } from './lib/workloads.mjs';

const REPEATS = 21;

async function median(work) {
  const times = [];
  for (let index = 0; index < REPEATS; index++) {
    const began = performance.now();
    await work(index);
    times.push(performance.now() - began);
  }
  return `${times.sort((a, b) => a - b)[REPEATS >> 1].toFixed(1)} ms`;
}

for (const cycles of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1e6, 1e9]) {
  const { child, ask, move } = startAdapter();
  await ask('initialize');
  await ask('launch', { program: writeWorkload(WORKLOADS[0], 2 * cycles), stopOnEntry: true });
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
  const times = Object.entries(figures).map((entry) => entry.join(' '));
  console.log(
    `${cycles.toExponential()} cycles at ${rate.toFixed(1)} million a second: peak ${peakMemory(child)}; ${times.join('; ')}`,
  );
  child.kill();
}

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/lib/run.mjs';

const FOLDER = join(root, 'out/benchmarks');
const SOURCE = join(root, 'benchmarks/workloads.pio');
const UNREACHED_LINES = readFileSync(SOURCE, 'utf8')
  .split('\n')
  .flatMap((line, index) => (line.includes('never reached') ? index + 1 : []));

/** Too many words for a processor's branch predictor to learn quickly. */
export const wordsFor = (machine) =>
  Array.from({ length: 67 }, (_, index) => Math.imul((index + 99 * machine + 1) ** 3, 0x9e3779b1) >>> 0);

function benchOf(program, count, clockDiv) {
  const machines = Array.from({ length: count }, (_, index) => ({
    ...{ source: SOURCE, program, name: `m${index}`, pio: index >> 2, sm: index & 3, clockDiv },
    ...{
      out: { base: 2 * index },
      in: { base: 2 * index },
      sideSet: { base: 2 * index + 1 },
      tx: { words: wordsFor(index), repeat: true },
    },
  }));
  return { machines, pins: Object.fromEntries(Array.from({ length: 2 * count }, (_, gpio) => [gpio, { dir: 'out' }])) };
}

/** A 40 Hz bridge that opens a window for 25 pulses of 8 kHz. */
const SYSTEM = {
  title: 'Slow',
  programs: [
    { pid: 'PUSH_PULL', pin: 'OUT1', d: { x: 781250, y: 781250 } },
    { pid: 'PWM', pin: 'OUT3', wait_pin: 'OUT4', d: { x: 5000, y: 10625 } },
    { pid: 'PHASE_PULSE', pin: 'OUT4', wait_pin: 'OUT1', count_pin: 'OUT3', d: { x: 90000, y: 25 } },
  ],
};

/** `peer` is the number of machines in the rp2040js run that it is compared with. */
export const WORKLOADS = [
  { name: 'one busy machine', peer: 1, cycles: 125e6, bench: benchOf('busy', 1) },
  { name: 'four', peer: 4, cycles: 125e6, bench: benchOf('busy', 4) },
  { name: 'eight', peer: 4, cycles: 125e6, bench: benchOf('busy', 8) },
  { name: 'one that branches on its data', peer: 1, cycles: 125e6, bench: benchOf('branching', 1) },
  { name: 'four that do', peer: 4, cycles: 125e6, bench: benchOf('branching', 4) },
  { name: 'divider of 15.625', peer: 1, cycles: 125e6, bench: benchOf('divided', 1, 15.625) },
  { name: 'slow HackPWM system', peer: 1, cycles: 1250e6, bench: { hackpwm: { source: 'slow.hackpwm.json' } } },
];

/** Every line of a HackPWM block runs, so its breakpoint has a condition that never holds. */
export const breakpointsFor = ({ bench }) =>
  bench.hackpwm
    ? { source: { path: join(FOLDER, bench.hackpwm.source) }, breakpoints: [{ line: 4, condition: 'pc > 31' }] }
    : { source: { path: SOURCE }, lines: UNREACHED_LINES };

export function writeWorkload({ bench }, duration) {
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, 'slow.hackpwm.json'), JSON.stringify(SYSTEM, null, 2));
  writeFileSync(join(FOLDER, 'run.piobench.json'), JSON.stringify({ version: 1, duration, ...bench }));
  return join(FOLDER, 'run.piobench.json');
}

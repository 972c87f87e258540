import fc from 'fast-check';
import { benchOf } from './emulate';

/** Runs a property with a fixed seed. PROPERTY_RUNS multiplies the count, for a longer search by hand. */
export const holds = (property, numRuns = 200) =>
  fc.assert(property, { seed: 2040, numRuns: numRuns * Number(process.env.PROPERTY_RUNS ?? 1) });

/** Any words at all, with jumps kept inside the program. */
export const anyWords = fc
  .array(fc.integer({ min: 0, max: 0xffff }), { minLength: 1, maxLength: 12 })
  .map((words) => words.map((word) => (word >> 13 ? word : (word & ~31) | ((word & 31) % words.length))));

const asWords = (words) => words.map((word) => `.word ${word}\n`).join('');

const wired = { set: { count: 2 }, out: { count: 3 }, tx: [5, 0xe001, 0xffffffff] };

/** Two machines of any words that share pins and a FIFO, with one of each kind of stimulus. */
export const anyBench = fc.tuple(anyWords, anyWords, fc.boolean()).map(([a, b, isForced]) =>
  benchOf(`.program a\n${asWords(a)}.program b\n${asWords(b)}`, {
    chip: 'rp2350',
    machines: [
      { program: 'a', ...wired, rx: { to: 'b' } },
      { program: 'b', ...wired, clockDiv: 1.5, rx: 'hold' },
    ],
    pins: { 0: { dir: 'out' }, 1: { dir: 'out' }, 4: { drive: { clock: '7MHz' } }, 5: { drive: { wire: 1 } } },
    events: [{ at: 60, pin: 3, drive: 1 }, ...(isForced ? [{ at: 90, machine: 'b', exec: 'irq 1' }] : [])],
  }),
);

// Adds a kernel's changes to the pins' tracks, at less cost than an edge at a time.
import { lowestBit } from '../bits';
import type { Leap } from '../fast/kernel';
import type { Track } from './track';

/** So many changes within so many cycles are kept as one busy stretch for each pin. */
const [WINDOW, DENSE_SPAN] = [128, 512];

const firsts = new Int32Array(32);

function recordBank(
  tracks: ReadonlyMap<number, Track>,
  { start, times, changes, ...leap }: Leap,
  bank: number,
): void {
  const levels = leap.levels[bank];
  const changedAt = (index: number): number => levels[index] ^ (index ? levels[index - 1] : leap.before[bank]);
  const set = (index: number, pin: number): void =>
    tracks.get(32 * bank + pin)?.set(start + times[index], (levels[index] >>> pin) & 1);
  for (let from = 0; from < changes; from += WINDOW) {
    const to = Math.min(from + WINDOW, changes);
    if (to - from < WINDOW || times[to - 1] - times[from] > DENSE_SPAN) {
      for (let index = from; index < to; index++)
        for (let bits = changedAt(index); bits; bits &= bits - 1) set(index, lowestBit(bits));
      continue;
    }
    let moved = changedAt(from);
    for (let index = from + 1; index < to; index++) moved |= levels[index] ^ levels[index - 1];
    for (let index = from, left = moved; left; left &= ~changedAt(index++)) {
      for (let bits = changedAt(index) & left; bits; bits &= bits - 1) firsts[lowestBit(bits)] = index;
    }
    for (let index = to - 1, left = moved; left; left &= ~changedAt(index--)) {
      for (let bits = changedAt(index) & left; bits; bits &= bits - 1) {
        const pin = lowestBit(bits);
        if (firsts[pin] < index) tracks.get(32 * bank + pin)?.blur(start + times[firsts[pin]], DENSE_SPAN);
        set(index, pin);
      }
    }
  }
}

export function recordLeap(tracks: ReadonlyMap<number, Track>, leap: Leap): void {
  for (let bank = 0; bank < leap.banks; bank++) recordBank(tracks, leap, bank);
}

// The busy program on rp2040js, stepped directly, with its FIFOs served every 64 cycles.
import { RP2040 } from 'rp2040js';
import { wordsFor } from './workloads.mjs';

const [OUT_PINS_1, IN_PINS_1_SIDE_1, AUTOPULL_AND_AUTOPUSH] = [0x6001, 0x5001, 3 << 16];
const CYCLES = 4e6;

/** Cycles a second. */
export function peerRate(count) {
  const [pio] = new RP2040().pio;
  pio.instructions.set([OUT_PINS_1, IN_PINS_1_SIDE_1]);
  const machines = pio.machines.slice(0, count).map((machine, index) => {
    const pinCtrl = (1 << 29) | (1 << 20) | ((2 * index) << 15) | ((2 * index + 1) << 10) | (2 * index);
    return {
      machine: Object.assign(machine, { enabled: true, execCtrl: 1 << 12, shiftCtrl: AUTOPULL_AND_AUTOPUSH, pinCtrl }),
      words: wordsFor(index),
    };
  });
  let [sent, received] = [0, 0];
  const began = performance.now();
  for (let cycle = 0; cycle < CYCLES; cycle++) {
    for (const { machine, words } of cycle % 64 ? [] : machines) {
      while (!machine.txFIFO.full) machine.writeFIFO(words[sent++ % words.length]);
      for (; !machine.rxFIFO.empty; received++) machine.readFIFO();
    }
    pio.step();
  }
  if (received < (count * CYCLES) / 70) throw new Error(`rp2040js received only ${received} words.`);
  return (1000 * CYCLES) / (performance.now() - began);
}

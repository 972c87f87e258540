// Each example does what its comments say.
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { example, pioscope } from './support/files';

const report = (name) => JSON.parse(pioscope(example('.'), 'run', `${name}.pio`, '--json').stdout);
const received = (machine) => machine.received.map(([, word]) => word);
const widths = (changes, level) =>
  changes.slice(0, -1).flatMap(([cycle, value], index) => (value === level ? [changes[index + 1][0] - cycle] : []));

test('none has a diagnostic', () => {
  expect(pioscope(example('.'), 'check', ...readdirSync(example('.')))).toMatchObject({ status: 0, stdout: '' });
});

test('blink is on for 5 ms of every 10', () => {
  const led = report('blink').pins[25];
  for (const level of [0, 1]) expect(widths(led, level)[0] / 125e6).toBeCloseTo(0.005, 7);
});

test('pwm goes from 25 to 100 cycles of 125', () => {
  const pin = report('pwm').pins[2];
  expect(new Set(widths(pin, 1))).toEqual(new Set([25, 100]));
  expect(new Set(widths(pin, 0).slice(1))).toEqual(new Set([100, 25]));
});

test('uart receives what it sends', () =>
  expect(String.fromCharCode(...received(report('uart').machines[1]))).toBe('PIO!'));

test('spi receives what it sends', () => expect(received(report('spi').machines[0])).toEqual([0x9f, 0x35, 0xc2]));

test('ws2812 sends its colours as pulses of 375 and 750 ns', () => {
  const bits = widths(report('ws2812').pins[16], 1).map((cycles) => Math.round((cycles * 8) / 375) - 1);
  expect(BigInt(`0b${bits.join('')}`)).toBe(0x00ff00_ff0000_000040n);
});

test("the decoders read the examples' pins", () => {
  const texts = (name) => report(name).decoded[0].items.map(({ text }) => text);
  expect(texts('i2c')).toEqual(['Start', '3C write ACK', '10 ACK', 'A5 NACK', 'Stop']);
  expect(texts('ws2812')).toEqual(['#FF0000', '#00FF00', '#000040', 'Reset']);
});

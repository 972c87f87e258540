// An independent decoder reads our VCD files, and we read one that it writes.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { example, folderWith, pioscope } from '../support/files';

const sigrok = (...args) => execFileSync('sigrok-cli', args, { encoding: 'utf8' });
const valuesOf = (stdout) => JSON.parse(stdout).decoded[0].items.flatMap(({ value }) => value ?? []);

test.each([
  ['uart', 'uart:rx=TX:baudrate=115200', 'uart=rx-data', [...Buffer.from('PIO!')]],
  ['spi', 'spi:clk=SCK:mosi=MOSI:cs=CS', 'spi=mosi-data', [0x9f, 0x35, 0xc2]],
  ['i2c', 'i2c:scl=SCL:sda=SDA', 'i2c=address-write:data-write', [0x3c, 0x10, 0xa5]],
])('sigrok decodes the %s example as we do', (name, decoder, rows, sent) => {
  const folder = folderWith();
  const ours = valuesOf(pioscope(folder, 'run', example(`${name}.pio`), '--json', '--vcd', 'out.vcd').stdout);
  const printed = sigrok('-i', join(folder, 'out.vcd'), '-P', decoder, '-A', rows);
  const theirs = [...printed.matchAll(/: ([\dA-F]{2})$/gm)].map(([, digits]) => parseInt(digits, 16));
  expect([ours, theirs]).toEqual([sent, sent]);
});

test('a capture that sigrok wrote drives a pin', () => {
  const bench = {
    duration: '400us',
    machines: [{ source: example('uart.pio'), program: 'uart_receive', frequency: '921.6kHz' }],
    pins: { 0: { drive: { vcd: 'capture.vcd' } } },
  };
  const folder = folderWith({ 'a.piobench.json': bench });
  pioscope(folder, 'run', example('uart.pio'), '--vcd', 'out.vcd');
  sigrok('-I', 'vcd:downsample=100', '-i', join(folder, 'out.vcd'), '-O', 'vcd', '-o', join(folder, 'capture.vcd'));
  const { received } = JSON.parse(pioscope(folder, 'run', 'a.piobench.json', '--json').stdout).machines[0];
  expect(String.fromCharCode(...received.map(([, word]) => word))).toBe('PIO!');
});

import { expect, test } from 'vitest';
import { debuggerFor } from '../support/debugger';

async function stopped() {
  const text = '.define N 3\n.program a\npull\nout x, 8\nin x, 4\nirq 2\nset pins, 1\nend: jmp end';
  const machines = [{ offset: 4, tx: ['0x12a5', 7, 8], set: { base: 3, count: 1 } }];
  const d = debuggerFor(text, { machines, pins: { 3: { name: 'LED', dir: 'out' } } });
  await d.begin({ stopOnEntry: false }, [8]);
  return d;
}

test('variables', async () => {
  const d = await stopped();
  expect(await d.variables()).toEqual({
    X: '165 (0x000000a5, 0b1010_0101)',
    Y: '0 (0x00000000, 0b0)',
    OSR: '18 (0x00000012, 0b1_0010)',
    'OSR shift count': '8 of 32',
    ISR: `${5 * 2 ** 28} (0x50000000, 0b101${'_0000'.repeat(7)})`,
    'ISR shift count': '4 of 32',
    PC: '9 (offset 4 + 5)',
    'TX FIFO': '2 of 4: 0x7, 0x8',
    'RX FIFO': '0 of 4',
    'IRQ flags': '4 (0b0000_0100)',
    Pins: 'LED=1',
    state: 'ready',
    cycle: '5',
    time: '40 ns',
  });
  expect(await d.variables('Pins')).toEqual({ 'LED (GP3)': '1 (output)' });
  expect(await d.variables('X')).toMatchObject({ hex: '0x000000a5', binary: `0b${'0000_'.repeat(6)}1010_0101` });
});

test('watch expressions', async () => {
  const d = await stopped();
  const values = {
    '(X >> 4) + 0b10 * N': 16,
    '~y': 0xffffffff,
    '~y == -1': 1,
    '7 / 2': 3,
    'pc == end && LED': 1,
    'tx[1] + irq[2] + gpio[3]': 10,
    'y ? 1 / y : osr_count': 8,
  };
  for (const [text, value] of Object.entries(values))
    expect([text, parseInt(await d.value(text))]).toEqual([text, value]);
  const faults = {
    osrr: "Did you mean 'osr'",
    'tx[2]': 'holds 2 items',
    'x / y': 'Division by zero',
    'x +': 'Expected expression',
    'process.exit()': 'Expected one expression',
    ['('.repeat(100_000)]: '500 characters',
  };
  for (const [text, message] of Object.entries(faults)) await expect(d.value(text)).rejects.toThrow(message);
});

test('each stop sends the pin traces up to its cycle', async () => {
  const d = await stopped();
  const { body } = d.events.findLast(({ event }) => event === 'pioscope.waveform');
  expect(body).toMatchObject({
    cycle: 5,
    rows: [
      {
        label: 'LED (GP3)',
        segments: [
          [0, 0],
          [4, 1],
        ],
      },
    ],
  });
});

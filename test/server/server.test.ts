import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith } from '../support/files';
import { startServer, uriOf } from '../support/language-client';

const eventually = (read) => expect.poll(read, { timeout: 20_000 });

test('diagnostics follow the text as it is typed', async () => {
  const server = await startServer();
  await server.open('untitled:a', '.program a\nset x, 32');
  await eventually(() => server.codes('untitled:a')).toEqual(['out-of-range']);
  await server.change('untitled:a', '.program a\nset x, 31');
  await eventually(() => server.codes('untitled:a')).toEqual([]);
  const { contents } = await server.ask('hover', 'untitled:a', { position: { line: 1, character: 0 } });
  expect(contents.value).toContain('Sets X to 31');
});

test('a source and its bench each see the unsaved text of the other', async () => {
  const folder = folderWith();
  const [source, bench] = ['a.pio', 'a.piobench.json'].map((name) => uriOf(join(folder, name)));
  const benchFor = (chip) => JSON.stringify({ chip, machines: [{ source: 'a.pio', entry: 'top' }] });
  const server = await startServer();
  await server.open(source, '.program a\npublic top: wait 1 jmppin');
  await server.open(bench, benchFor('rp2040'));
  await eventually(() => server.codes(source)).toEqual(['needs-version-1']);
  await server.change(bench, benchFor('rp2350'));
  await eventually(() => server.codes(source)).toEqual([]);
  await server.change(source, '.program a\nwait 1 jmppin');
  await eventually(() => server.codes(bench)).toContain('bench-reference');
});

test('a bad setting is named', async () => {
  const server = await startServer({ initializationOptions: { clock: 'fast' } });
  await eventually(() => server.messages).toEqual([expect.stringContaining('pioscope.clock')]);
});

test('10 MB of text is refused, and the server goes on', async () => {
  const server = await startServer();
  await server.open('untitled:a', 'nop\n'.repeat(2_500_000));
  await eventually(() => server.codes('untitled:a')).toEqual(['file-too-large']);
  expect(await server.ask('hover', 'untitled:a', { position: { line: 9, character: 0 } })).toBeNull();
});

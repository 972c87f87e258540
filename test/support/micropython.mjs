// Real MicroPython as a stand-in for the device. Run on its own, it speaks on standard input and output.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { loadMicroPython } from '@micropython/micropython-webassembly-pyscript/micropython.mjs';

export async function startDevice(systems, output) {
  const write = (bytes) => output(Buffer.from(bytes).toString('latin1'));
  const python = await loadMicroPython({ linebuffer: false, stdout: write, stderr: write });
  const { FS } = python;
  const read = (path) => (FS.analyzePath(path).exists ? Buffer.from(FS.readFile(path)).toString() : undefined);
  if (systems !== undefined) {
    FS.mkdir('/store');
    FS.writeFile('/store/systems.json', systems);
  }
  FS.writeFile('/machine.py', "def reset():\n    open('/restarted', 'w').close()\n");
  python.replInit();
  return {
    python,
    read,
    hasRestarted: () => read('/restarted') !== undefined,
    input: (bytes) => bytes.forEach((byte) => python.replProcessChar(byte)),
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const device = await startDevice(readFileSync(process.env.SYSTEMS, 'utf8'), (text) =>
    process.stdout.write(text, 'latin1'),
  );
  process.stdin.on('data', device.input);
  console.error('ready');
}

import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { DeviceError, type Link } from './raw-repl';
import type * as library from './serialport';

const RASPBERRY_PI = '2e8a';

const load = (): typeof library => createRequire(__filename)('./serial/index.js') as typeof library;

/** The ports of Raspberry Pi's USB vendor id, which MicroPython on an RP2040 uses. */
export async function findPorts(): Promise<string[]> {
  // On Linux the listing needs udevadm.
  const listing = load().SerialPort.list() as Promise<{ path: string; vendorId?: string }[]>;
  const ports = await listing.catch(() => []);
  return ports.filter(({ vendorId }) => vendorId?.toLowerCase() === RASPBERRY_PI).map(({ path }) => path);
}

export async function openPort(path: string): Promise<Link> {
  const port = new (load().SerialPort)({ path, baudRate: 115_200, autoOpen: false });
  await promisify(port.open.bind(port))().catch((error: Error) => {
    const advice = /permission/i.test(error.message)
      ? "On Linux, join the group 'dialout'."
      : 'Check the cable, and close any other program that uses the port.';
    throw new DeviceError(`${path} cannot be opened (${error.message.replace(/^Error:? /, '')}). ${advice}`);
  });
  const closed = new Promise<void>((resolve) => port.on('close', resolve).on('error', resolve));
  return {
    // A port that has closed would hold a write until it opens again.
    write: (data) =>
      Promise.race([closed, new Promise<void>((resolve) => port.write(Buffer.from(data, 'latin1'), () => resolve()))]),
    onData: (listener) => port.on('data', (data: Buffer) => listener(data.toString('latin1'))),
    onClose: (listener) => void closed.then(listener),
    close: () => promisify(port.close.bind(port))(),
  };
}

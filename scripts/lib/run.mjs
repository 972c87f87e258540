import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/** The arguments of `spawn` for a command. On Windows `npm` and `code` are batch files, which only a shell starts. */
export function commandLine(command, args, options = {}) {
  if (process.platform !== 'win32' || command.endsWith('.exe')) return [command, args, options];
  return [[command, ...args.map((arg) => `"${arg}"`)].join(' '), [], { ...options, shell: true }];
}

/** Runs a command to its end and returns what it printed, if that was piped. Throws when it fails. */
export function run(command, args, options = {}) {
  const result = spawnSync(
    ...commandLine(command, args, { cwd: root, stdio: 'inherit', encoding: 'utf8', ...options }),
  );
  if (result.status !== 0) {
    const cause = result.error?.message ?? `exit status ${result.status ?? result.signal}`;
    throw new Error(`${command} ${args.join(' ')} failed: ${cause}\n${result.stderr ?? ''}`);
  }
  return result.stdout;
}

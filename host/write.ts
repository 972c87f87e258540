import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';

/** Replaces a file whole or not at all. A link is followed, and a device such as /dev/null is simply written. */
export function writeWhole(path: string, text: string): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return writeFileSync(path, text);
  const target = existing ? realpathSync(path) : path;
  const scratch = `${target}.${process.pid}.tmp`;
  try {
    writeFileSync(scratch, text, { mode: existing?.mode });
    renameSync(scratch, target);
  } finally {
    rmSync(scratch, { force: true });
  }
}

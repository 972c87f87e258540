import { closeSync, openSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';

/** Replaces a file whole or not at all. A link is followed, and a device such as /dev/null is simply written. */
export class WholeFile {
  size = 0;
  private readonly target: string;
  private readonly scratch: string | undefined;
  private descriptor: number | undefined;

  constructor(path: string) {
    const existing = statSync(path, { throwIfNoEntry: false });
    this.target = existing?.isFile() ? realpathSync(path) : path;
    this.scratch = !existing || existing.isFile() ? `${this.target}.${process.pid}.tmp` : undefined;
    this.descriptor = openSync(this.scratch ?? path, 'w', existing?.mode);
  }

  append(text: string): void {
    if (this.descriptor !== undefined) writeFileSync(this.descriptor, text);
    this.size += text.length;
  }

  commit(): void {
    this.close();
    if (this.scratch) renameSync(this.scratch, this.target);
  }

  /** Leaves the old file as it was, unless the new one has been committed. */
  discard(): void {
    this.close();
    if (this.scratch) rmSync(this.scratch, { force: true });
  }

  private close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

export function writeWhole(path: string, text: string): void {
  const file = new WholeFile(path);
  try {
    file.append(text);
    file.commit();
  } finally {
    file.discard();
  }
}

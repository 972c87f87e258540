import { type Problem, fileProblem } from './diagnostic';
import type { Refusal } from './text/decode';
import type { Source } from './text/source';

/** How the core reaches files. An editor's unsaved text stands in for the file on disk. */
export interface Files {
  exists(path: string): boolean;
  read(path: string): Source | Refusal;
  /** A file of data, which may be larger than a source and need not be text. */
  readBytes(path: string): Uint8Array | Refusal;
  /** A path that is written in the file `from`. */
  resolve(from: string, relative: string): string;
}

export function readSource(path: string, files: Files): Source | Problem {
  const source = files.read(path);
  return 'code' in source ? fileProblem(path, source.code, source.message) : source;
}

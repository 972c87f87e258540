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
  /** How the file `from` would write a path, with forward slashes. */
  relative(from: string, path: string): string;
  absolute(path: string): string;
  /** The paths in a folder, in order. What is not a folder that can be read has none. Links to folders are left out. */
  list(folder: string): { files: string[]; folders: string[] };
}

export function readSource(path: string, files: Files): Source | Problem {
  const source = files.read(path);
  return 'code' in source ? fileProblem(path, source.code, source.message) : source;
}

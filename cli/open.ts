import type { Bench } from '../core/bench/bench';
import { type Loaded, load } from '../core/bench/load';
import { list } from '../core/text/phrases';
import { nodeFiles } from '../host/files';
import { EXIT, type ExitStatus, complain, misuse } from './exit';

/** Loads what a file runs as and prints its diagnostics. Gives an exit status if there is nothing to run. */
export function open(path: string, programName: string | undefined): (Loaded & { bench: Bench }) | ExitStatus {
  const loaded = load(path, nodeFiles(), { programName });
  complain(...loaded.problems);
  if (loaded.choices) return misuse(`${path} has several programs; choose ${list(loaded.choices)} with --program`);
  return loaded.bench ? { ...loaded, bench: loaded.bench } : EXIT.badInput;
}

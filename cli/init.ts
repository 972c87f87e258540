import { benchTextOf } from '../core/bench/format';
import { EXIT, type ExitStatus } from './exit';
import { type OpenOptions, open } from './open';

export function init(path: string, options: OpenOptions): ExitStatus {
  const loaded = open(path, options);
  if (typeof loaded === 'number') return loaded;
  process.stdout.write(benchTextOf(loaded));
  return EXIT.ok;
}

import { formatBench } from '../core/bench/format';
import { EXIT, type ExitStatus } from './exit';
import { open } from './open';

export function init(path: string, options: { program?: string }): ExitStatus {
  const loaded = open(path, options.program);
  if (typeof loaded === 'number') return loaded;
  process.stdout.write(loaded.inferred ? formatBench(loaded.inferred) : (loaded.file?.text ?? ''));
  return EXIT.ok;
}

import type { ProgramFile } from '../c/build';
import { readHeader } from '../c/header';
import { isPioHeader } from '../c/project';
import type { PioVersion } from '../chips';
import type { Diagnostic } from '../diagnostic';
import { assemble } from '../language/assemble';
import type { Source } from '../text/source';

/** The programs of a `.pio` file, or of a header that was generated from one. */
export function programsIn(
  source: Source,
  version: PioVersion | undefined,
): ProgramFile & { diagnostics: Diagnostic[] } {
  return isPioHeader(source.path) ? readHeader(source) : { source, ...assemble(source.text, version) };
}

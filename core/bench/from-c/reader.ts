import { CHIPS, type ChipName } from '../../chips';
import type { ProgramFile } from '../../c/build';
import { SetUpFinder } from '../../c/find-set-up';
import { baseName } from '../../c/project';
import type { Files } from '../../files';
import type { Program } from '../../language/program';
import { printable } from '../../text/phrases';
import { type Defaults, chipFor } from '../infer';
import { type CSetUp, benchFromC } from './bench';

export interface CReading {
  setUp?: CSetUp;
  /** Why there is none, if C was found. */
  troubles: string[];
}

/** Gives the set-up that C has for each program of a file. */
export function cReader(
  file: ProgramFile,
  files: Files,
  defaults: Defaults,
  realClock?: number,
): (program: Program) => CReading {
  const finders = new Map<ChipName, SetUpFinder>();
  const readings = new Map<Program, CReading>();

  function readFor(program: Program, name: ChipName): CReading {
    const platform = { chip: CHIPS[name], clock: defaults.clock ?? CHIPS[name].clock };
    const finder = finders.get(name) ?? new SetUpFinder(file, files, platform);
    finders.set(name, finder);
    const walked = program.instructions.length ? finder.find(program) : undefined;
    if (!walked) return { troubles: [...finder.troubles].map(printable) };
    const setUp = benchFromC(walked, program, file.source, files, platform, realClock);
    if (typeof setUp !== 'string') return { setUp, troubles: [] };
    return {
      troubles: [printable(`The set-up in ${baseName(walked.source.path)} is not used: ${setUp.replace(/\.$/, '')}`)],
    };
  }

  function read(program: Program): CReading {
    const first = readFor(program, chipFor(program, defaults));
    // High GPIOs, or a companion's instructions, may be all that tells the chip.
    const second = !first.setUp && first.troubles.length && !defaults.chip ? readFor(program, 'rp2350') : undefined;
    return second?.setUp ? second : first;
  }

  return (program) => readings.get(program) ?? readings.set(program, read(program)).get(program) ?? { troubles: [] };
}

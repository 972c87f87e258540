// Between lines of source and addresses in a block's memory.
import type { Bench, BenchMachine } from '../core/bench/bench';
import { type Location, type Source, locate } from '../core/text/source';
import { pathKey } from '../host/files';

export interface Place extends Location {
  source: Source;
  /** The machine whose program is loaded there. */
  owner: BenchMachine;
}

const holds = ({ offset, program }: BenchMachine, address: number): boolean =>
  address >= offset && address < offset + program.instructions.length;

/** Where the word at an address came from. A machine may stray into another's program. */
export function placeOf({ machines }: Bench, machine: number, address: number): Place | undefined {
  const own = machines[machine];
  const owner = [own, ...machines].find((other) => other.block === own.block && holds(other, address));
  if (!owner) return undefined;
  const { source, program, offset } = owner;
  return { source, owner, ...locate(source, program.instructions[address - offset].range.start) };
}

export interface Site {
  line: number;
  /** For each machine that can reach the instruction, its address. */
  addresses: Map<number, number>;
}

/** The instruction on a line or, within the same program, the next one after it. */
export function siteAt({ machines }: Bench, path: string, line: number): Site | undefined {
  let site: Site | undefined;
  for (const owner of machines) {
    const { source, program, offset } = owner;
    if (pathKey(source.path) !== pathKey(path) || locate(source, program.range.start).line > line) continue;
    const index = program.instructions.findIndex(({ range }) => locate(source, range.end).line >= line);
    if (index < 0) continue;
    const { addresses } = (site ??= {
      line: locate(source, program.instructions[index].range.start).line,
      addresses: new Map<number, number>(),
    });
    machines.forEach((machine, number) => {
      if (machine === owner || (machine.block === owner.block && !addresses.has(number))) {
        addresses.set(number, offset + index);
      }
    });
  }
  return site;
}

// `PulseMeter.toggle` for all the edges of a leap, four pins at a time, and with no branch on a level.
import type { Leap } from '../fast/kernel';
import { ARRAYS, compileInMemory } from '../fast/memory';
import type { Compiled } from '../fast/wasm/compile';
import type { PulseMeter } from './meter';

const LANES = 4;
/** Each is a vector in `lanes`. Times count from the leap's start, and `shortest` is 1 less than the period. */
const FIELDS = ['bit', 'was', 'rose', 'fell', 'periods', 'high', 'shortest', 'longest'] as const;
const [BIT, WAS, ROSE, FELL, PERIODS, HIGH, SHORTEST, LONGEST] = FIELDS.map((_, index) => LANES * index);
/** A period that began longer ago than this may not fit in a lane. */
const OLDEST = 2 ** 30;

const { lanes } = ARRAYS;

const eachField = (source: (name: string, address: number) => string): string =>
  FIELDS.map((name, index) => source(name, lanes.byteOffset + 4 * LANES * index)).join('');

/** `first` is where the bank's levels start in `levels0`. */
const SCAN = `function scan(first,count){${eachField((name, address) => `let ${name}=loadLanes(${address});`)}
for(let index=0;index<count;index+=1){
  let time=splat(times[index]),is=(splat(levels0[first+index])&bit)===bit,rises=andNot(is,was),period=time-rose&rises;
  fell+=time-fell&andNot(was,is);
  high+=fell-rose&rises;
  shortest=minUnsigned(shortest,period-splat(1));
  longest=maxUnsigned(longest,period);
  periods-=rises;rose+=period;was=is;
}
${eachField((name, address) => `storeLanes(${address},${name});`)}return 0}`;

const MOVED = `function moved(first,count,before){let bits=splat(0),index=0;
for(;index+${LANES}<=count;index+=${LANES})bits|=loadLanes(${ARRAYS.levels0.byteOffset}+4*(first+index))^splat(before);
for(;index<count;index+=1)bits|=splat(levels0[first+index]^before);
storeLanes(${lanes.byteOffset},bits);
return lanes[0]|lanes[1]|lanes[2]|lanes[3]}`;

let compiled: Record<'scan' | 'moved', Compiled> | undefined;
const code = (): NonNullable<typeof compiled> =>
  (compiled ??= { scan: compileInMemory(SCAN), moved: compileInMemory(MOVED) });

const firstOf = ({ levels }: Leap, bank: number): number => (levels[bank].byteOffset - levels[0].byteOffset) / 4;

function scan(group: readonly [number, PulseMeter][], leap: Leap, bank: number): void {
  const { start } = leap;
  lanes.fill(0).fill(-1, SHORTEST, SHORTEST + LANES);
  group.forEach(([gpio, meter], lane) => {
    lanes[BIT + lane] = 1 << gpio;
    lanes[WAS + lane] = -meter.level;
    lanes[ROSE + lane] = meter.lastRise - start;
    lanes[FELL + lane] = meter.level ? 0 : meter.lastFall - start;
  });
  code().scan(firstOf(leap, bank), leap.changes);
  group.forEach(([, meter], lane) => {
    meter.level = lanes[WAS + lane] & 1;
    meter.lastRise = start + lanes[ROSE + lane];
    meter.lastFall = start + lanes[FELL + lane];
    if (!lanes[PERIODS + lane]) return;
    meter.periods += lanes[PERIODS + lane];
    meter.high += lanes[HIGH + lane];
    meter.shortest = Math.min(meter.shortest, lanes[SHORTEST + lane] + 1);
    meter.longest = Math.max(meter.longest, lanes[LONGEST + lane]);
  });
}

/** `meters` are by GPIO number. */
export function meterLeap(meters: ReadonlyMap<number, PulseMeter>, leap: Leap): void {
  const { start, times, changes } = leap;
  for (let bank = 0; bank < leap.banks; bank++) {
    const moved = code().moved(firstOf(leap, bank), changes, leap.before[bank]);
    const quick: [number, PulseMeter][] = [];
    for (const [gpio, meter] of meters) {
      if (gpio >> 5 !== bank || !((moved >>> gpio) & 1)) continue;
      if (meter.firstRise !== undefined && start - meter.lastRise < OLDEST) quick.push([gpio, meter]);
      else
        for (let index = 0; index < changes; index++)
          if (((leap.levels[bank][index] >>> gpio) & 1) !== meter.level) meter.toggle(start + times[index]);
    }
    for (let first = 0; first < quick.length; first += LANES) scan(quick.slice(first, first + LANES), leap, bank);
  }
}

// A bench for a program, from the C that sets it up.
import { DIVIDER_ONE } from '../../chips';
import type { Platform } from '../../c/build';
import { type Walked, tenureFor } from '../../c/find-set-up';
import { baseName } from '../../c/project';
import { PIN_FIELDS } from '../../c/sdk/config';
import type { Model, Tenure } from '../../c/sdk/model';
import type { Files } from '../../files';
import type { Program } from '../../language/program';
import { printable } from '../../text/phrases';
import type { Source } from '../../text/source';
import { formatHertz } from '../../units';
import type { Bench } from '../bench';
import type { InferredBench } from '../infer';
import { resolveBench } from '../resolve';
import { BENCH_VERSION, type BenchSpec } from '../schema';
import { forcedFrom, txFrom } from './data';
import { type Chosen, machineFrom } from './machine';
import { Account, originOf, placeOf } from './origins';
import { pinsFrom } from './pins';

export interface CSetUp {
  walked: Walked;
  /** The machines of the bench. The program that was asked for comes first. */
  chosen: Chosen[];
  inferred: InferredBench;
  bench: Bench;
  /** What C does not fix. If there is none, the set-up is whole. */
  assumed: string[];
}

/** Start-up delays of a thousand machine cycles and more are common. */
const USUAL_MACHINE_CYCLES = 5000;

const isPlaced = (tenure: Tenure): tenure is Chosen['tenure'] => !!tenure.start?.placed;

/** A machine, and for each other one the use that overlaps it in time. */
function together({ tenures }: Model, first: Chosen['tenure'], account: Account): Chosen[] {
  const chosen: Chosen[] = [];
  const overlaps = (other: Chosen['tenure']): boolean =>
    (other.end ?? Infinity) > first.start.moment &&
    other.start.moment < (first.end ?? Infinity) &&
    (!!other.entry || other.isEnabled);
  for (const tenure of [first, ...tenures.filter(isPlaced).filter(overlaps)]) {
    const { placed } = tenure.start;
    if (!placed) continue;
    if (tenure !== first && !placed.program.instructions.every(({ valid }) => valid)) {
      account.assume(`${placed.program.name} is left out, since ${baseName(placed.source.path)} has errors`);
      continue;
    }
    const end = placed.offset + placed.program.instructions.length;
    const clashes = ({ tenure: other, program, offset }: Chosen): boolean =>
      other.block === tenure.block &&
      (other.sm === tenure.sm ||
        ((program !== placed.program || offset !== placed.offset) &&
          offset < end &&
          placed.offset < offset + program.instructions.length));
    const copies = chosen.filter(({ program }) => program.name === placed.program.name).length;
    if (!chosen.some(clashes))
      chosen.push({ ...placed, tenure, name: placed.program.name + (copies ? `#${copies + 1}` : '') });
  }
  return chosen;
}

function pinGiver({ pins, chip }: Model, chosen: readonly Chosen[]): (count: number) => number {
  const bases = chosen.flatMap(({ tenure }) => PIN_FIELDS.flatMap((field) => tenure.config.fields[field]?.value ?? []));
  const taken = new Set([...pins.keys(), ...bases]);
  const first = chosen[0].tenure.start.gpioBase;
  return (count) => {
    const stretch = (base: number): number[] => Array.from({ length: count }, (_, index) => base + index);
    const base =
      Array.from({ length: Math.min(chip.gpios, 32) }, (_, at) => first + at).find(
        (at) => !stretch(at).some((gpio) => taken.has(gpio)),
      ) ?? first;
    for (const gpio of stretch(base)) taken.add(gpio);
    return base;
  };
}

function noteCaveats({ model, init }: Walked, chosen: readonly Chosen[], account: Account): void {
  if (init)
    account.assume(
      `Nothing is found that calls ${init.name}, so it is given ${init.guesses.join(', ') || 'no values'}`,
    );
  if (model.gaveUp) account.assume(model.gaveUp);
  for (const { text, at } of [...model.caveats, ...chosen.flatMap(({ tenure }) => tenure.caveats)])
    account.assume(text, at);
  for (const { tenure, name } of chosen) {
    if (tenure.doubt) account.remarks.add(`${name} is set up only if the test at ${placeOf(tenure.doubt)} says so`);
    if (tenure.isDiverted) account.remarks.add(`${name} starts with what C forces on it once it is running`);
    if (tenure.changedAt)
      account.remarks.add(`${name}: changes after it has started are not followed (${placeOf(tenure.changedAt)})`);
  }
  const moments = new Set(chosen.flatMap(({ tenure: { start } }) => (start.hasRun ? start.moment : [])));
  if (moments.size > 1) account.remarks.add('The machines start together, though C waits between them');
}

/** Gives the reason if what C does cannot be run. `realClock` is a board's, which beats C's. */
export function benchFromC(
  walked: Walked,
  program: Program,
  own: Source,
  files: Files,
  { chip, clock: usual }: Platform,
  realClock?: number,
): CSetUp | string {
  const { model, init } = walked;
  const first = tenureFor(model, program);
  if (!first || !isPlaced(first)) return 'it does not start the program';
  const account = new Account();
  const chosen = together(model, first, account);
  noteCaveats(walked, chosen, account);
  const { clock } = first.start;
  const hertz = realClock ?? clock?.value ?? usual;
  if (clock && !realClock) account.origins.set('clock', clock.value ? originOf(clock) : 'assumed');
  if (clock && (!clock.value || clock.doubt))
    account.assume(`The clock is ${formatHertz(hertz)}, which cannot be made sure of`, clock.at);

  const isUnsure = !!init || model.isUnsure || !!model.gaveUp;
  const runs = ({ tenure }: Chosen): boolean => tenure.start.hasRun || tenure === first || isUnsure;
  const forced = chosen.flatMap((one) => forcedFrom(model, one));
  const startsAt = Math.max(0, ...forced.map(({ event }) => Number(event.at) + 1));
  const pathOf = (source: Source): string =>
    source === own ? baseName(own.path) : files.relative(own.path, source.path);
  const freePins = pinGiver(model, chosen);
  const machines = chosen.map((one, index) => {
    const key = `machines.${index}`;
    if (runs(one) && !one.tenure.start.hasRun)
      account.assume(`${one.name} is enabled, though no C that was read does it`);
    account.origins.set(key, placeOf(one.tenure.at));
    return {
      ...{
        name: one.name === one.program.name ? undefined : one.name,
        source: pathOf(one.source),
        program: one.program.name,
      },
      ...machineFrom(model, one, key, account, freePins),
      enabled: runs(one) && !startsAt ? undefined : false,
      tx: txFrom(model, one, key, account),
    };
  });
  forced.forEach(({ origin }, index) => account.origins.set(`events.${index}`, origin));
  const starts = startsAt ? chosen.filter(runs).map(({ name }) => ({ at: startsAt, machine: name, enable: true })) : [];
  const events = [...forced.map(({ event }) => event), ...starts];

  let fault: string | undefined;
  const resolve = (spec: BenchSpec): Bench | undefined =>
    resolveBench(
      spec,
      (path) => {
        const here = chosen.filter(({ source }) => pathOf(source) === path);
        return {
          source: here[0].source,
          programs: [...new Set(here.map((one) => one.program))],
          globals: here[0].globals,
        };
      },
      (_path, _code, message, severity = 'error') => void (severity === 'error' && (fault ??= message)),
    );
  const head = { version: BENCH_VERSION, chip: chip.name, clock: `${hertz / 1e6}MHz`, machines } as const;
  const bare = resolve({ ...head, events });
  const whole = bare && {
    ...head,
    pins: pinsFrom(chosen, bare, isUnsure, account),
    events: events.length ? events : undefined,
  };
  const spec = whole && (JSON.parse(JSON.stringify(whole)) as BenchSpec);
  const bench = spec && resolve(spec);
  if (!spec || !bench || fault) return fault ?? 'a program has errors';
  const slowest = Math.max(...bench.machines.map(({ config }) => config.divider));
  const assumed = [...account.assumed].map(printable);
  const notes = [...assumed.map((text) => `Assumed: ${text}`), ...[...account.remarks].map(printable)];
  const inferred = { spec, notes, origins: account.origins, readFrom: printable(baseName(walked.source.path)) };
  return {
    walked,
    chosen,
    inferred,
    assumed,
    bench: { ...bench, usualDuration: Math.ceil((USUAL_MACHINE_CYCLES * slowest) / DIVIDER_ONE) },
  };
}

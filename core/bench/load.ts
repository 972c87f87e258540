import { baseName, isCompiled } from '../c/project';
import { CHIPS, type PioVersion } from '../chips';
import { Diagnostics, type Problem, fileProblem, isError, problemsIn } from '../diagnostic';
import { type Files, readSource } from '../files';
import { type LoadedSystem, type SystemOptions, loadSystem } from '../hackpwm/load';
import { isHackPwm } from '../hackpwm/recognise';
import { didYouMean, list, quote } from '../text/phrases';
import type { Source } from '../text/source';
import { CReader } from './from-c/reader';
import { benchFromScripts, hasScripts, headerFor, isScript } from './gitjer/folder';
import { type Defaults, type InferredBench, inferBench } from './infer';
import { parseBench } from './parse';
import { projectChip } from './project-chip';
import type { Reporter } from './reporter';
import { type SourceLoader, type SourcePrograms, resolveBench } from './resolve';
import { BENCH_SUFFIX, type BenchSpec } from './schema';
import { programsIn } from './sources';
import type { DataReader } from './stimulus/context';

/** There is a bench only if no problem is an error. */
export interface Loaded extends LoadedSystem {
  /** Where the set-up came from: a file, or inference. */
  file?: Source;
  inferred?: InferredBench;
  /** Set when the file has several programs and none was named. */
  choices?: string[];
}

export interface LoadOptions extends Defaults, SystemOptions {
  programName?: string;
  /** In hertz: a HackPWM's clock knob or a board's real clock, which beats a bench. */
  turnedClock?: number;
}

export const isBenchPath = (path: string): boolean => path.toLowerCase().endsWith('.json');

export const isBenchFile = (path: string): boolean => path.toLowerCase().endsWith(BENCH_SUFFIX);

export const benchPathFor = (sourcePath: string): string =>
  sourcePath.replace(/(\.hackpwm|\.pio(?=\.h$))?\.[^./\\]*$/i, '') + BENCH_SUFFIX;

export const versionOf = ({ chip }: Defaults): PioVersion | undefined => chip && CHIPS[chip].version;

/** With a `listener`, the bench is only checked: it hears each complaint with its path, and data files are not read. */
export function loadBenchFile(file: Source, files: Files, listener?: Reporter, options: LoadOptions = {}): Loaded {
  const diagnostics = new Diagnostics();
  const parsed = parseBench(file.text, diagnostics);
  const sourceProblems: Problem[] = [];
  const cache = new Map<string, SourcePrograms | undefined>();
  const load: SourceLoader = (relative, report) => {
    const path = files.resolve(file.path, relative);
    if (cache.has(path)) return cache.get(path);
    const source = files.read(path);
    if ('code' in source) return void report([], source.code, `${quote(relative)}: ${source.message}`);
    const { programs, globals, diagnostics } = programsIn(source, versionOf({ chip: parsed?.spec.chip }));
    sourceProblems.push(...problemsIn(source, diagnostics));
    cache.set(path, diagnostics.some(isError) ? undefined : { source, programs, globals });
    return cache.get(path);
  };
  const report: Reporter = (...complaint) => [parsed?.report, listener].forEach((hear) => hear?.(...complaint));
  const readData: DataReader = (relative, complain) => {
    const bytes = listener ? undefined : files.readBytes(files.resolve(file.path, relative));
    return bytes && 'code' in bytes ? void complain([], bytes.code, `${quote(relative)}: ${bytes.message}`) : bytes;
  };
  const { hackpwm, machines } = parsed?.spec ?? {};
  if (parsed && !hackpwm === !machines?.length)
    report([], 'bench-value', 'A bench has either "machines" or "hackpwm".');
  const resolve = (given: BenchSpec): LoadedSystem => {
    const spec = { ...given, clock: options.turnedClock ?? given.clock };
    if (!hackpwm) return { bench: resolveBench(spec, load, report, readData), problems: sourceProblems };
    const source = files.read(files.resolve(file.path, hackpwm.source));
    if ('code' in source) report(['hackpwm', 'source'], source.code, `${quote(hackpwm.source)}: ${source.message}`);
    const store = options.store ?? (hackpwm.store && files.resolve(file.path, hackpwm.store));
    const chosen = { ...options, system: options.system ?? hackpwm.system, store };
    return 'code' in source ? { problems: [] } : loadSystem(source, files, chosen, { spec, report, readData });
  };
  const loaded = parsed ? resolve(parsed.spec) : { problems: [] };
  const problems = [...problemsIn(file, diagnostics.sorted()), ...loaded.problems];
  return { ...loaded, bench: problems.some(isError) ? undefined : loaded.bench, problems, file };
}

/** The bench of the same name beside a source, if there is one. */
export function benchBeside(source: Source, files: Files): Source | Problem | undefined {
  const path = benchPathFor(source.path);
  return files.exists(path) ? readSource(path, files) : undefined;
}

/** From the scripts beside a header, else from the project's C, else from the program alone. */
function infer(source: Source, files: Files, options: LoadOptions): Loaded {
  const assembly = programsIn(source, versionOf(options));
  const problems = problemsIn(source, assembly.diagnostics);
  if (problems.some(isError)) return { problems };
  const names = assembly.programs.map(({ name }) => name);
  const { programName = names[0] } = options;
  if (options.programName === undefined && names.length > 1) return { problems, choices: names };
  const program = assembly.programs.find(({ name }) => name === programName);
  if (!program) {
    const message = names.length
      ? `There is no program ${quote(programName)}.${didYouMean(programName, names) || ` Use ${list(names.map(quote))}.`}`
      : "There is no program to run. Start one with '.program NAME'.";
    return { problems: [...problems, fileProblem(source.path, 'no-program', message)] };
  }
  const isScripted = hasScripts(source.path, files);
  const { setUp, troubles = [] } = isScripted
    ? {}
    : new CReader(assembly, files, options, options.turnedClock).read(program.name);
  if (setUp) return { bench: setUp.bench, problems, inferred: setUp.inferred };
  const inferred = isScripted
    ? benchFromScripts(source.path, program, files, problems)
    : inferBench(baseName(source.path), program, options);
  if (problems.some(isError)) return { problems };
  inferred.notes.unshift(...troubles);
  const range = { start: program.range.start, end: program.range.start + '.program'.length };
  const report: Reporter = (_path, code, message, severity = 'error') =>
    problems.push({ source, range, severity, code, message });
  const bench = resolveBench(
    { ...inferred.spec, clock: options.turnedClock ?? inferred.spec.clock },
    () => assembly,
    report,
  );
  return { bench: problems.some(isError) ? undefined : bench, problems, inferred };
}

/** A HackPWM file takes the bench beside it, unless that is for another file or system. */
function loadHackPwm(source: Source, files: Files, options: LoadOptions): Loaded {
  const file = benchBeside(source, files);
  if (file && 'code' in file) return { problems: [file] };
  const parsed = file && parseBench(file.text, new Diagnostics());
  const { source: named = '', system = options.system } = parsed?.spec.hackpwm ?? {};
  const isForIt =
    files.resolve(source.path, named) === files.resolve(source.path, source.path.replace(/^.*[/\\]/, '')) &&
    system === (options.system ?? system);
  if (file && (!parsed || isForIt)) return loadBenchFile(file, files, undefined, options);
  const problems: Problem[] = [];
  const report: Reporter = (_path, code, message, severity = 'error') =>
    problems.push({ ...fileProblem(source.path, code, message), severity });
  const loaded = loadSystem(source, files, options, {
    spec: { machines: [], clock: options.turnedClock ?? options.clock },
    report,
  });
  return {
    ...loaded,
    bench: problems.some(isError) ? undefined : loaded.bench,
    problems: [...loaded.problems, ...problems],
  };
}

/** What `run` and F5 make of a file. A `.pio` file takes the bench beside it, unless that does not run the program asked for. */
export function load(given: string, files: Files, options: LoadOptions = {}): Loaded {
  const path = headerFor(given, files) ?? given;
  if (typeof path !== 'string') return { problems: [path] };
  const source = readSource(path, files);
  if ('code' in source) return { problems: [source] };
  if (isCompiled(path))
    return { problems: [fileProblem(path, 'no-program', 'This is C. Give the .pio file that it sets up.')] };
  if (isHackPwm(path, source.text)) return loadHackPwm(source, files, options);
  const file = isBenchPath(path) ? source : isScript(given) ? undefined : benchBeside(source, files);
  if (file && 'code' in file) return { problems: [file] };
  const loaded = file && loadBenchFile(file, files, undefined, options);
  const { programName } = options;
  const runsIt = loaded?.bench?.machines.some(({ program }) => program.name === (programName ?? program.name)) ?? true;
  if (loaded && runsIt) return loaded;
  if (file === source) {
    return {
      problems: [fileProblem(path, 'no-program', `This bench does not run a program ${quote(programName ?? '')}.`)],
    };
  }
  const defaults = loaded?.bench
    ? { chip: loaded.bench.chip.name, clock: loaded.bench.clock }
    : { ...options, chip: options.chip ?? projectChip(path, files) };
  return infer(source, files, { ...defaults, programName, turnedClock: options.turnedClock });
}

import { diagnose } from '../core/analysis/diagnose';
import { contextOf } from '../core/bench/context';
import { isScript } from '../core/bench/gitjer/folder';
import { isBenchPath, load, loadBenchFile } from '../core/bench/load';
import { readHeader } from '../core/c/header';
import { isCompiled, isPioHeader } from '../core/c/project';
import type { ChipName } from '../core/chips';
import { type Problem, formatProblem, problemsIn, reportOf } from '../core/diagnostic';
import { readSource } from '../core/files';
import { diagnoseSystems } from '../core/hackpwm/diagnose';
import { isHackPwm } from '../core/hackpwm/recognise';
import { nodeFiles } from '../host/files';
import { type ExitStatus, statusOf } from './exit';

export interface CheckOptions {
  chip?: ChipName;
  firmwareVersion?: number;
  json?: boolean;
}

function problemsOf(path: string, { chip, firmwareVersion }: CheckOptions): Problem[] {
  const files = nodeFiles();
  const source = readSource(path, files);
  if ('code' in source) return [source];
  if (isHackPwm(path, source.text)) return problemsIn(source, diagnoseSystems(source, files, firmwareVersion).findings);
  if (isBenchPath(path)) return loadBenchFile(source, files, undefined, { firmwareVersion }).problems;
  if (isScript(path) || isCompiled(path)) return load(path, files).problems;
  if (isPioHeader(path)) return problemsIn(source, readHeader(source).diagnostics);
  return problemsIn(source, diagnose(contextOf(source, files, {}, { chip })));
}

export function check(paths: readonly string[], options: CheckOptions): ExitStatus {
  // A source that is named and also used by a bench is reported once.
  const found = new Map(
    paths.flatMap((path) => problemsOf(path, options)).map((problem) => [formatProblem(problem), problem]),
  );
  if (options.json) console.log(JSON.stringify([...found.values()].map(reportOf), null, 2));
  else for (const line of found.keys()) console.log(line);
  return statusOf([...found.values()]);
}

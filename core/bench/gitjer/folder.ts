// The folders of GitJer's state machine emulator: a `.pio.h`, a `c_program` and a `pin_program`.
import { baseName, isPioHeader } from '../../c/project';
import { type Problem, fileProblem } from '../../diagnostic';
import { type Files, readSource } from '../../files';
import type { Program } from '../../language/program';
import type { InferredBench } from '../infer';
import { convertSteps } from './convert';
import { readSteps } from './steps';

export const SCRIPTS = ['c_program', 'pin_program'];

export const isScript = (path: string): boolean => SCRIPTS.includes(baseName(path));

export const hasScripts = (header: string, files: Files): boolean =>
  isPioHeader(header) && SCRIPTS.some((name) => files.exists(files.resolve(header, name)));

/** The header that a folder or one of its scripts stands for. Undefined for any other path. */
export function headerFor(path: string, files: Files): string | Problem | undefined {
  const { files: paths } = files.list(isScript(path) ? files.resolve(path, '.') : path);
  if (!isScript(path) && !paths.some(isScript)) return undefined;
  const headers = paths.filter(isPioHeader);
  const message = `The folder has ${headers.length ? 'several .pio.h files. Name the one to run' : 'no .pio.h file to run'}.`;
  return headers.length === 1 ? headers[0] : fileProblem(path, 'no-program', message);
}

/** A script that is missing counts as empty. */
export function benchFromScripts(header: string, program: Program, files: Files, problems: Problem[]): InferredBench {
  const [commands, levels] = SCRIPTS.map((name) => files.resolve(header, name)).map((path) => {
    const source = files.exists(path) ? readSource(path, files) : { path, text: '' };
    return 'code' in source ? (problems.push(source), []) : readSteps(source, problems);
  });
  return convertSteps(baseName(header), program, commands, levels);
}

import type { SourceContext } from '../../bench/context';
import type { Diagnostic } from '../../diagnostic';
import type { AssembledProgram } from '../../language/assemble';
import type { Fix } from '../edit';
import type { Flow } from '../flow';

/** A warning is for what is probably a bug. All else is a hint. */
export interface Finding extends Diagnostic {
  fixes?: Fix[];
}

export type FileLint = (context: SourceContext) => Finding[];

/** Runs only on a program that has no error, so that a slip has no echo. */
export type ProgramLint = (program: AssembledProgram, flow: Flow, context: SourceContext) => Finding[];

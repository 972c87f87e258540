import { durationOf } from '../core/bench/bench';
import { ReportRecorder } from '../core/bench/report';
import { type Observer, Run, describeLoss } from '../core/bench/run';
import { SummaryRecorder } from '../core/bench/summary';
import { fileProblem } from '../core/diagnostic';
import { LIMITS } from '../core/limits';
import { parseTime } from '../core/units';
import { EXIT, type ExitStatus, complain, misuse } from './exit';
import { open } from './open';

export interface RunOptions {
  program?: string;
  duration?: string;
  from?: string;
  json?: boolean;
}

/** Cycles between looks at a report's size. */
const STRIDE = 10_000;

function printReport(run: Run, duration: number, path: string, observe: (observer: Observer) => void): ExitStatus {
  const recorder = new ReportRecorder(run);
  observe(recorder);
  while (run.chip.cycle < duration) {
    run.runTo(Math.min(run.chip.cycle + STRIDE, duration));
    if (recorder.entries <= LIMITS.reportEntries) continue;
    const message = `By cycle ${run.chip.cycle} the report has more than ${LIMITS.reportEntries} edges and words. Shorten it with --from or --duration.`;
    return complain(fileProblem(path, 'report-too-large', message));
  }
  console.log(JSON.stringify(recorder.report()));
  return EXIT.ok;
}

export function run(path: string, options: RunOptions): ExitStatus {
  const loaded = open(path, options.program);
  if (typeof loaded === 'number') return loaded;
  const { bench, inferred, file } = loaded;
  const duration = parseTime(options.duration ?? durationOf(bench), bench.clock);
  const from = parseTime(options.from ?? 0, bench.clock);
  if (!duration || duration > LIMITS.cycles) {
    return misuse(
      `--duration takes a count of cycles or a time such as 10us, from 1 to ${LIMITS.cycles.toExponential()} cycles`,
    );
  }
  if (from === undefined || from >= duration) {
    return misuse(`--from takes a count of cycles or a time such as 10us, before the run's end at cycle ${duration}`);
  }
  if (inferred) console.error(['No bench, so this is assumed:', ...inferred.notes].join('\n  '));

  const run = new Run(bench);
  const lost: Observer['lost'] = (...loss) =>
    complain({ ...fileProblem(file?.path ?? path, 'tx-overflow', describeLoss(bench, ...loss)), severity: 'warning' });
  const observe = (observer: Observer): void => void (run.observer = Object.assign(observer, { lost }));
  observe({});
  run.runTo(from);
  if (options.json) return printReport(run, duration, path, observe);
  const recorder = new SummaryRecorder(run);
  observe(recorder);
  run.runTo(duration);
  console.log(recorder.summary());
  return EXIT.ok;
}

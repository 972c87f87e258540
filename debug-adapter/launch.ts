import * as z from 'zod';
import type { Bench } from '../core/bench/bench';
import { parseDefaults } from '../core/bench/defaults';
import { type Loaded, load } from '../core/bench/load';
import { nodeFiles } from '../host/files';
import { errors } from './errors';
import { type LaunchArguments, launchSchema } from './launch-schema';
import { DOCUMENTS, KNOBS } from './protocol';

export interface Launch extends Loaded {
  bench: Bench;
  options: LaunchArguments & { noDebug?: boolean };
}

const requestSchema = launchSchema.extend({
  noDebug: z.boolean().optional(),
  [KNOBS]: z
    .object({
      clock: z.number().optional(),
      turns: z.array(z.object({ block: z.int(), knob: z.string(), text: z.string() })),
    })
    .optional(),
  [DOCUMENTS]: z.record(z.string(), z.string()).optional(),
});

/** Checks a launch request and loads what it names. Throws a `DebugError` if that cannot run. */
export function prepareLaunch(args: unknown): Launch {
  const parsed = requestSchema.safeParse(args ?? {});
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw errors.badAttribute(path.join('.'), message);
  }
  const options = parsed.data;
  const { defaults, bad } = parseDefaults(options);
  if (bad.length) throw errors.badAttribute(bad[0].key, bad[0].message);
  const files = nodeFiles(Object.entries(options[DOCUMENTS] ?? {}));
  const loaded = load(options.program, files, {
    ...options,
    chip: defaults.chip,
    clock: defaults.clock,
    turns: options[KNOBS]?.turns,
    turnedClock: options[KNOBS]?.clock,
  });
  if (loaded.choices) throw errors.severalPrograms(loaded.choices);
  if (loaded.systemChoices) throw errors.severalSystems(loaded.systemChoices);
  if (!loaded.bench) throw errors.cannotLoad(loaded.problems);
  return { ...loaded, bench: loaded.bench, options };
}

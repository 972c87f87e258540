import type { InferredBench } from './infer';
import type { Loaded } from './load';
import { BENCH_VERSION } from './schema';

const WIDTH = 110;

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, item]) => `"${key}": ${inline(item)}`);
  return entries.length ? `{ ${entries.join(', ')} }` : '{}';
}

function layOut(value: unknown, indent: string): string {
  const short = inline(value);
  if (typeof value !== 'object' || value === null || indent.length + short.length <= WIDTH) return short;
  const inner = `${indent}  `;
  const lines = Object.entries(value).map(
    ([key, item]) => `${inner}${Array.isArray(value) ? '' : `"${key}": `}${layOut(item, inner)}`,
  );
  return `${short[0]}\n${lines.join(',\n')}\n${indent}${short.at(-1)}`;
}

/** An inferred bench as a file, with what was assumed in a comment. */
export function formatBench({ spec, notes }: InferredBench): string {
  const comment = [
    'Inferred from the program. Change what differs from your set-up.',
    ...notes.map((note) => `- ${note}`),
  ];
  return `${comment.map((line) => `// ${line}\n`).join('')}${layOut(spec, '')}\n`;
}

/** The bench that a run has: its own file, or else one written for it. */
export function benchTextOf({ inferred, file, system, bench }: Loaded): string {
  if (inferred) return formatBench(inferred);
  if (file || !system) return file?.text ?? '';
  const hackpwm = { source: system.source.path.replace(/^.*[/\\]/, ''), system: system.title };
  const inputs = bench?.pins.filter(({ output }) => !output).map(({ gpio }) => [gpio, { drive: 0 }] as const) ?? [];
  return `${layOut({ version: BENCH_VERSION, hackpwm, duration: bench?.usualDuration, pins: Object.fromEntries(inputs) }, '')}\n`;
}

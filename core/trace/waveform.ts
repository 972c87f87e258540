import type { PinTrace, Segment } from './pin-trace';

/** What a panel asks for. Left out, `to` is the current cycle, and `span` is chosen so that single pulses show. */
export interface WaveformRequest {
  to?: number;
  span?: number;
  columns: number;
}

export interface Waveform {
  /** The cycles drawn are `from` up to but not including `to`. */
  from: number;
  to: number;
  /** The cycle about to run. */
  cycle: number;
  /** In hertz. */
  clock: number;
  rows: WaveformRow[];
}

export interface WaveformRow {
  label: string;
  /** The pad's level now. */
  level: number;
  /** Empty, or starting after `from`, where the trace has not been kept. */
  segments: Segment[];
}

export interface LabelledTrace {
  label: string;
  trace: PinTrace;
}

const MOST_COLUMNS = 4096;
const EDGES_IN_DEFAULT_VIEW = 100;

/** The whole run, or as much of its end as holds a readable number of edges on the busiest pin. */
function defaultStart(traces: readonly LabelledTrace[]): number {
  return Math.max(0, ...traces.map(({ trace }) => trace.edgeAt(-EDGES_IN_DEFAULT_VIEW - 1) ?? 0));
}

const clamp = (value: number | undefined, least: number, most: number): number =>
  value === undefined || Number.isNaN(value) ? most : Math.min(Math.max(Math.round(value), least), most);

export function waveformOf(
  traces: readonly LabelledTrace[],
  cycle: number,
  clock: number,
  request: WaveformRequest,
): Waveform {
  const span = clamp(request.span ?? cycle - defaultStart(traces), 1, cycle);
  const to = clamp(request.to, span, cycle);
  const columns = clamp(request.columns, 1, MOST_COLUMNS);
  const rows = traces.map(({ label, trace }) => ({
    label,
    level: trace.levelAt(cycle),
    segments: trace.segments(to - span, to, columns),
  }));
  return { from: to - span, to, cycle, clock, rows };
}

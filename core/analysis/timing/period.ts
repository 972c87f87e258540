import { counterOf } from '../effects';
import type { Edge, Flow } from '../flow';
import { loopsOf } from '../loops';
import type { Paths } from './paths';
import { startingAt, walk } from './walk';

export interface Period extends Paths {
  /** The address that each period starts at. */
  head: number;
}

/** Whether an edge starts a new period. A counted loop that begins at the same place is part of the old one. */
export const startsPeriod = (flow: Flow, head: number, { from, to, taken }: Edge): boolean =>
  to === head && !(taken && counterOf(flow.steps[from].operation));

/** From the wrap target round to it again; or, if control never comes back there, round the outermost loop. */
export function periodOf(flow: Flow): Period | undefined {
  const loops = loopsOf(flow).filter(({ counter }) => !counter);
  const { wrapTarget } = flow.program;
  const head = (loops.find(({ back }) => back.to === wrapTarget) ?? loops.at(-1))?.back.to;
  if (head === undefined) return undefined;
  const found = walk(flow, head, startingAt(flow, head), {
    until: (edge) => (startsPeriod(flow, head, edge) ? 'end' : undefined),
    namesLoads: true,
  });
  return found?.paths.length ? { ...found, head } : undefined;
}

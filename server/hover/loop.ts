import { type Flow, has } from '../../core/analysis/flow';
import { type Loop, loopsOf } from '../../core/analysis/loops';
import { passOf, totalsOf } from '../../core/analysis/timing/loop-timing';
import type { Figures } from './figures';

function describeLoop(flow: Flow, loop: Loop, figures: Figures): string[] {
  const { back, counter } = loop;
  const name = counter?.toUpperCase();
  const extent =
    back.from === back.to
      ? `at ${figures.line(back.to)}`
      : `from ${figures.line(back.to)} to ${figures.line(back.from)}`;
  const totals = totalsOf(flow, loop).map((total) => {
    const { count, mayLeave } = total;
    const passes =
      count === undefined ? `All ${counter} + 1 passes` : `All ${count + 1} passes, with ${name} = ${count} on entry`;
    return figures.paths(
      `${count === 0 ? `The one pass, with ${name} = 0 on entry` : passes}${mayLeave ? ', if none leaves early' : ''}`,
      total,
    );
  });
  return [figures.paths(`Each pass of the loop ${extent}`, passOf(flow, loop)), ...totals];
}

/** The loops that a jump closes or a label starts; failing those, the innermost that holds it. */
export function describeLoops(flow: Flow, address: number, isLabel: boolean, figures: Figures): string[] {
  const loops = loopsOf(flow);
  const own = loops.filter(({ back }) => (isLabel ? back.to === address : back.from === address && back.taken));
  const around = loops.find(({ body }) => has(body, address));
  const alike = loops.filter(
    ({ back, body, counter }) => back.to === around?.back.to && has(body, address) && counter === around.counter,
  );
  return (own.length ? own : alike).flatMap((loop) => describeLoop(flow, loop, figures));
}

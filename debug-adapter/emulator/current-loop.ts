import type { Register } from '../../core/analysis/effects';
import { flowOf, has } from '../../core/analysis/flow';
import { loopsOf } from '../../core/analysis/loops';
import type { BenchMachine } from '../../core/bench/bench';
import { setUpOf } from '../../core/bench/set-up';

export interface CurrentLoop {
  /** Whether going from one address of the block to another leaves it. `isSpent` says whether a counter has run out. */
  isLeft(from: number, to: number, isSpent: (counter: Register) => boolean): boolean;
  /** If it is left only by going to an address outside it, those addresses, a bit each. */
  outside?: number;
}

/** The innermost loop around an address. One that has no way out is left by starting its next pass. */
export function loopAround({ program, offset }: BenchMachine, address: number): CurrentLoop | undefined {
  const flow = flowOf(program, setUpOf(program, []));
  const holds = (body: number, at: number): boolean => at >= offset && has(body, at - offset);
  const loops = flow ? loopsOf(flow) : [];
  const loop = loops.find(({ body }) => holds(body, address));
  if (!flow || !loop) return undefined;
  const { back, counter } = loop;
  // Branches that each jump back to one place are one loop.
  const alike = loops.filter((other) => other === loop || (!counter && !other.counter && other.back.to === back.to));
  const isWithin = (other: typeof loop): boolean =>
    other.back.taken || !flow.steps[back.from].edges.some(({ taken }) => !taken);
  const body = alike.filter((other) => other === loop || isWithin(other)).reduce((all, other) => all | other.body, 0);
  const isConditional = flow.steps[back.from].edges.length > 1 && back.taken;
  const hasExit =
    isConditional || flow.steps.some((step) => has(body, step.address) && step.edges.some(({ to }) => !has(body, to)));
  const isPlain =
    hasExit && (!counter || flow.steps[back.from].edges.every(({ taken, to }) => taken || !has(body, to)));
  if (isPlain) return { isLeft: (_, to) => !holds(body, to), outside: ~(body << offset) };
  return {
    isLeft: (from, to, isSpent) =>
      !holds(body, to) ||
      (hasExit ? !!counter && from === back.from + offset && isSpent(counter) : to === back.to + offset),
  };
}

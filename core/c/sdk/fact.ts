import type { Token } from '../tokens';

/** A value that C gives to the hardware. */
export interface Fact {
  /** Undefined if it cannot be worked out. */
  value: number | undefined;
  /** The call or assignment that gives it. */
  at: Token;
  /** The literal that it was handed on from. */
  from?: Token;
  /** A test that cannot be worked out, and that it depends on. */
  doubt?: Token;
}

/** A fact that may not come about does not displace another. It only casts doubt on it. */
export function settled(old: Fact | undefined, fact: Fact): Fact {
  if (!old || !fact.doubt || old.doubt === fact.doubt) return fact;
  return old.value === fact.value ? old : { ...old, doubt: fact.doubt };
}

export const mapped = (fact: Fact, change: (value: number) => number): Fact => ({
  ...fact,
  value: fact.value === undefined ? undefined : change(fact.value),
});

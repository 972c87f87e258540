// A count of cycles as a polynomial. A loop on v runs v + 1 times, so each variable stands for its value plus one.

/** The coefficient of each product of variables. A key lists them in order, and is empty for the constant. */
export type Formula = ReadonlyMap<string, bigint>;

const variablesOfTerm = (term: string): string[] => (term ? term.split(' ') : []);

function collect(terms: Iterable<readonly [string, bigint]>): Formula {
  const sums = new Map<string, bigint>();
  for (const [term, coefficient] of terms) sums.set(term, (sums.get(term) ?? 0n) + coefficient);
  for (const [term, coefficient] of sums) if (coefficient === 0n) sums.delete(term);
  return sums;
}

export const constant = (value: number): Formula => collect([['', BigInt(value)]]);

export const sum = (a: Formula, b: Formula): Formula => collect([...a, ...b]);

/** The formula for a number, or for a variable's own value. */
export const valueOf = (value: number | string): Formula =>
  typeof value === 'number' ? constant(value) : sum(new Map([[value, 1n]]), constant(-1));

export function product(a: Formula, b: Formula): Formula {
  const termOf = (first: string, second: string): string =>
    [...variablesOfTerm(first), ...variablesOfTerm(second)].sort().join(' ');
  return collect([...a].flatMap(([first, m]) => [...b].map(([second, n]) => [termOf(first, second), m * n] as const)));
}

function byTerm(a: Formula, b: Formula, pick: (m: bigint, n: bigint) => bigint): Formula {
  const terms = new Set([...a.keys(), ...b.keys()]);
  return collect([...terms].map((term) => [term, pick(a.get(term) ?? 0n, b.get(term) ?? 0n)]));
}

/** Bounds that hold for every value, since each variable stands for something positive. */
export const below = (a: Formula, b: Formula): Formula => byTerm(a, b, (m, n) => (m < n ? m : n));
export const above = (a: Formula, b: Formula): Formula => byTerm(a, b, (m, n) => (m > n ? m : n));

export const areEqual = (a: Formula, b: Formula): boolean =>
  a.size === b.size && [...a].every(([term, coefficient]) => b.get(term) === coefficient);

export const variablesOf = (formula: Formula): string[] => [...new Set([...formula.keys()].flatMap(variablesOfTerm))];

export const asConstant = (formula: Formula): bigint | undefined =>
  variablesOf(formula).length ? undefined : (formula.get('') ?? 0n);

export function evaluate(formula: Formula, valueOf: (variable: string) => number): bigint {
  return [...formula].reduce(
    (total, [term, coefficient]) =>
      total + variablesOfTerm(term).reduce((part, variable) => part * BigInt(valueOf(variable) + 1), coefficient),
    0n,
  );
}

/** Such as `3 × (x + 1) + 2`. */
export function format(formula: Formula, nameOf: (variable: string) => string): string {
  const terms = [...formula].sort(([a], [b]) => variablesOfTerm(b).length - variablesOfTerm(a).length);
  const parts = terms.map(([term, coefficient]) => {
    const size = coefficient < 0n ? -coefficient : coefficient;
    const factors = variablesOfTerm(term).map((variable) => `(${nameOf(variable)} + 1)`);
    return `${coefficient < 0n ? '−' : '+'} ${[...(size === 1n && term ? [] : [size]), ...factors].join(' × ')}`;
  });
  return parts.join(' ').replace(/^\+ /, '') || '0';
}

// One walk through a program's text. Nothing of it is run: values are worked out where the text fixes them, and are
// unknown elsewhere. Under a test that is unknown every branch is walked, and what they leave different becomes unknown.
import { LIMITS } from '../../limits';
import type { FunctionDefinition, RecordType, Unit, Variable } from '../syntax';
import { type Token, TooMuch } from '../tokens';
import type { Linker } from './linker';
import { type Aggregate, type Cell, UNKNOWN, type Value, isSame, numberOf } from './values';

/** What the program's surroundings do. */
export interface Host {
  /** Undefined if the function is not one of its own. If the answer is a function, that is called next. */
  call(name: string, operands: Value[], at: Token): Value | undefined;
  lookUp(name: string): Value | undefined;
  /** An element of a global array, as it is read. */
  tag(array: Aggregate, index: number): unknown;
  /** The program has come to something that takes time. */
  wait(isForEver: boolean): void;
  /** Some text, or a call to a function that is nowhere defined, could not be followed. True if that changes nothing. */
  miss(tokens: readonly Token[], operands?: readonly Value[]): boolean;
  /** Goes up with each thing that it is asked to change. */
  readonly changes: number;
}

/** The program goes no further on this path. */
export class Halt extends Error {}

type Stores = Map<Cell, Value>;

export interface Frame {
  world: World;
  unit: Unit;
  scopes: Map<string, Cell>[];
  self?: Aggregate;
  owner?: RecordType;
  /** The ways out of the function, and of the innermost loop, that may have been taken by now. */
  returns?: { value: Value; left: Stores }[];
  jumps?: { at: Token; exit: 'break' | 'continue'; left: Stores }[];
  /** Set while only the type of an expression is wanted. */
  isPeeking?: boolean;
}

export class World {
  host!: Host;
  steps = 0;
  /** The step at which the loops that the walk is in stop being followed pass by pass. */
  loopsEnd: number | undefined;
  /** The latest expression. */
  at: Token | undefined;
  readonly calls: FunctionDefinition[] = [];
  /** The innermost unknown test that the walk is under, if any. */
  doubt: Token | undefined;
  /** A dry walk only finds out which variables change. */
  isDry = false;
  readonly statics = new Map<Variable, Cell>();
  private journal: Map<Cell, Value> | undefined;
  private depth = 0;

  constructor(readonly linker: Linker) {}

  /** Counts one step of the walk. */
  nested<T>(work: () => T): T {
    if (++this.steps > LIMITS.cSteps) throw new TooMuch('it takes too many steps to follow');
    if (this.depth >= LIMITS.expansion / 2) throw new TooMuch('it is nested too deep');
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  store(cell: Cell, value: Value): void {
    if (cell.write) return this.isDry ? undefined : cell.write(value);
    if (!this.journal?.has(cell)) this.journal?.set(cell, cell.value);
    cell.value = value;
  }

  /** Makes unknown whatever could be changed through a value. */
  forget(value: Value, seen = new Set<Value>()): void {
    const aggregate = value.kind === 'pointer' ? value.array : value;
    if (aggregate.kind !== 'aggregate' || aggregate.isConstant || seen.has(aggregate)) return;
    seen.add(aggregate);
    aggregate.isZeroed = false;
    for (const cell of aggregate.cells.values()) this.forgetCell(cell, seen);
  }

  forgetCell(cell: Cell, seen?: Set<Value>): void {
    this.steps++;
    if (cell.value.kind === 'aggregate') this.forget(cell.value, seen);
    else if (!cell.write) this.store(cell, (cell.value.kind === 'handle' && cell.value.merge(UNKNOWN)) || UNKNOWN);
  }

  /** Walks a path that may not be taken, and takes its stores back. Gives what it would have left. */
  suppose<T>(at: Token, work: () => T, isDry = false): { result: T | 'halt'; left: Map<Cell, Value> } {
    const { journal, doubt, isDry: wasDry } = this;
    const own = new Map<Cell, Value>();
    Object.assign(this, { journal: own, doubt: at, isDry: isDry || wasDry });
    let result: T | 'halt' = 'halt';
    try {
      result = work();
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
    } finally {
      Object.assign(this, { journal, doubt, isDry: wasDry });
    }
    const left = new Map([...own.keys()].map((cell) => [cell, cell.value]));
    for (const [cell, before] of own) cell.value = before;
    return { result, left };
  }

  /** Gives what the cells that `work` changes held before it. */
  watch<T>(work: () => T): { result: T; before: Stores } {
    const [{ journal }, before] = [this, new Map<Cell, Value>()];
    this.journal = before;
    try {
      return { result: work(), before };
    } finally {
      this.journal = journal;
      for (const [cell, value] of before) if (!journal?.has(cell)) journal?.set(cell, value);
    }
  }

  /** For what happens before `main`, wherever the walk is when it comes to it. */
  forCertain<T>(work: () => T): T {
    const { journal, doubt, isDry } = this;
    Object.assign(this, { journal: undefined, doubt: undefined, isDry: false });
    try {
      return work();
    } finally {
      Object.assign(this, { journal, doubt, isDry });
    }
  }

  /** Stores what is true after any one of some paths. */
  merge(paths: readonly ReadonlyMap<Cell, Value>[]): void {
    for (const cell of new Set(paths.flatMap((left) => [...left.keys()])))
      this.store(cell, paths.map((left) => left.get(cell) ?? cell.value).reduce(either));
  }
}

export function either(a: Value, b: Value): Value {
  if (isSame(a, b) && !Number.isNaN(numberOf(a))) return a;
  return (a.kind === 'handle' && a.merge(b)) || UNKNOWN;
}

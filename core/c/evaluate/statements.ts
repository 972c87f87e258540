import { num } from '../numbers';
import type { Statement, Variable } from '../syntax';
import type { Token } from '../tokens';
import { evaluate } from './expressions';
import { newCell, partOf, volatileCell } from './memory';
import { named, staticCell, variableNamed } from './names';
import { type Cell, UNKNOWN, type Value, asType, cellOf, isSame, truthOf } from './values';
import { type Frame, Halt, either } from './world';

/** How a statement ends, if not by going on to the next. */
type Exit = undefined | 'break' | 'continue' | { returns: Value };

type Of<Kind extends Statement['kind']> = Statement & { kind: Kind };

/** A loop that is still going after this many passes or steps is taken as one whose test is unknown. */
const [MOST_PASSES, MOST_STEPS] = [300, 20_000];
/** A change takes a round to get from one variable to the next. */
const MOST_ROUNDS = 3;
/** An endless loop is followed this far, for the words that it sends. */
const ENDLESS_PASSES = 8;

function declare(frame: Frame, variable: Variable): void {
  const { name, type, value, storage, isVolatile } = variable;
  if (storage === 'extern') return;
  const cell = storage ? staticCell(frame, variable) : named(newCell(frame, type, value), variable);
  frame.scopes.at(-1)?.set(name, isVolatile ? volatileCell() : cell);
}

function inScope<T>(frame: Frame, work: () => T): T {
  frame.scopes.push(new Map());
  try {
    return work();
  } finally {
    frame.scopes.pop();
  }
}

function runAll(frame: Frame, body: readonly Statement[]): Exit {
  return inScope(frame, () => {
    for (const statement of body) {
      const exit = execute(frame, statement);
      if (exit) return exit;
    }
    return undefined;
  });
}

/**
 * Walks each of some paths, of which one is taken. A path that leaves early without touching PIO is taken to be a way out
 * on an error, so what follows is in no doubt for its sake.
 */
function branch(frame: Frame, at: Token, paths: readonly (() => Exit)[]): Exit {
  const { world } = frame;
  const walked = paths.flatMap((path) => {
    const before = world.host.changes;
    const { result, left } = world.suppose(at, path);
    return result === 'halt' ? [] : [{ result, left, hasActed: world.host.changes > before }];
  });
  if (walked.length === 0) throw new Halt();
  const exitOf = ({ result }: { result: Exit }): unknown => (typeof result === 'object' ? 'return' : result);
  const staying =
    [undefined, 'continue', 'break', 'return']
      .map((exit) => walked.filter((path) => exitOf(path) === exit))
      .find((some) => some.length) ?? walked;
  for (const path of walked.filter((one) => !staying.includes(one))) {
    const { result, left, hasActed } = path;
    if (hasActed) world.doubt ??= at;
    if (typeof result !== 'object') frame.jumps?.push({ at, exit: result ?? 'continue', left });
    else frame.returns?.push({ value: result.returns, left });
  }
  world.merge(staying.map(({ left }) => left));
  const values = staying.flatMap(({ result }) => (typeof result === 'object' ? [result.returns] : []));
  return values.length ? { returns: values.reduce(either) } : staying[0].result;
}

/** Walks the body of a loop or a `switch`. `mayEnd` is the test under which it may have been left by `break`. */
function enclosed(frame: Frame, work: () => Exit, isLoop: boolean): { exit: Exit; mayEnd?: Token } {
  const [{ world, jumps: outer }, jumps] = [frame, [] as NonNullable<Frame['jumps']>];
  frame.jumps = jumps;
  try {
    const { result: exit, before } = world.watch(work);
    // What came after a jump may not have happened.
    if (jumps.length) world.merge([new Map(), ...jumps.flatMap(({ left }) => [before, left])]);
    if (!isLoop) outer?.push(...jumps.filter((jump) => jump.exit === 'continue'));
    return { exit, mayEnd: jumps.find((jump) => jump.exit === 'break')?.at };
  } finally {
    frame.jumps = outer;
  }
}

/** Any number of passes: whatever a pass can change becomes unknown. One pass is walked for what it does to PIO. */
function unknownLoop(frame: Frame, at: Token, pass: () => Exit): void {
  const { world } = frame;
  for (let [round, hasChanged] = [0, true]; hasChanged; round++) {
    const { result, left } = world.suppose(at, () => enclosed(frame, pass, true).exit, round > 0);
    if (typeof result === 'object') frame.returns?.push({ value: UNKNOWN, left });
    const changed = [...left].filter(([cell, value]) => !isSame(either(cell.value, value), cell.value));
    world.merge([new Map(), new Map(changed)]);
    // Each round has new local variables, so it is the count that ends it. A dry walk has had its rounds further out.
    hasChanged = changed.length > 0 && round < MOST_ROUNDS && !world.isDry;
  }
}

function loop(frame: Frame, { at, test, next, body, testsLast, hasExit }: Of<'loop'>): Exit {
  const { world } = frame;
  const isEndless = !hasExit && (!test || test.kind === 'literal' || test.at.text === 'true');
  const holds = (): boolean | undefined => !test || truthOf(evaluate(frame, test));
  const pass = (): Exit => {
    const exit = execute(frame, body);
    if (exit && exit !== 'continue') return exit;
    return void (next && evaluate(frame, next));
  };
  const lastStep = world.loopsEnd ?? Infinity;
  for (let count = 0; ; count++) {
    const truth = count === 0 && testsLast ? true : holds();
    if (truth === false) return undefined;
    if (isEndless && truth && !(count === 0 && testsLast)) {
      if (count === Number(testsLast) && !world.isDry) world.host.wait(true);
      if (count >= ENDLESS_PASSES || (count > 0 && world.steps > lastStep)) throw new Halt();
    }
    const isGivenUp = count >= MOST_PASSES || (count > 0 && (world.steps > lastStep || world.isDry));
    const { exit, mayEnd }: ReturnType<typeof enclosed> =
      truth && !isGivenUp ? enclosed(frame, pass, true) : { exit: undefined, mayEnd: at };
    if (exit) return exit === 'break' ? undefined : exit;
    if (!mayEnd) continue;
    unknownLoop(frame, mayEnd, () => pass() ?? void holds());
    if (isEndless && truth) throw new Halt();
    return undefined;
  }
}

function each(frame: Frame, { variable, range, body }: Of<'each'>): Exit {
  const [{ name, type, at }, whole] = [variable, evaluate(frame, range)];
  const pass = (cell: Cell): Exit =>
    inScope(frame, () => {
      frame.scopes.at(-1)?.set(name, type.kind === 'reference' ? cell : cellOf(asType(cell.value, type), type));
      return execute(frame, body);
    });
  let mayEnd: Token | undefined =
    whole.kind === 'aggregate' && (whole.length ?? Infinity) <= MOST_PASSES ? undefined : at;
  for (let index = 0; !mayEnd && whole.kind === 'aggregate' && index < (whole.length ?? 0); index++) {
    const ended = enclosed(frame, () => pass(partOf(frame, whole, index)), true);
    if (ended.exit && ended.exit !== 'continue') return ended.exit === 'break' ? undefined : ended.exit;
    mayEnd = ended.mayEnd;
  }
  if (mayEnd && type.kind === 'reference') frame.world.forget(whole);
  if (mayEnd) unknownLoop(frame, mayEnd, () => pass(cellOf(UNKNOWN)));
  return undefined;
}

function choose(frame: Frame, { test, body }: Of<'switch'>): Exit {
  const value = evaluate(frame, test);
  const from = (start: number) => (): Exit => {
    const { exit } = enclosed(frame, () => runAll(frame, start < 0 ? [] : body.slice(start)), false);
    return exit === 'break' ? undefined : exit;
  };
  const starts: number[] = [];
  for (const [index, statement] of body.entries()) {
    const label = statement.kind === 'case' && statement.value && evaluate(frame, statement.value);
    if (!label) continue;
    if (label.kind !== 'number' || value.kind !== 'number') starts.push(index);
    else if (isSame(asType(label, value.type), value)) return from(index)();
  }
  const fallback = from(body.findIndex((statement) => statement.kind === 'case' && !statement.value));
  return starts.length ? branch(frame, test.at, [...starts.map(from), fallback]) : fallback();
}

function passOver(frame: Frame, tokens: readonly Token[]): void {
  const { world } = frame;
  world.host.miss(tokens);
  if (!tokens.some(({ text }) => /^(\+\+|--|&|.*=)$/.test(text))) return;
  for (const { kind, text } of tokens) {
    const cell = kind === 'name' ? variableNamed(frame, text) : undefined;
    if (cell && !cell.isConstant) world.forgetCell(cell);
  }
}

function perform(frame: Frame, statement: Statement): Exit {
  switch (statement.kind) {
    case 'block':
      return runAll(frame, statement.body);
    case 'variables':
      return void statement.variables.forEach((variable) => declare(frame, variable));
    case 'expression':
      return void evaluate(frame, statement.value);
    case 'if': {
      const { test, then, otherwise } = statement;
      const paths = [then, otherwise].map((path) => (): Exit => path && execute(frame, path));
      const truth = truthOf(evaluate(frame, test));
      return truth === undefined ? branch(frame, test.at, paths) : paths[Number(!truth)]();
    }
    case 'loop': {
      const { world } = frame;
      const outer = world.loopsEnd;
      world.loopsEnd ??= world.steps + MOST_STEPS;
      try {
        return loop(frame, statement);
      } finally {
        world.loopsEnd = outer;
      }
    }
    case 'each':
      return each(frame, statement);
    case 'switch':
      return choose(frame, statement);
    case 'case':
      return undefined;
    case 'break':
    case 'continue':
      return statement.kind;
    case 'return':
      return { returns: statement.value ? evaluate(frame, statement.value) : num(0) };
    case 'unreadable':
      return void passOver(frame, statement.tokens);
  }
}

export const execute = (frame: Frame, statement: Statement): Exit =>
  frame.world.nested(() => perform(frame, statement));

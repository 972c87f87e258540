import * as isa from '../isa';
import type { Expression, InstructionSyntax } from '../syntax';
import type { Cursor } from './cursor';
import { acceptValue, literal, parseExpression, parseValue } from './expression';
import type { MNEMONICS } from './keywords';

type Operation = isa.Operation<Expression>;

function parseCondition(cursor: Cursor): isa.JmpCondition {
  for (const condition of isa.JMP_CONDITIONS) if (condition) cursor.offer(condition);
  if (cursor.skip('!')) return `!${cursor.expectOne(['x', 'y', 'osre'])}`;
  if (cursor.skip('pin')) return 'pin';
  if (cursor.skip('y')) return `y${cursor.expectOne(['--'])}`;
  if (!cursor.skip('x')) return '';
  if (cursor.expectOne(['--', '!=']) === '--') return 'x--';
  cursor.expect('y');
  return 'x != y';
}

function parseJmp(cursor: Cursor): Operation {
  const condition = parseCondition(cursor);
  cursor.skip(',');
  return { op: 'jmp', condition, target: parseExpression(cursor, 'jump target') };
}

const acceptNeighbour = (cursor: Cursor): 'prev' | 'next' | undefined =>
  cursor.acceptOne(['prev', 'next'], { prev: 'version 1', next: 'version 1' });

function parseFlag(cursor: Cursor, neighbour: 'prev' | 'next' | undefined): { index: Expression; mode: isa.IrqMode } {
  const rejectLateNeighbour = (): void => {
    const { token } = cursor;
    if ((token.key !== 'prev' && token.key !== 'next') || cursor.misusedKeywords.has(token.text)) return;
    cursor.fail(token, 'syntax', `Put '${token.key}' straight after 'irq'.`);
  };
  rejectLateNeighbour();
  const index = parseValue(cursor, 'flag number');
  rejectLateNeighbour();
  if (!neighbour) return { index, mode: cursor.accept('rel') ? 'rel' : '' };
  if (cursor.token.key === 'rel') {
    cursor.fail(cursor.token, 'syntax', `'rel' cannot be combined with '${neighbour}'. Remove one of them.`);
  }
  return { index, mode: neighbour };
}

function parseWait(cursor: Cursor): Operation {
  const startsWithSource = isa.WAIT_SOURCES.some((source) => source === cursor.token.key);
  const polarity = (startsWithSource ? undefined : acceptValue(cursor, 'polarity')) ?? literal(1, cursor.previous);
  const source = cursor.expectOne(isa.WAIT_SOURCES, { jmppin: 'version 1' });
  if (source === 'jmppin') {
    const index = cursor.accept('+') ? parseValue(cursor, 'pin index') : literal(0, cursor.previous);
    return { op: 'wait', polarity, source, index, mode: '' };
  }
  const neighbour = source === 'irq' ? acceptNeighbour(cursor) : undefined;
  cursor.skip(',');
  if (source === 'irq') return { op: 'wait', polarity, source, ...parseFlag(cursor, neighbour) };
  const index = parseValue(cursor, source === 'gpio' ? 'GPIO number' : 'pin index');
  return { op: 'wait', polarity, source, index, mode: '' };
}

function afterComma(cursor: Cursor, role: 'bit count' | 'value'): Expression {
  cursor.skip(',');
  return parseValue(cursor, role);
}

function parseTransfer(cursor: Cursor, op: 'push' | 'pull'): Operation {
  const conditional = cursor.accept(op === 'push' ? 'iffull' : 'ifempty');
  return { op, conditional, block: cursor.acceptOne(['block', 'noblock']) !== 'noblock' };
}

function parseRegisterIndex(cursor: Cursor): Expression | 'y' {
  cursor.expect('[');
  const index = cursor.accept('y') ? 'y' : parseValue(cursor, 'register index');
  cursor.expect(']');
  return index;
}

function parseMov(cursor: Cursor): Operation {
  const destination = cursor.expectOne([...isa.MOV_DESTINATIONS, 'rxfifo'], { pindirs: 'version 1', rxfifo: 'put' });
  if (destination === 'rxfifo') {
    const index = parseRegisterIndex(cursor);
    cursor.skip(',');
    // pioasm takes an operator here and drops it.
    cursor.acceptOne(['!', '::'], { '!': 'never', '::': 'never' });
    cursor.expect('isr');
    return { op: 'put', index };
  }
  cursor.skip(',');
  cursor.offer('~');
  const operation = cursor.skip('!') ? '~' : cursor.accept('::') ? '::' : '';
  const { token } = cursor;
  if (cursor.accept('rxfifo', destination === 'osr' && !operation ? 'get' : 'never')) {
    if (destination !== 'osr') cursor.fail(token, 'syntax', "Only 'osr' can be loaded from 'rxfifo[]'. Go through it.");
    return { op: 'get', index: parseRegisterIndex(cursor) };
  }
  const source =
    cursor.acceptOne(isa.MOV_SOURCES) ??
    cursor.unexpected(token.kind === 'integer' ? "Load a constant with 'set'." : '');
  return { op: 'mov', destination, operation, source };
}

function parseIrq(cursor: Cursor): Operation {
  const neighbour = acceptNeighbour(cursor);
  const action = cursor.acceptOne([...isa.IRQ_ACTIONS, 'nowait']) ?? 'set';
  return { op: 'irq', action: action === 'nowait' ? 'set' : action, ...parseFlag(cursor, neighbour) };
}

function parseOperation(cursor: Cursor, mnemonic: (typeof MNEMONICS)[number]): Operation {
  switch (mnemonic) {
    case 'nop':
      return isa.NOP;
    case 'jmp':
      return parseJmp(cursor);
    case 'wait':
      return parseWait(cursor);
    case 'in': {
      const source = cursor.expectOne(isa.IN_SOURCES, { status: 'never' });
      return { op: 'in', source, count: afterComma(cursor, 'bit count') };
    }
    case 'out':
      return { op: 'out', destination: cursor.expectOne(isa.OUT_DESTINATIONS), count: afterComma(cursor, 'bit count') };
    case 'push':
    case 'pull':
      return parseTransfer(cursor, mnemonic);
    case 'mov':
      return parseMov(cursor);
    case 'irq':
      return parseIrq(cursor);
    case 'set':
      return { op: 'set', destination: cursor.expectOne(isa.SET_DESTINATIONS), value: afterComma(cursor, 'value') };
  }
}

/** Parses what follows a mnemonic that was just taken. Side-set and delay may come in either order. */
export function parseInstruction(cursor: Cursor, mnemonic: (typeof MNEMONICS)[number]): InstructionSyntax {
  const first = cursor.previous;
  const operation = parseOperation(cursor, mnemonic);
  const instruction: InstructionSyntax = { kind: 'instruction', operation, operationRange: cursor.since(first) };
  for (;;) {
    if (!instruction.side && cursor.accept('side', 'side-set')) {
      instruction.side = parseValue(cursor, 'side-set value');
    } else if (!instruction.delay && cursor.accept('[')) {
      instruction.delay = parseExpression(cursor, 'delay');
      cursor.expect(']');
    } else {
      return instruction;
    }
  }
}

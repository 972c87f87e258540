import { FIFO_MODES } from '../isa';
import type { MovStatusSyntax, Name, ShiftSyntax, StatementBody } from '../syntax';
import type { Cursor } from './cursor';
import { acceptInteger, acceptValue, parseExpression, parseValue } from './expression';
import type { Directive } from './keywords';
import { parseDeclaredName } from './name';

function parseShift(cursor: Cursor, kind: '.in' | '.out'): ShiftSyntax {
  const count = parseValue(cursor, 'pin count');
  const right = cursor.acceptOne(['left', 'right']) !== 'left';
  const auto = cursor.acceptOne(['auto', 'manual']) === 'auto';
  return { kind, count, right, auto, threshold: acceptValue(cursor, 'threshold') };
}

function parseMovStatus(cursor: Cursor): MovStatusSyntax {
  const source = cursor.expectOne(['txfifo', 'rxfifo', 'irq'], { irq: 'version 1' });
  const block = (source === 'irq' && cursor.acceptOne(['prev', 'next'])) || '';
  cursor.expect(source === 'irq' ? 'set' : '<');
  return { kind: '.mov_status', source, block, n: parseValue(cursor, source === 'irq' ? 'flag number' : 'FIFO level') };
}

function parseLiteral(cursor: Cursor, kind: '.pio_version' | '.clock_div'): StatementBody {
  const { token } = cursor;
  let value = acceptInteger(cursor);
  if (value === undefined && kind === '.pio_version') {
    cursor.offer('0');
    cursor.offer('1');
    value = Number(cursor.expectOne(['rp2040', 'rp2350']) === 'rp2350');
  } else if (value === undefined) {
    cursor.expected.push({ kind: 'other', text: 'a number such as 2.5' });
    if (token.kind !== 'float') cursor.unexpected('A clock divider cannot be a define or an expression.');
    value = Number(cursor.take().text);
  }
  return { kind, value, valueRange: cursor.since(token) };
}

function parseLanguageOption(cursor: Cursor): StatementBody {
  const first = cursor.previous;
  const reject = (): never =>
    cursor.fail(
      cursor.token.kind === 'end' ? cursor.since(first) : cursor.token,
      'syntax',
      "Write this as '.lang_opt language name = value', with no comment after it.",
    );
  const text = (): string => (cursor.token.kind === 'text' ? cursor.take().text : reject());
  const word = (): string => (cursor.token.text.startsWith('"') ? reject() : text());
  const [language, name] = [word(), word()];
  if (!cursor.skip('=')) reject();
  const value = acceptInteger(cursor)?.toString() ?? text();
  if (cursor.token.kind !== 'end') reject();
  return { kind: '.lang_opt', language, name, value };
}

/** Parses what follows a directive that was just taken. `declare` hears of a name before the rest can fail. */
export function parseDirective(cursor: Cursor, kind: Directive, declare: (name: Name) => Name): StatementBody {
  switch (kind) {
    case '.program':
      return { kind, name: declare(parseDeclaredName(cursor)) };
    case '.define': {
      const isPublic = cursor.accept('public') || cursor.skip('*');
      return { kind, isPublic, name: declare(parseDeclaredName(cursor)), value: parseExpression(cursor, 'value') };
    }
    case '.origin':
    case '.word':
      return { kind, value: parseValue(cursor, 'value') };
    case '.set':
      return { kind, value: parseValue(cursor, 'pin count') };
    case '.side_set': {
      const count = parseValue(cursor, 'pin count');
      const [optional, pindirs] = [cursor.accept('opt'), cursor.accept('pindirs')];
      if (pindirs && cursor.token.key === 'opt') cursor.fail(cursor.token, 'syntax', "Put 'opt' before 'pindirs'.");
      return { kind, count, optional, pindirs };
    }
    case '.in':
    case '.out':
      return parseShift(cursor, kind);
    case '.wrap':
    case '.wrap_target':
      return { kind };
    case '.pio_version':
    case '.clock_div':
      return parseLiteral(cursor, kind);
    case '.fifo':
      return {
        kind,
        mode: cursor.expectOne(FIFO_MODES, { txput: 'version 1', txget: 'version 1', putget: 'version 1' }),
      };
    case '.mov_status':
      return parseMovStatus(cursor);
    case '.lang_opt':
      return parseLanguageOption(cursor);
  }
}

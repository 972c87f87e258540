import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assemble } from '../../core/language/assemble';
import { OUTPUTS } from '../../core/language/output';
import { formatting } from '../../server/formatting';
import { damagedSources } from '../support/damage';
import { applied, documentOf } from '../support/document';
import { holds } from '../support/random';

function format(text, insertSpaces = true) {
  const { document } = documentOf(text, { hasCursor: false });
  return applied(document, formatting(document, { tabSize: 4, insertSpaces }));
}

test('side, delays and comments line up', () => {
  const text = `  .program   a
.side_set 1 opt
  top :
out pins,1 side 0[1] ; data
                     ; and more
\t ; on its own
  nop   [ 2 ]
jmp top  side 1 // again
  half  typed
% c-sdk {
   int  a ;
%}`;
  expect(format(text)).toBe(`.program a
.side_set 1 opt
top:
    out pins, 1 side 0 [1]  ; data
                            ; and more
    ; on its own
    nop                [2]
    jmp top     side 1      // again
  half  typed
% c-sdk {
   int  a ;
%}`);
});

test('tabs, CRLF and a byte-order mark are respected', () => {
  expect(format('\ufeff.program a\r\nnop  \r\n', false)).toBe('\ufeff.program a\r\n\tnop\r\n');
});

test('on any text it keeps every token and comment, changes no output, and is done after one go', () =>
  holds(
    fc.property(damagedSources, (text) => {
      const essence = (source) => {
        const assembly = assemble(source);
        const comments = assembly.tree.comments.map(({ start, end }) => source.slice(start, end).trimEnd());
        return [
          assembly.tree.tokens.map((token) => token.text),
          comments,
          OUTPUTS['c-sdk'](assembly),
          OUTPUTS.python(assembly),
        ];
      };
      const formatted = format(text);
      expect(essence(formatted)).toEqual(essence(text));
      expect(format(formatted)).toBe(formatted);
    }),
    1000,
  ));

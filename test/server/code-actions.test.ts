import { expect, test } from 'vitest';
import { codeActions } from '../../server/code-actions';
import { applied, documentOf } from '../support/document';

function actionsAt(marked, options?) {
  const { document, position } = documentOf(`.program a\n${marked}`, options);
  return { document, actions: codeActions(document, { start: position, end: position }) };
}

test.each([
  [
    '.side_set 1\n  set x, 1 side 1 [|40] ; wait',
    'Split',
    '.side_set 1\n  set x, 1 side 1 [15] ; wait\n  nop side 1 [15]\n  nop side 1 [8]',
  ],
  ['.side_set 1\npull side 1\n|push [2]', "Add 'side 1'", '.side_set 1\npull side 1\npush side 1 [2]'],
  ['.side_set 1 pindirs\n|push', 'Make side-set optional', '.side_set 1 opt pindirs\npush'],
  ['nop side |2\nnop', "Add '.side_set", '.side_set 2 opt\nnop side 2\nnop'],
  ['|next: jmp next', 'Rename', 'next_: jmp next_'],
  ['top: jmp |tpo', 'Change', 'top: jmp top'],
  ['|sett x, 1', 'Change', 'set x, 1'],
  ['set x, (|1 + 2 & 2)', "Keep pioasm's reading, 3", 'set x, (1 + (2 & 2))'],
  ['set x, (|1 + 2 & 2)', "Take C's reading, 2", 'set x, ((1 + 2) & 2)'],
  ['|idle:\npull', 'Remove', 'pull'],
  ['.define |N 1 ; spare\npull', 'Remove', '; spare\npull'],
  ['set pins, 1 [2]\n  |nop [3]\npull', 'Turn', 'set pins, 1 [6]\npull'],
  ['pull\nl:\n  push\n  |jmp l [1]', "Use '.wrap', and keep", 'pull\nl:\n.wrap_target\n  push [2]\n.wrap'],
  ['|.origin 31\npull\npush', 'Use', '.origin 30\npull\npush'],
  ['.out 1 auto\n|mov pins, osr [1]', 'Use', '.out 1 auto\nout pins, 32 [1]'],
  ['  |in x, 1', 'Ignore read-before-write on this line', '  ; pioscope-ignore read-before-write\n  in x, 1'],
])('%j: %s', (marked, title, expected) => {
  const { document, actions } = actionsAt(marked);
  const { edit } = actions.find((action) => action.title.startsWith(title))!;
  expect(applied(document, edit!.changes![document.text.uri])).toBe(`.program a\n${expected}`);
});

test("a jump's delay is not split, and an error cannot be ignored", () => {
  expect(actionsAt('l: jmp x-- l [|40]').actions).toEqual([]);
});

test('a pin is made an output in the bench', () => {
  const { actions } = actionsAt('|set pins, 1', { bench: { machines: [{ set: { base: 4, count: 1 } }] } });
  const [edit] = actions[0].edit!.changes!['file:///nowhere/a.piobench.json'];
  expect(edit.newText).toMatch(/"pins":\s*\{\s*"4":\s*\{\s*"dir":\s*"out"/);
});

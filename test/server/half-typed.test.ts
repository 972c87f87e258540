import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codeActions } from '../../server/code-actions';
import { codeLenses } from '../../server/code-lens';
import { completion } from '../../server/completion';
import { diagnostics } from '../../server/diagnostics';
import { folding } from '../../server/folding';
import { hover } from '../../server/hover';
import { inlayHints } from '../../server/inlay-hints';
import { highlights } from '../../server/navigation';
import { rename } from '../../server/rename';
import { semanticTokens } from '../../server/semantic-tokens';
import { signatureHelp } from '../../server/signature-help';
import { documentSymbols } from '../../server/symbols';
import { damagedSources } from '../support/damage';
import { applied, documentOf } from '../support/document';
import { holds } from '../support/random';

test('every feature answers anywhere in a half-typed file, and every edit can be applied', () =>
  holds(
    fc.property(damagedSources, fc.nat(16), fc.boolean(), (text, first, hasBench) => {
      const { document } = documentOf(text, { hasCursor: false, bench: hasBench ? {} : undefined });
      const all = { start: document.text.positionAt(0), end: document.text.positionAt(text.length) };
      const answers: any[] = [diagnostics, folding, semanticTokens, documentSymbols, codeLenses].map((feature) =>
        feature(document),
      );
      answers.push(inlayHints(document, all, { addresses: true, cycles: true, values: true }));
      const edits = codeActions(document, all).map(({ edit }) => edit);
      for (let offset = first; offset <= text.length; offset += 17) {
        const position = document.text.positionAt(offset);
        answers.push(...[hover, completion, signatureHelp, highlights].map((feature) => feature(document, position)));
        edits.push(rename(document, position, 'fresh_name'));
      }
      for (const edit of edits) applied(document, edit?.changes?.[document.text.uri] ?? []);
      expect(JSON.stringify(answers)).not.toMatch(
        /(?<!read of the OSR under autopull )undefined(?!-symbol)|NaN|\[object/,
      );
    }),
  ));

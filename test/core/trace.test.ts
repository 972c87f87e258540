import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BUSY, PinTrace } from '../../core/trace/pin-trace';
import { holds } from '../support/random';

test('a reduced trace never shows a wrong level, and its size goes by the columns', () =>
  holds(
    fc.property(
      fc.uniqueArray(fc.integer({ min: 1, max: 499 }), { maxLength: 200 }),
      fc.integer({ min: 1, max: 80 }),
      (edges, columns) => {
        const trace = new PinTrace(0, 0);
        for (const edge of edges.toSorted((a, b) => a - b)) trace.toggle(edge);
        const segments = trace.segments(0, 500, columns);
        expect(segments.length).toBeLessThanOrEqual(2 * columns + 1);
        for (let cycle = 0; cycle < 500; cycle++) {
          const [, shown] = segments.findLast(([start]) => start <= cycle)!;
          if (shown !== BUSY && shown !== edges.filter((edge) => edge <= cycle).length % 2) return false;
        }
        return true;
      },
    ),
  ));

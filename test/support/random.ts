import fc from 'fast-check';

/** Runs a property with a fixed seed. PROPERTY_RUNS multiplies the count, for a longer search by hand. */
export const holds = (property, numRuns = 200) =>
  fc.assert(property, { seed: 2040, numRuns: numRuns * Number(process.env.PROPERTY_RUNS ?? 1) });

/** Any words at all, with jumps kept inside the program. */
export const anyWords = fc
  .array(fc.integer({ min: 0, max: 0xffff }), { minLength: 1, maxLength: 12 })
  .map((words) => words.map((word) => (word >> 13 ? word : (word & ~31) | ((word & 31) % words.length))));

export const asWords = (words) => words.map((word) => `.word ${word}\n`).join('');

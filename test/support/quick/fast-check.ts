// Stands for fast-check in the unit tests, which run the first rounds of each property.
// test/system/properties.test.ts runs them all.
import fc from '../../../node_modules/fast-check/lib/fast-check.js';

const MOST_ROUNDS = 100;

export default {
  ...fc,
  assert: (property, { numRuns = MOST_ROUNDS, ...rest } = {}) =>
    fc.assert(property, { ...rest, numRuns: Math.min(numRuns, MOST_ROUNDS) }),
};

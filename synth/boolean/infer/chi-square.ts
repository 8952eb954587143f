// Pearson's test of whether a rule's outputs are as frequent as random orders would make them.
import { chanceOf, type Pattern } from './likelihood.js';
import type { ChiSquareTest } from './rule.js';

const SIGNIFICANCE = 0.001;

/** The chance that χ² is at least this large: one minus the power series of the incomplete gamma function. */
export function chiSquareTail(statistic: number, degrees: number): number {
  if (degrees === 0 || statistic <= 0) return 1;
  const [a, x] = [degrees / 2, statistic / 2];
  let logTerm = a * Math.log(x) - x - (degrees % 2) * Math.log(Math.sqrt(Math.PI));
  for (let factor = a; factor > 0; factor--) logTerm -= Math.log(factor);
  let below = 0;
  for (let n = 1; a + n < x || logTerm > -40; n++) {
    below += Math.exp(logTerm);
    logTerm += Math.log(x / (a + n));
  }
  return Math.max(0, 1 - below);
}

/** A pattern with a certain output has no freedom, and no expectation to divide by: it only rejects, if it is broken. */
export function chiSquareTest(patterns: readonly Pattern[], table: Uint8Array): ChiSquareTest {
  let [statistic, degrees, isBroken] = [0, 0, false];
  for (const pattern of patterns) {
    const { counts } = pattern;
    const expected = [0, 1].map((output) => (counts[0] + counts[1]) * chanceOf(pattern, table, output));
    if (expected.includes(0)) isBroken ||= counts[expected.indexOf(0)] > 0;
    else {
      degrees++;
      for (const output of [0, 1]) statistic += (counts[output] - expected[output]) ** 2 / expected[output];
    }
  }
  const p = isBroken ? 0 : chiSquareTail(statistic, degrees);
  return { statistic, degrees, p, accepted: p >= SIGNIFICANCE };
}

import { expect } from 'vitest';
import { compare } from '../../checkers/equivalence/compare.js';
import { Limits } from '../../solvers/limits.js';
import { readAut } from '../../spec/lts/aut.js';
import { runOn } from './graphs.js';

export const EQUIVALENCES = ['strong', 'branching', 'divbranching', 'weak', 'tau-star'];
const RELATIONS = [...EQUIVALENCES, 'simulation', 'trace', 'strong-simulation', 'strong-trace'];

/** Counts, verdicts and a quotient of the first text, and its comparison with the second. False if it is too large. */
export async function expectSameAsExplicit(texts, options, random, maxStates = 1500) {
  const context = `${JSON.stringify(options)}\n${Object.values(texts).join('\n')}`;
  const both = async (command, own, symbolic = {}) => {
    const results = [];
    for (const more of [{ maxStates }, { symbolic: true, ...symbolic }]) {
      results.push(await runOn(command, texts, { ...options, ...own, ...more }));
      expect(results.at(-1).status, `${results.at(-1).diagnostics[0]?.message} ${context}`).not.toBe(
        'invalid',
      );
      if (results[0].status === 'unknown') return undefined;
    }
    return results;
  };
  const agree = (results, figures) =>
    expect(figures(results[1].summary), context).toEqual(figures(results[0].summary));
  const size = ({ states, transitions }) => [states, transitions];

  const counts = await both('lts');
  if (!counts) return false;
  agree(counts, size);
  agree(await both('check', { deadlock: true, livelock: true }), ({ properties: [deadlock, livelock] }) => [
    deadlock.verdict,
    deadlock.trace.length,
    livelock.verdict,
  ]);
  const settings = {
    leavesFirst: random.chance(0.3),
    reachableFirst: random.chance(0.7) || counts[0].summary.states > 100,
  };
  const quotients = await both('lts', { reduce: random.pick(EQUIVALENCES), output: 'q.aut' }, settings);
  agree(quotients, size);
  const graphs = quotients.map(({ files }) => readAut('q.aut', Buffer.from(files[0].text)).lts);
  expect(compare(...graphs, 'strong', new Limits()), context).toBeUndefined();
  const verdicts =
    Object.keys(texts).length > 1 && (await both('compare', { relation: random.pick(RELATIONS) }));
  if (verdicts) agree(verdicts, ({ verdict }) => verdict);
  return true;
}

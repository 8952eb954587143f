import { expect, it } from 'vitest';
import { checkFlows } from '../../../checkers/atlantif/static/check.js';
import { readModule } from '../../../spec/atlantif/check.js';
import { Diagnostics } from '../../../spec/diagnostics.js';
import { writeTina } from '../../../spec/petri/write-tina.js';
import { Source } from '../../../spec/source.js';
import { writeUppaal } from '../../../spec/uppaal/write-xml.js';
import { toPetriNet } from '../../../synth/atlantif/tina/net.js';
import { toTimedNetwork } from '../../../synth/atlantif/uppaal/network.js';
import { runOn } from '../../support/graphs.js';
import { randomExportModule } from '../../support/random-export.js';
import { differenceOf, moduleGraph, netGraph, TooLarge, uppaalGraph } from '../../support/timed-graphs.js';

const COUNT = Number(process.env.WEFT_EXPORT_CASES ?? 60);
const [HORIZON, MOST_STATES] = [5, COUNT > 100 ? 1500 : 250];
/** The graphs allow for these: they tick in whole units, and take a split step as one. */
const HARMLESS = /only dense time|split into several steps/;

function smallNetGraph(module, notes) {
  try {
    const net = toPetriNet(module, notes);
    return net.transitions.length > MOST_STATES / 2 ? undefined : netGraph(writeTina(net), module);
  } catch (error) {
    if (/the net grows too large/.test(error.message)) return undefined;
    throw error;
  }
}

it('exports that give no warning are bisimilar to their modules, time included', () => {
  const tally = { rejected: 0, large: 0, largeNets: 0, tina: 0, uppaal: 0, warned: 0, warnedAndDifferent: 0 };
  for (let seed = 1; seed <= COUNT; seed++) {
    const source = new Source('random.atlantif', randomExportModule(seed));
    const checks = new Diagnostics(source);
    const module = readModule(checks);
    checkFlows(module, checks);
    if (checks.failed && ++tally.rejected) continue;
    let expected;
    try {
      // This also throws if the static checks have let a read of no value through.
      expected = moduleGraph(module, HORIZON, MOST_STATES);
    } catch (error) {
      if (error instanceof TooLarge && ++tally.large) continue;
      throw error;
    }
    const exports = {
      tina: (notes) => smallNetGraph(module, notes),
      uppaal: (notes) => uppaalGraph(writeUppaal(toTimedNetwork(module, notes)), module, HORIZON),
    };
    for (const [tool, graphOf] of Object.entries(exports)) {
      const notes = new Diagnostics(source);
      const graph = graphOf(notes);
      if (!graph && ++tally.largeNets) continue;
      const difference = differenceOf(expected, graph);
      if (notes.all.some(({ message }) => !HARMLESS.test(message))) {
        expect(tool, `seed ${seed}`).toBe('uppaal');
        tally[difference ? 'warnedAndDifferent' : 'warned']++;
      } else {
        expect(difference, `${tool}, seed ${seed}:\n${source.text}`).toBeUndefined();
        tally[tool]++;
      }
    }
  }
  if (COUNT > 100) console.log(tally);
  expect(tally.tina).toBeGreaterThan(COUNT / 3);
  expect(tally.uppaal).toBeGreaterThan(COUNT / 4);
  expect(tally.warnedAndDifferent).toBeGreaterThan(0);
});

it('nets have the traces of their modules in dense time, by state classes and zones', async () => {
  let compared = 0;
  for (let seed = 1; compared < COUNT / 10; seed++) {
    const text = randomExportModule(seed);
    if (!text.includes('dense time') || text.length > 1200) continue;
    const { summary } = await runOn('timed export', { 'm.atlantif': text }, { to: 'tina' });
    if (!summary.exact || summary.transitions > 60) continue;
    compared++;
    for (const texts of [
      { 'm.atlantif': text, 'm.net': summary.model },
      { 'm.net': summary.model, 'm.atlantif': text },
    ])
      expect((await runOn('compare', texts, { relation: 'trace' })).summary.verdict, text).toBe('holds');
  }
});

import { expect, test } from 'vitest';
import { findDeadlock, findTimelock } from '../../../checkers/atlantif/locks.js';
import { Quotient } from '../../../checkers/atlantif/quotient.js';
import { RunSpace } from '../../../checkers/atlantif/run-spaces.js';
import { ClassSpace } from '../../../checkers/atlantif/state-space.js';
import { ZoneGraph } from '../../../checkers/atlantif/zone-graph.js';
import { compare } from '../../../checkers/equivalence/compare.js';
import { generate } from '../../../checkers/explore/generate.js';
import { randomRun } from '../../../simulators/atlantif/runs.js';
import { Simulator } from '../../../simulators/atlantif/simulator.js';
import { Limits } from '../../../solvers/limits.js';
import { readModule } from '../../../spec/atlantif/check.js';
import { Diagnostics } from '../../../spec/diagnostics.js';
import { Random } from '../../../spec/random.js';
import { Source } from '../../../spec/source.js';
import {
  delayed,
  hasDeadlock,
  hasTimelock,
  moduleText,
  randomModule,
  regionGraph,
} from '../../support/atlantif-regions.js';
import { ltsOf } from '../../support/graphs.js';

const CASES = Number(process.env.WEFT_ATLANTIF_MODULES ?? 10);

function graphOf(model) {
  return new ZoneGraph(
    new Simulator(readModule(new Diagnostics(new Source('m', moduleText(model))))),
    new Limits(),
  );
}

function regionLts(nodes) {
  return ltsOf(
    nodes.flatMap((node) => {
      const later = delayed(node);
      return [
        [node.index, `${later.at(-1).later ? 'idle' : 'pressed'}_${node.place}`, node.index],
        ...later.map(({ index }) => [node.index, 'delay', index]),
        ...new Map(
          later
            .flatMap(({ events }) => events)
            .map(({ label, target }) => [label + target.index, [node.index, `do_${label}`, target.index]]),
        ).values(),
      ];
    }),
  );
}

function classLts({ classes, initial }) {
  const number = ({ index }) => (index === initial.index ? 0 : index === 0 ? initial.index : index);
  return ltsOf(
    classes.flatMap((own) => [
      [
        number(own),
        `${own.canIdle ? 'idle' : 'pressed'}_${own.site.configuration.states.join('_')}`,
        number(own),
      ],
      [number(own), 'delay', number(own)],
      ...own.moves.map(({ label, target }) => [number(own), label ? `do_${label}` : 'delay', number(target)]),
    ]),
  );
}

test.each([
  ['dense time', { units: 2, isDense: true }, 3.2],
  ['dense time, three units', { units: 3, isDense: true }, 0.25],
  ['dense time, silent gates', { units: 2, isDense: true, hasSilent: true }, 1],
  ['discrete time', { units: 3, isDense: false }, 1],
  ['discrete time, silent gates', { units: 3, isDense: false, hasSilent: true }, 1],
  ['dense time, silent gates, three units', { units: 3, isDense: true, hasSilent: true }, 0.05],
])(
  'zones and classes agree with the region graph: %s',
  (_, shape, share) => {
    const verdicts = new Set();
    for (let seed = 0; seed < CASES * share; seed++) {
      const random = new Random(seed);
      const model = randomModule(random, shape);
      const [nodes, graph, text] = [regionGraph(model), graphOf(model), `seed ${seed}\n${moduleText(model)}`];

      const found = { deadlock: !!findDeadlock(graph), timelock: !!findTimelock(graph) };
      expect(found, text).toEqual({ deadlock: hasDeadlock(nodes), timelock: hasTimelock(model) });
      verdicts.add(`deadlock ${found.deadlock}`).add(`timelock ${found.timelock}`);
      const quotient = new Quotient(graph);
      expect(compare(classLts(quotient), regionLts(nodes), 'strong', new Limits()), text).toBeUndefined();

      const limits = new Limits();
      const [traces, classes] = [
        new RunSpace(graph.simulator, limits, 'traces'),
        new ClassSpace(graph.simulator, limits),
      ].map((each) => generate(each.space({ idles: true }), limits));
      expect(
        compare(traces, classes, 'trace', limits) ?? compare(classes, traces, 'trace', limits),
        text,
      ).toBeUndefined();

      // Each of these throws if the simulator refuses a step.
      let [own, moment] = [quotient.initial, graph.simulator.start];
      for (let step = 0; step < 12 && own.moves.length > 0; step++) {
        const move = random.pick(own.moves);
        [own, moment] = [move.target, quotient.take(moment, own, move)];
        expect(moment.configuration, text).toBe(own.site.configuration);
      }
      expect(graph.sites.has(randomRun(graph.simulator, 12, random, () => {}).configuration), text).toBe(
        true,
      );
    }
    if (CASES * share >= 32) expect(verdicts.size).toBe(4);
  },
  3_600_000,
);

test('the comparison with regions notices a bound that is made strict', () => {
  let noticed = 0;
  for (let seed = 0; seed < 12; seed++) {
    const model = randomModule(new Random(seed), { units: 2, isDense: true });
    const quotient = new Quotient(graphOf(model));
    for (const { window, isMust } of model.units.flat(2)) if (window && !isMust) window[0].isHighOpen = true;
    noticed += Number(!!compare(classLts(quotient), regionLts(regionGraph(model)), 'strong', new Limits()));
  }
  expect(noticed).toBeGreaterThan(0);
});

import { expect, test } from 'vitest';
import { Limits } from '../../../solvers/limits.js';
import { Random } from '../../../spec/random.js';
import { Source } from '../../../spec/source.js';
import { Rational } from '../../../spec/timed/rational.js';
import { nominalValues, worstLatency } from '../../../synth/timed/journey.js';
import { routeJourney } from '../../../synth/timed/route.js';
import { scheduleJourney } from '../../../synth/timed/schedule.js';
import { tdmaJourney } from '../../../synth/timed/tdma-flow.js';
import { UNLIMITED } from '../../../synth/schedule/resources.js';
import { runCircuit } from '../../../simulators/netlist/environment.js';
import { NetlistSimulator } from '../../../simulators/netlist/simulator.js';
import { runJob } from '../../../jobs/run.js';
import { Bench } from '../../support/bench.js';
import { designOf, example } from '../../support/circuits.js';
import { mesh, network, replay, torus } from '../../support/network.js';
import { randomSpecification } from '../../support/random-specification.js';
import { systemOf } from '../../support/random-tdma.js';

const CASES = Number(process.env.WEFT_CASES ?? 10);

function latencyAt(journey, changes = {}) {
  const values = nominalValues(journey);
  for (const [name, value] of Object.entries(changes)) {
    expect([...values.keys()]).toContain(name);
    values.set(name, Rational.of(value));
  }
  return worstLatency(journey, values).toNumber();
}

function pathsOf({ automaton: { edges, initial, states } }, state = initial) {
  const exits = edges.filter(({ from, repeat }) => from === state && !repeat);
  const here = states[state].match(/^at_(\d+_\d+)/)?.slice(1) ?? [];
  if (exits.length === 0) return [[]];
  return exits.flatMap(({ to }) =>
    pathsOf({ automaton: { edges, initial, states } }, to).map((rest) => [...here, ...rest]),
  );
}

test("at its nominal values a route takes as long as the simulator's lone packet, along the same routers", async () => {
  for (let seed = 0; seed < CASES; seed++) {
    const random = new Random(seed);
    const description = {
      topology: { ...(seed % 3 ? mesh(4, 3) : torus(4, 3)), 'link-delay': 1 + random.below(3) },
      ...(seed % 3 === 1 && { routing: 'west-first' }),
      router: {
        buffer: 2 + random.below(6),
        speculative: random.chance(0.5),
        'routing-delay': random.below(3),
        'traversal-delay': random.below(3),
      },
    };
    const [from, to] = [random.below(12), random.below(12)];
    const { latency, model, log } = await replay(description, [[5, from, to, 1 + random.below(8)]]);
    const journey = routeJourney(model, { from, to }, new Limits());
    expect(latencyAt(journey), `seed ${seed}`).toBe(latency.mean);
    const routers = log.filter(({ event, flit }) => event === 'switch' && flit === 0);
    expect(pathsOf(journey)).toContainEqual(routers.map(({ node }) => `${node % 4}_${node >> 2}`));
  }
});

test('adaptive routes are branches, and the slowest one counts', async () => {
  const topology = { ...mesh(3, 3), delays: { '0,1>0,2': 4 } };
  const [adaptive, ordered] = await Promise.all(
    ['west-first', 'xy'].map(async (routing) =>
      routeJourney(await network({ topology, routing }), { from: 0, to: 8 }, new Limits()),
    ),
  );
  expect([pathsOf(adaptive).length, pathsOf(ordered).length]).toEqual([6, 1]);
  expect(latencyAt(adaptive) - latencyAt(ordered)).toBe(3);
});

test('a route that a fault cuts has no budgets', async () => {
  const cut = await network({ topology: mesh(3, 1), routing: 'xy', faults: ['1,0>2,0'] });
  expect(() => routeJourney(cut, { from: 0, to: 2 }, new Limits())).toThrow(/without a way on/);
});

test('at its nominal values a TDMA flow takes the proved worst latency of a lone packet', async () => {
  for (let seed = 0; seed < CASES; seed++) {
    const random = new Random(seed);
    const route = ['A', 'B', 'C'].slice(random.below(2));
    const wheel = () => {
      const [at, length] = [random.below(2), 1 + random.below(2)];
      const table = [at, at + length + 1].map((start) => ({ at: start, length, flow: 'f' }));
      return { period: random.pick([6, 8, 12]), table: table.slice(random.below(2)) };
    };
    const file = {
      routers: route,
      flows: { f: { from: 'p', to: 'q', route, latency: 100, interval: 50 } },
      cores: {
        p: { start: { wait: [0, 50], next: 'go' }, go: { send: 'f' } },
        q: { take: { receive: 'f', next: 'take' } },
      },
      slots: Object.fromEntries(route.map((router) => [router, wheel()])),
    };
    const texts = { 'a.tdma.yaml': JSON.stringify(file) };
    const options = { netClasses: 0 };
    const { summary } = await runJob({ command: 'tdma verify', inputs: ['a.tdma.yaml'], texts, options });
    const journey = tdmaJourney(systemOf(file), 0, undefined, new Limits());
    expect(latencyAt(journey), `seed ${seed}`).toBe(summary.flows.f.worstLatency);
  }
});

function circuit(text, resources = {}) {
  const { rtl, parts } = designOf(text, { resources: { ...UNLIMITED, ...resources } });
  const names = rtl.gates.map(({ name }) => name);
  const request = { name: 'C', source: new Source('c.lotos', text), period: Rational.ONE };
  const journey = (from, to) =>
    scheduleJourney(
      parts[0].binding,
      { ...request, from: names.indexOf(from), to: names.indexOf(to) },
      new Limits(),
    );
  /** Runs without stalls, and then gives the cycles from each event on one gate to the next on another. */
  const run = (next) => {
    const events = [];
    const stimulus = {
      next: (gate) => next(names[gate]),
      stalls: names.map(() => 0),
      seed: 1,
      levels: 'sampled',
    };
    const onEvent = ({ gate, cycle }) => events.push({ name: names[gate], cycle });
    runCircuit(rtl, new NetlistSimulator(rtl.module), stimulus, { cycles: 300, onEvent });
    return (from, to) =>
      events.flatMap(({ name, cycle }) => {
        const later = name === from && events.find((other) => other.name === to && other.cycle > cycle);
        return later ? later.cycle - cycle : [];
      });
  };
  return { rtl, names, journey, run };
}

test.each([
  ['fir.lotos', 'sample', 'filtered', {}, {}, {}],
  ['fir.lotos', 'sample', 'sample', { latency: { mul: 3 } }, {}, {}],
  ['fir.lotos', 'sample', 'filtered', { clock: 30 }, {}, {}],
  ['gcd.lotos', 'a', 'result', {}, { a: 48n, b: 18n }, { rounds_Euclid: 3 }],
  ['distance.lotos', 'x', 'distance', {}, {}, { rounds_Root: 9 }],
  ['uart.lotos', 'data', 'data', {}, {}, { rounds_Send: 10 }],
])(
  '%s takes as long from %s to %s as its automaton says, with %j',
  (file, from, to, resources, inputs, rounds) => {
    const { journey, run } = circuit(example(file), resources);
    const cycles = run((gate) => inputs[gate] ?? 5n)(from, to);
    expect(latencyAt(journey(from, to), rounds)).toBe(Math.max(...cycles));
  },
);

test('each of two nested loops has a count of its own', () => {
  const { journey, run } = circuit(`
    process P [a, b] := a ?n:uint8; Outer [a, b] (n, 1) endproc
    process Outer [a, b] (n, s:uint8) := [n = 0] -> b !s; P [a, b] [] [n <> 0] -> Inner [a, b] (n, 3, s) endproc
    process Inner [a, b] (n, m, s:uint8) :=
      [m = 0] -> Outer [a, b] (n - 1, s) [] [m <> 0] -> Inner [a, b] (n, m - 1, s * s + m) endproc`);
  const [cycles] = run(() => 4n)('a', 'b');
  expect(latencyAt(journey('a', 'b'), { rounds_Outer: 4, rounds_Inner: 12 })).toBe(cycles);
});

test("a gate's wait is the time for which its partner stays away", () => {
  const { rtl, journey } = circuit('P [a, b, c] := a ?x:uint8; b ?y:uint8; wait 4; c !x + y; stop');
  const bench = new Bench(rtl.module);
  bench.cycle({ rst: 1 });
  bench.cycle({ rst: 0, a_valid: 1 });
  bench.cycles(3);
  const untilOffered = bench.cycles(20, { b_valid: 1 }).findIndex((ports) => ports.c_valid) + 1;
  expect(latencyAt(journey('a', 'c'), { wait_b: 3, wait_c: 2 })).toBe(3 + untilOffered + 2);
});

test('no run of a random circuit is slower than its automaton, where that has no count or pause to guess', () => {
  const tally = { exact: 0, compared: 0 };
  for (let seed = 4; seed < CASES; seed++) {
    const text = randomSpecification(seed);
    if (text.includes('[>')) continue;
    const { names, journey, run } = circuit(text);
    const random = new Random(seed);
    const measured = run(() => random.bits(2));
    for (const [from, to] of names.flatMap((first) => names.map((last) => [first, last]))) {
      const cycles = measured(from, to);
      if (cycles.length === 0) continue;
      let derived;
      try {
        derived = journey(from, to);
      } catch (error) {
        expect(error.message).toMatch(/in one step/);
        continue;
      }
      if (derived.budgets.some(({ name }) => /^(rounds|pause)/.test(name))) continue;
      expect(Math.max(...cycles), `seed ${seed}, ${from} to ${to}`).toBeLessThanOrEqual(latencyAt(derived));
      tally.compared++;
      tally.exact += Number(Math.max(...cycles) === latencyAt(derived));
    }
  }
  expect(tally.exact).toBeGreaterThan(tally.compared / 3);
});

import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Experiment } from '../../../simulators/network/experiment.js';
import { ALLOCATORS } from '../../../spec/network/network.js';
import { ROUTING_NAMES } from '../../../spec/network/routing/builtin.js';
import { auditFlits } from '../../support/flit-audit.js';
import { mesh, network, torus } from '../../support/network.js';

const RUNS = Number(process.env.WEFT_PROPERTY_RUNS ?? 12);
const FLAT = [mesh(3, 3), mesh(4, 2), mesh(2, 5)];
const WRAPPED = [torus(4, 3), torus(2, 4), { ...torus(3, 3), 'one-way': true }, { kind: 'ring', size: 7 }];
const STAR = { kind: 'custom', links: ['0<>1', '0<>2', { link: '0<>3', delay: 4 }, '3<>4', '4>1'] };
const STAR_TABLE = 'node,dst,next\n1,*,0\n2,*,0\n4,1,1\n4,*,3\n3,4,4\n3,*,0\n0,1,1\n0,2,2\n0,*,3';
const SOUTH_FIRST = [
  { when: 'dy < 0', go: 'south' },
  { when: 'dx <> 0', go: 'if dx > 0 then east else west', continue: true },
  { when: 'dy > 0', go: 'north' },
];

function topologiesFor(routing) {
  if (routing === 'table') return [STAR];
  if (routing === 'up-down') return [STAR, mesh(3, 3), torus(3, 4)];
  if (['xy', 'yx', 'escape-vc'].includes(routing)) return [...FLAT, mesh(2, 2, 3), ...WRAPPED];
  return ['xy-yx', 'negative-first', 'minimal-adaptive'].includes(routing) ? [...FLAT, mesh(2, 2, 3)] : FLAT;
}

const upTo = (min, max) => fc.integer({ min, max });
const sometimes = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined });

function descriptions(routing) {
  const router = fc.record({
    vcs: upTo(1, 6),
    buffer: upTo(1, 6),
    'vc-allocator': fc.constantFrom(...ALLOCATORS),
    'switch-allocator': fc.constantFrom(...ALLOCATORS),
    'routing-delay': upTo(0, 2),
    'vc-allocation-delay': upTo(1, 2),
    'switch-allocation-delay': upTo(1, 2),
    'traversal-delay': upTo(0, 2),
    'credit-delay': upTo(0, 3),
    speculative: fc.boolean(),
    'wait-for-tail-credit': fc.boolean(),
    'vc-needs-credit': fc.boolean(),
    'hold-switch': fc.boolean(),
    selection: fc.constantFrom('credits', 'order'),
  });
  const traffic = fc.record({
    rate: fc.constantFrom(0.1, 0.4, 1),
    packet: fc.constantFrom(1, 4, [1, 2, 9]),
    replies: sometimes(fc.record({ packet: upTo(1, 5), queue: upTo(1, 3), delay: upTo(0, 4) })),
    stalls: sometimes(fc.constant([{ probability: 0.4 }])),
  });
  const parts = {
    topology: fc.constantFrom(...topologiesFor(routing)),
    router,
    traffic,
    wide: upTo(1, 3),
    seed: upTo(0, 999),
    faulty: fc.boolean(),
  };
  return fc.record(parts).map(({ topology, router, traffic, wide, seed, faulty }) => {
    const wraps = WRAPPED.includes(topology) && routing !== 'up-down';
    const least =
      (routing === 'escape-vc' ? 2 + wraps : 1 + (wraps || routing === 'xy-yx')) * (traffic.replies ? 2 : 1);
    const vcs = Math.max(router.vcs, least);
    const iterations = [router['vc-allocator'], router['switch-allocator']].includes('islip') ? wide : 1;
    // Faults leave these routings free of deadlock, since an escape channel is not needed.
    const faults =
      faulty && FLAT.includes(topology) && routing !== 'escape-vc'
        ? [{ link: '1,0>0,0', from: 40, until: 200 }]
        : [];
    return {
      topology,
      routing,
      ...(routing === 'table' && { table: 't.csv' }),
      ...(routing === 'rules' && { rules: SOUTH_FIRST }),
      router: {
        ...router,
        vcs,
        iterations,
        'input-speedup': Math.min(wide, vcs),
        'ejection-vcs': Math.min(4 - wide, vcs),
      },
      faults,
      traffic,
      run: { seed },
    };
  });
}

async function runAndDrain(description, engine) {
  const model = await network(description, { 't.csv': STAR_TABLE });
  const log = [];
  const experiment = new Experiment(model, { engine, onFlit: (event) => log.push(event) });
  experiment.run(300);
  experiment.endpoints.isCreating = false;
  experiment.run(20_000, () => experiment.fabric.inFlight > 0);
  experiment.run(30);
  return { model, log, experiment };
}

function checkCredits({ fabric }) {
  const { credits, occupancy, unheld, depth, vcs } = fabric.state;
  if (credits.some((count) => count !== depth) || occupancy.some(Boolean))
    throw new Error('credits do not balance');
  if (unheld.some((mask) => mask !== 2 ** vcs - 1)) throw new Error('a channel is still held');
}

test.each([...ROUTING_NAMES, 'table', 'rules'])(
  '%s loses, repeats and reorders no flit, and its credits balance',
  async (routing) => {
    let drained = 0;
    const conserves = async (description) => {
      const { model, log, experiment } = await runAndDrain(description);
      expect(JSON.stringify((await runAndDrain(description, 'javascript')).log)).toBe(JSON.stringify(log));
      if (experiment.deadlock) return expect(routing).toBe('minimal-adaptive');
      expect(auditFlits(model, log)).toBeGreaterThan(0);
      checkCredits(experiment);
      drained++;
    };
    await fc.assert(fc.asyncProperty(descriptions(routing), conserves), {
      seed: routing.length + routing.charCodeAt(0),
      numRuns: RUNS,
    });
    expect(drained).toBeGreaterThan(RUNS / 3);
  },
);

describe('the checks catch planted faults', async () => {
  const { model, log, experiment } = await runAndDrain({ topology: mesh(3, 3), traffic: { rate: 0.8 } });
  const find = (event, flit) =>
    log.findIndex((each) => each.event === event && each.flit === flit && each.source !== each.destination);
  const changed = (index, change) => log.with(index, { ...log[index], ...change });
  const tail = log.findLastIndex((each) => each.event === 'eject');
  const injections = log.filter((each) => each.event === 'inject');

  test.each([
    ['lost', log.toSpliced(tail, 1)],
    ['repeated', log.toSpliced(tail, 0, log[tail])],
    ['overtook', changed(find('switch', 0), { flit: 1 })],
    ['reordered', changed(find('inject', 1), { flit: 2 })],
    ['misdelivered', changed(tail, { destination: 99 })],
    ['without a credit', injections],
  ])('%s', (fault, broken) =>
    expect(() => auditFlits(model, broken)).toThrow(new RegExp(`${fault}|out of nowhere`)),
  );

  test('a route that the relation does not offer', async () => {
    const other = await network({ topology: mesh(3, 3), routing: 'yx' });
    expect(() => auditFlits(other, log)).toThrow('left its route');
  });

  test('a credit that never returns', () => {
    experiment.fabric.state.credits[3]--;
    expect(() => checkCredits(experiment)).toThrow('do not balance');
  });
});

import { describe, expect, test } from 'vitest';
import { mesh, torus } from '../support/network.js';
import { noc, replayed, verified } from '../support/noc-jobs.js';

const tolerant = (side, more = {}) => ({ topology: mesh(side, side), routing: 'fault-tolerant', ...more });

describe('the fault-tolerant rule of Zhang and others', () => {
  test.for([
    [2, 28, 12, 0],
    [3, 276, 42, 4],
    [5, 3160, 146, 30],
  ])(
    'on side %i, of %i pairs of faults, %i have a route failure and %i a livelock',
    async ([side, ...counts]) => {
      for (const faults of [0, 1]) expect((await verified(tolerant(side), { faults })).verdict).toBe('holds');
      const { verdict, cases, unroutable, livelock, deadlock, undecided } = await verified(tolerant(side), {
        faults: 2,
      });
      expect([cases, unroutable.length, livelock.length]).toEqual(counts);
      expect([verdict, deadlock, undecided]).toEqual(['fails', [], []]);
    },
  );

  test('survives each single fault of 8×8', async () => {
    expect(await verified(tolerant(8), { faults: 1 })).toMatchObject({ verdict: 'holds', cases: 224 });
  });

  test('drops packets exactly where their Table 2 does', async () => {
    const { drops } = await verified(tolerant(2), { faults: 1 });
    // A label has the side that the packet came in by, the router, and the destination.
    const labels = ({ at, from, destinations }) =>
      destinations.map((dest) => `${from[0] < from[4] ? 'W' : 'S'} ${at} for ${dest}`);
    expect(Object.fromEntries(drops.map(({ faults, places }) => [faults, places.flatMap(labels)]))).toEqual({
      '0,0>0,1': ['S 1,1 for 0,1'],
      '0,0>1,0': ['W 1,1 for 1,0'],
      '0,1>0,0': ['W 1,1 for 0,0', 'W 1,1 for 1,0'],
      '1,0>0,0': ['S 1,1 for 0,0', 'S 1,1 for 0,1'],
      '1,0>1,1': ['W 1,0 for 1,1'],
    });
  });

  test('livelocks on 3×3, and the simulator does as each witness says', async () => {
    const { livelock, unroutable } = await verified(tolerant(3), { faults: 2 });
    expect(livelock[0].faults).toEqual(['0,0>0,1', '1,0>1,1']);
    const { source, destination, loop } = livelock[0].witness;
    expect([source, destination, ...loop].join(' ')).toBe('0,0 1,2 0,0 1,0 0,0');
    for (const entry of livelock) {
      const { source, destination } = entry.witness;
      expect((await replayed(tolerant(3), entry)).livelock).toMatchObject({ source, destination });
    }
    for (const entry of unroutable.slice(0, 8))
      expect((await replayed(tolerant(3), entry)).packets).toMatchObject({ delivered: 0, unroutable: 1 });
    // Both links out of a corner, or both into it.
    expect(unroutable.filter((entry) => entry.cut)).toHaveLength(8);
  });

  test('is refused for packets that are longer than a buffer, where they meet such a turn', async () => {
    const long = tolerant(2, { traffic: { packet: [2, 5] } });
    expect((await verified(long)).verdict).toBe('holds');
    const { verdict, unroutable } = await verified(long, { faults: 1 });
    expect([verdict, unroutable.length, unroutable[0].witness.cause]).toEqual(['fails', 5, 'too-long']);
    expect((await replayed(long, unroutable[0])).packets).toMatchObject({ delivered: 0, dropped: 1 });
  });
});

describe('the named routings', () => {
  const planar = ['xy', 'yx', 'west-first', 'north-last', 'negative-first', 'odd-even', 'up-down'];
  test.for([
    ...planar.map((routing) => [routing, mesh(6, 5), 1, 'acyclic']),
    ['xy-yx', mesh(5, 5), 2, 'acyclic'],
    ['negative-first', mesh(3, 3, 3), 1, 'acyclic'],
    ['up-down', torus(5, 4), 1, 'acyclic'],
    ['xy', torus(8, 7), 2, 'acyclic'],
    ['xy', { ...torus(5, 4), 'one-way': true }, 2, 'acyclic'],
    ['xy', torus(3, 3), 1, 'acyclic'],
    ['escape-vc', mesh(6, 5), 2, 'escape'],
    ['escape-vc', torus(6, 5), 3, 'escape'],
  ])('%s holds on %j with %i channels', async ([routing, topology, vcs, method]) => {
    expect(await verified({ topology, routing, router: { vcs } })).toMatchObject({
      verdict: 'holds',
      method,
      cases: 1,
    });
  });

  test.for([
    ['minimal-adaptive', mesh(2, 2), 1],
    ['minimal-adaptive', mesh(4, 4), 2],
    ['minimal-adaptive', mesh(8, 8), 4],
    ['xy', torus(4, 4), 1],
    ['xy', torus(12, 12), 1],
  ])(
    '%s deadlocks on %j with %i channels, and the simulator replays it',
    async ([routing, topology, vcs]) => {
      const description = { topology, routing, router: { vcs } };
      const { verdict, deadlock } = await verified(description, { iterations: 1500 });
      expect(verdict).toBe('fails');
      expect((await replayed(description, deadlock[0])).status).toBe('deadlock');
      const { witness } = deadlock[0];
      const few = { witness: { ...witness, injections: witness.injections.slice(0, 2) } };
      expect((await replayed(description, few)).status).toBe('stable');
    },
  );
});

test("Duato's condition is used only where the router meets its premises", async () => {
  const ways = Object.entries({ east: 'dx > 0', west: 'dx < 0', north: 'dy > 0', south: 'dy < 0' });
  const described = (escape, router) => ({
    topology: mesh(3, 3),
    rules: [
      ...ways.map(([go, when]) => ({ when, go, vcs: 1, continue: true })),
      ...ways.map(([go, when]) => ({ when, go, vcs: 0, escape })),
    ],
    router,
  });
  for (const [escape, router] of [
    [true, {}],
    [false, { 'wait-for-tail-credit': true }],
    [false, { 'vc-needs-credit': true, buffer: 1 }],
  ])
    expect(await verified(described(escape, router))).toMatchObject({ verdict: 'holds', method: 'escape' });
  // Granted behind another packet, a head can no longer turn to the escape channel.
  const [entry] = (await verified(described(false))).deadlock;
  expect((await replayed(described(false), entry)).status).toBe('deadlock');
  const lax = described(false, { 'vc-needs-credit': true });
  expect((await verified(lax, { iterations: 0 })).verdict).toBe('unknown');
});

test('requests and replies deadlock on shared channels, and not on their own', async () => {
  const described = (vcs) => ({ topology: mesh(3, 3), traffic: { replies: { vcs }, 'self-traffic': false } });
  expect((await verified(described('separate'))).verdict).toBe('holds');
  const [entry] = (await verified(described('shared'), { iterations: 1500 })).deadlock;
  expect(entry.protocol).toBe(true);
  expect(
    entry.witness.injections.filter(({ source, destination }) => `${source}` === `${destination}`),
  ).toEqual([]);
  expect((await replayed(described('shared'), entry)).status).toBe('deadlock');
});

test('a cycle that no packets can close is unknown', async () => {
  // Nothing passes through s, so its first offer is always free, and only the second leads to the turn a, b, c.
  const rows = [
    's,c,c',
    's,c,a',
    's,*,a',
    'a,c,b,s',
    'a,c,c,local',
    'a,b,b',
    'a,s,c',
    'b,*,c',
    'c,s,s',
    'c,*,a',
  ];
  const files = { 't.csv': ['node,dst,next,from', ...rows.map((row) => `${row},`.split(',', 4))].join('\n') };
  const described = (selection) => ({
    topology: { kind: 'custom', links: ['s>c', 's>a', 'a>b', 'b>c', 'c>a', 'a>c', 'c>s'] },
    table: 't.csv',
    router: { vcs: 1, selection },
  });
  const { status, summary, text } = await noc('verify', described('order'), { iterations: 500 }, files);
  expect([status, summary.verdict, summary.deadlock]).toEqual(['unknown', 'unknown', []]);
  expect(summary.undecided[0].cycle).toHaveLength(3);
  expect(text).toContain('no way into a deadlock was found');
  expect((await verified(described('credits'), {}, files)).deadlock).toHaveLength(1);
});

test('links that fail for a while are checked in each state, and while they change', async () => {
  const described = (from) =>
    tolerant(3, {
      faults: [
        { link: '0,0>0,1', until: 100 },
        { link: '1,0>1,1', from },
      ],
    });
  const [entry] = (await verified(described(50))).livelock;
  expect(entry.during).toEqual(['0,0>0,1', '1,0>1,1']);
  expect((await replayed(described(50), entry)).livelock).toBeDefined();
  // The two are never faulty together, but one packet can meet both.
  expect(await verified(described(100))).toMatchObject({ verdict: 'unknown', livelock: [], unroutable: [] });
});

test('a head that waits for a link is lost only if the link never works again', async () => {
  const verdict = async (unroutable, until) =>
    (
      await verified({
        topology: mesh(3, 3),
        router: { unroutable },
        faults: [{ link: '0>1', from: 10, until }],
      })
    ).verdict;
  expect([await verdict('wait', 90), await verdict('drop', 90), await verdict('wait')]).toEqual([
    'holds',
    'fails',
    'fails',
  ]);
});

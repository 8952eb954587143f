import { describe, expect, test } from 'vitest';
import { linkName, portName } from '../../../spec/network/names.js';
import { routingLookup } from '../../../spec/network/routing/lookup.js';
import { coordinatesOf, hopsFrom, workingPorts } from '../../../spec/network/topology.js';
import { errorOf, mesh, network, torus } from '../../support/network.js';

/** Every step that some packet can take, as `{ source, dest, node, port, vc, offer, link }`. */
function* steps({ topology, routing, router }, faulty = [], onStuck = () => undefined) {
  const lookUp = routingLookup(routing, topology);
  const working = workingPorts(topology, faulty);
  for (let dest = 0; dest < topology.nodes; dest++) {
    const heads = new Map();
    const reach = (node, port, vc) =>
      node !== dest && heads.set(`${node} ${port} ${vc}`, { node, port, vc, dest, vcs: router.vcs });
    for (let node = 0; node < topology.nodes; node++) reach(node, topology.ports - 1, 0);
    for (const head of heads.values()) {
      const offers = [false, true].flatMap((coin) => lookUp({ ...head, coin }, working));
      if (offers.length === 0) onStuck(head);
      for (const offer of offers) {
        const link = topology.links[topology.outLink[head.node * topology.ports + offer.port]];
        for (let vc = offer.firstVc; vc <= offer.lastVc; vc++) {
          reach(link.to, link.toPort, vc);
          yield { ...head, offer, link, outVc: vc };
        }
      }
    }
  }
}

function hasCycle(edges) {
  let rest = edges;
  for (let size = -1; size !== rest.length;) {
    size = rest.length;
    const starts = new Set(rest.map(([from]) => from));
    rest = rest.filter(([, to]) => starts.has(to));
  }
  return rest.length > 0;
}

const dependencies = (all) =>
  all.map(({ node, port, vc, link, outVc }) => [
    `${node} ${port} ${vc}`,
    `${link.to} ${link.toPort} ${outVc}`,
  ]);
const failOnStuck = (head) => expect.fail(`no route for ${JSON.stringify(head)}`);

describe('the named routings', () => {
  test.each([
    ...['xy', 'yx', 'xy-yx', 'west-first', 'north-last', 'negative-first', 'odd-even'].map((name) => [
      name,
      mesh(5, 4),
      2,
      false,
    ]),
    ['negative-first', mesh(3, 3, 2), 1, false],
    ['xy-yx', mesh(3, 2, 2), 3, false],
    ['xy', torus(6, 5), 2, false],
    ['yx', torus(4, 4, 3), 3, false],
    ['xy', { ...torus(5, 4), 'one-way': true }, 2, false],
    ['xy', torus(6, 5), 1, true],
    ['minimal-adaptive', mesh(3, 3), 2, true],
  ])(
    '%s on %j with %i channels takes shortest paths; cyclic: %s',
    async (routing, topology, vcs, isCyclic) => {
      const model = await network({ topology, routing, router: { vcs } });
      const all = [...steps(model, [], failOnStuck)];
      const hops = Array.from({ length: model.topology.nodes }, (_, node) => hopsFrom(model.topology, node));
      expect(all.filter(({ node, link, dest }) => hops[link.to][dest] !== hops[node][dest] - 1)).toEqual([]);
      expect(hasCycle(dependencies(all))).toBe(isCyclic);
    },
  );

  test.each([
    ['xy', 'north>east north>west south>east south>west'],
    ['west-first', 'north>west south>west'],
    ['north-last', 'north>east north>west'],
    ['negative-first', 'east>south north>west'],
    ['minimal-adaptive', ''],
  ])('%s takes every turn but: %s', async (routing, forbidden) => {
    const model = await network({ topology: mesh(4, 4), routing });
    const name = (port) => portName(model.topology, port);
    const taken = new Set(
      [...steps(model)].map(({ port, offer }) => `${name(port ^ 1)}>${name(offer.port)}`),
    );
    const turns = ['east', 'west'].flatMap((a) =>
      ['north', 'south'].flatMap((b) => [`${a}>${b}`, `${b}>${a}`]),
    );
    expect(
      turns
        .filter((turn) => !taken.has(turn))
        .sort()
        .join(' '),
    ).toBe(forbidden);
  });

  test.each([mesh(4, 4), torus(5, 4)])(
    'escape-vc on %j always offers an escape, and its escapes alone are acyclic',
    async (topology) => {
      const all = [
        ...steps(await network({ topology, routing: 'escape-vc', router: { vcs: 3 } }), [], failOnStuck),
      ];
      const heads = (some) =>
        new Set(some.map(({ node, port, vc, dest }) => `${node} ${port} ${vc} ${dest}`)).size;
      const escapes = all.filter((step) => step.offer.escape);
      expect(heads(escapes)).toBe(heads(all));
      expect([hasCycle(dependencies(escapes)), hasCycle(dependencies(all))]).toEqual([false, true]);
    },
  );

  test('up-down connects a faulty torus without a cycle', async () => {
    const model = await network({
      topology: torus(4, 4),
      routing: 'up-down',
      faults: ['0,0>1,0', '1,1<>1,2', '3,3>3,0'],
    });
    expect(
      hasCycle(
        dependencies([
          ...steps(
            model,
            model.faults.map((fault) => fault.link),
            failOnStuck,
          ),
        ]),
      ),
    ).toBe(false);
  });
});

describe('fault-tolerant routing', () => {
  /** The rule is deterministic, so a packet that has used more links than there are is circling. */
  function outcome({ topology }, lookUp, faulty) {
    const working = workingPorts(topology, faulty);
    const found = { fails: false, circles: false };
    for (let pair = 0; pair < topology.nodes ** 2; pair++) {
      const head = { node: pair % topology.nodes, dest: Math.floor(pair / topology.nodes), port: 4, vcs: 1 };
      for (let hops = 0; head.node !== head.dest; hops++) {
        const [offer] = lookUp(head, working);
        found.fails ||= !offer;
        found.circles ||= hops > topology.links.length;
        if (!offer || hops > topology.links.length) break;
        ({ to: head.node, toPort: head.port } = topology.links[topology.outLink[5 * head.node + offer.port]]);
      }
    }
    return found;
  }
  const square = (side) =>
    network({ topology: mesh(side, side), routing: 'fault-tolerant', router: { vcs: 1 } });

  test.each([
    [2, 28, 12, 0],
    [3, 276, 42, 4],
    [5, 3160, 146, 30],
  ])(
    'on side %i, one fault is tolerated; of %i pairs of faults %i fail and %i circle',
    async (side, ...expected) => {
      const model = await square(side);
      const links = [...model.topology.links.keys()];
      const lookUp = routingLookup(model.routing, model.topology);
      const flags = (faulty) => outcome(model, lookUp, faulty);
      expect(links.map((link) => flags([link])).filter(({ fails, circles }) => fails || circles)).toEqual([]);
      const pairs = links.flatMap((a) => links.slice(a + 1).map((b) => flags([a, b])));
      expect([
        pairs.length,
        pairs.filter((each) => each.fails).length,
        pairs.filter((each) => each.circles).length,
      ]).toEqual(expected);
    },
  );

  test('on 2×2 packets can be dropped just where its authors found', async () => {
    const model = await square(2);
    const at = (node) => coordinatesOf(model.topology, node).join('');
    const drops = [...model.topology.links.keys()].map((link) => {
      const risky = [...steps(model, [link])].filter((step) => step.offer.dropIfBusy);
      const places = risky.map(
        ({ node, port, dest }) => `${portName(model.topology, port)} of ${at(node)} for ${at(dest)}`,
      );
      return [linkName(model.topology, link), [...new Set(places)].sort().join(', ')];
    });
    expect(Object.fromEntries(drops.filter(([, places]) => places))).toEqual({
      '0,0>0,1': 'south of 11 for 01',
      '0,0>1,0': 'west of 11 for 10',
      '0,1>0,0': 'west of 11 for 00, west of 11 for 10',
      '1,0>0,0': 'south of 11 for 00, south of 11 for 01',
      '1,0>1,1': 'west of 10 for 11',
    });
  });
});

describe("users' routings", () => {
  async function offersOf(description, head, files) {
    const { routing, topology, faults } = await network(
      { topology: mesh(3, 3), router: { vcs: 4 }, ...description },
      files,
    );
    const offers = routingLookup(routing, topology)(
      { vcs: 4, ...head },
      workingPorts(
        topology,
        faults.map((fault) => fault.link),
      ),
    );
    return offers.map(
      (each) =>
        `${portName(topology, each.port)} ${each.firstVc}..${each.lastVc}${each.escape ? ' escape' : ''}${each.dropIfBusy ? ' drop' : ''}`,
    );
  }

  test('rules give ordered offers, pass over missing links, and lose those of faulty ones', async () => {
    const rules = [
      { go: 'west' },
      { when: 'faulty(east)', go: 'toward(node + width)', 'drop-if-busy': 'not injected', continue: true },
      { when: 'let far = abs(dx) + abs(dy) in far > 1', go: 'east', vcs: '1 .. 99', continue: true },
      { go: 'north', vcs: 0, escape: true },
      { go: 'east' },
    ];
    expect(await offersOf({ rules }, { node: 0, dest: 8 })).toEqual(['east 1..3', 'north 0..0 escape']);
    expect(await offersOf({ rules, faults: ['0,0>1,0'] }, { node: 0, dest: 8, port: 2 })).toEqual([
      'north 0..3 drop',
      'north 0..0 escape',
    ]);
    expect(await offersOf({ rules, faults: ['1,0>0,0'] }, { node: 1, dest: 8 })).toEqual([]);
  });

  test.each([
    '7 / x = -1',
    '7 mod x = 7',
    '-7 / 2 = -3',
    '1 shl 32 = 0',
    '-8 shr 40 = -1',
    '(6 and 3 xor 1) = 3',
    'min(dx, 1) = max(0, 1)',
  ])('in a guard, %s', async (when) =>
    expect(await offersOf({ rules: [{ when, go: 'east' }] }, { node: 0, dest: 8 })).toEqual(['east 0..3']),
  );

  test.each([
    ['{ when: dx > 0 and dest_z = 1, go: east }', "3:24: unknown name 'dest_z'"],
    ['{ when: "dx == 0", go: east }', "3:17: '==' is not an operator"],
    ['{ when: dx, go: east }', '3:13: expected a condition, but this is a number'],
    ['{ go: easr }', "did you mean 'east'?"],
    ['{ go: east, vcs: 1 .. }', 'expected a value'],
    ['{ when: heading < east, go: east }', "'<' does not apply to a direction"],
    ['{ when: "exit(1)", go: east }', "unknown function 'exit'"],
  ])('the rule %s is refused in place', async (rule, message) => {
    expect(await errorOf({ 'a.noc.yaml': `topology: { size: [3, 3] }\nrules:\n  - ${rule}` })).toContain(
      message,
    );
  });

  test('a table tells arrivals apart, and * is for the destinations that no row names', async () => {
    const files = {
      't.csv':
        'node,dst,next,from,in-vcs,vcs,escape\n4,8,east,,,1-3,\n4,8,"1,2",west,0,0,yes\n4,*,south\n4,4,local',
    };
    const offers = (head) => offersOf({ table: 't.csv' }, { node: 4, dest: 8, ...head }, files);
    expect(await offers({ port: 1, vc: 0 })).toEqual(['east 1..3', 'north 0..0 escape']);
    expect(await offers({ port: 1, vc: 1 })).toEqual(['east 1..3']);
    expect(await offers({ dest: 0 })).toEqual(['south 0..3']);
    expect(await offers({ node: 0 })).toEqual([]);
  });

  test.each([
    ['0,8,4', 't.csv:2:5: there is no link from 0,0 to 1,1'],
    ['0,8,west', 'has no link on its west port'],
    ['0,9,east', 't.csv:2:3: the 3×3 mesh has no node 9'],
    ['0,0,2,2,east', 'double quotes'],
    ['0,8,local', 'only a packet at its destination'],
  ])('the table row %s is refused', async (row, message) => {
    expect(
      await errorOf({
        'a.noc.yaml': { topology: mesh(3, 3), table: 't.csv' },
        't.csv': `node,dst,next\n${row}`,
      }),
    ).toContain(message);
  });
});

// The process model, against the paper's tables, a walk along the routing relation, and the plain checker.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { checkCase } from '../../../jobs/noc/model/case.js';
import { runJob } from '../../../jobs/run.js';
import { processStateSpace } from '../../../simulators/process/state-space.js';
import { Limits } from '../../../solvers/limits.js';
import { architectureOf } from '../../../spec/network/model/architecture.js';
import { writeModel } from '../../../spec/network/model/write-model.js';
import { linkName, nodeName, portName } from '../../../spec/network/names.js';
import { routingLookup } from '../../../spec/network/routing/lookup.js';
import { localPort, workingPorts } from '../../../spec/network/topology.js';
import { Random } from '../../../spec/random.js';
import { systemOf } from '../../support/circuits.js';
import { weft } from '../../support/command.js';
import { after, runOn } from '../../support/graphs.js';
import { mesh, network, torus } from '../../support/network.js';

const tolerant = (...size) => ({ topology: mesh(...size), routing: 'fault-tolerant', router: { vcs: 1 } });
const ring = (size, vcs = 1) => ({ topology: { kind: 'ring', size, 'one-way': true }, router: { vcs } });

function run(description, options = {}, files = {}) {
  const texts = { 'a.noc.yaml': JSON.stringify(description), ...files };
  return runJob({ command: 'noc model', inputs: ['a.noc.yaml'], texts, options });
}
const example = (name, options, ...overrides) =>
  runJob({ command: 'noc model', inputs: [`examples/${name}.noc.yaml`, ...overrides], options });
const verdicts = ({ properties }) => properties.map(({ verdict }) => verdict).join(' ');
const textsOf = ({ files }) => Object.fromEntries(files.map(({ path, text }) => [basename(path), text]));
const faultsOf = (entries) => entries.map(({ faults }) => faults.join(' '));

/** Follows every offer from every source to every destination. */
function walk({ topology, routing }, faulty) {
  const lookup = routingLookup(routing, topology);
  const working = workingPorts(topology, faulty);
  const found = { livelock: false, unroutable: false, drops: new Set(), waits: new Map() };
  const id = (node) => `N${nodeName(topology, node).replace(',', '_')}`;
  const follow = (node, port, dest, past) => {
    if (node === dest) return;
    const offers = lookup({ node, port, dest, vcs: 1 }, working);
    const links = offers.map((offer) => topology.outLink[node * topology.ports + offer.port]);
    if (offers.length === 0) found.unroutable = true;
    else if (offers.some((offer) => offer.dropIfBusy))
      found.drops.add(`drop !${id(node)} !From_${portName(topology, port)} !${id(dest)}`);
    else if (past.length > 0) found.waits.set(`${past.at(-1)} ${dest}`, [past.at(-1), links]);
    for (const link of links) {
      if (past.includes(link)) found.livelock = true;
      else follow(topology.links[link].to, topology.links[link].toPort, dest, [...past, link]);
    }
  };
  for (let source = 0; source < topology.nodes; source++)
    for (let dest = 0; dest < topology.nodes; dest++) follow(source, localPort(topology), dest, []);
  // A link can be blocked while some packet on it waits only for links that can be.
  let waits = [...found.waits.values()];
  for (let before; before !== waits.length;) {
    const blocked = new Set(waits.map(([link]) => link));
    before = waits.length;
    waits = waits.filter(([, links]) => links.every((link) => blocked.has(link)));
  }
  return { ...found, drops: [...found.drops].sort(), deadlock: waits.length > 0 };
}

/** `weft noc verify` counts a pair that can circle only as a livelock, so route failures are compared without those. */
async function expectSameAsStatic(description, faults, model) {
  const texts = { 'a.noc.yaml': JSON.stringify(description) };
  const { summary } = await runJob({
    command: 'noc verify',
    inputs: ['a.noc.yaml'],
    texts,
    options: { faults },
  });
  const outcome = (own) => [
    own.verdict,
    own.cases,
    ...[own.deadlock, own.livelock, own.drops, own.livelock.length > 0 ? [] : own.unroutable].map(faultsOf),
  ];
  expect(outcome(model)).toEqual(outcome(summary));
}

async function expectAgreement(description, faults, options = {}, files = {}) {
  const own = await network(description, files);
  const { summary } = await run(description, { faults, ...options }, files);
  const links = [...own.topology.links.keys()];
  const given = own.faults.map(({ link }) => link);
  const sets = [[[]], links.map((a) => [a]), links.flatMap((a) => links.slice(a + 1).map((b) => [a, b]))][
    faults
  ];
  const walks = sets.map((set) => ({
    faults: set.map((link) => linkName(own.topology, link)),
    ...walk(own, [...given, ...set]),
  }));
  const context = JSON.stringify([description, files]);
  expect(summary.cases).toBe(sets.length);
  expect(
    summary.properties.map(({ unknown }) => unknown),
    context,
  ).toEqual([0, 0, 0, 0, 0]);
  for (const key of ['deadlock', 'livelock', 'unroutable'])
    expect(faultsOf(summary[key]), `${key} in ${context}`).toEqual(
      faultsOf(walks.filter((each) => each[key])),
    );
  if (description.routing === 'fault-tolerant') await expectSameAsStatic(description, faults, summary);
  expect(
    summary.drops.map(({ events }) => events),
    context,
  ).toEqual(walks.flatMap(({ drops }) => (drops.length > 0 ? [drops] : [])));
  return summary;
}

test("the nine 2×2 cases with up to one fault hold by minimisation, with the drops of the paper's Table 2", async () => {
  const none = await expectAgreement(tolerant(2, 2), 0, { method: 'minimise' });
  const one = await expectAgreement(tolerant(2, 2), 1, { method: 'minimise' });
  expect([none.verdict, none.drops, one.verdict, one.minimised]).toEqual(['holds', [], 'holds', 8]);
  expect(Object.fromEntries(one.drops.map(({ faults, events }) => [faults, events]))).toEqual({
    '0,0>0,1': ['drop !N1_1 !From_south !N0_1'],
    '0,0>1,0': ['drop !N1_1 !From_west !N1_0'],
    '0,1>0,0': ['drop !N1_1 !From_west !N0_0', 'drop !N1_1 !From_west !N1_0'],
    '1,0>0,0': ['drop !N1_1 !From_south !N0_0', 'drop !N1_1 !From_south !N0_1'],
    '1,0>1,1': ['drop !N1_0 !From_west !N1_1'],
  });
});

test('none of the 112 runs with two faults on 2×2 has a livelock, and 12 of the 28 cases have a route failure', async () => {
  const summary = await expectAgreement(tolerant(2, 2), 2);
  expect(summary).toMatchObject({ verdict: 'fails', cases: 28, runs: 112, livelock: [], deadlock: [] });
  expect(summary.unroutable.map(({ cut }) => cut)).toEqual(Array(12).fill(true));
});

test('3×3 survives any one fault, and two can make a packet circle', async () => {
  expect((await expectAgreement(tolerant(3, 3), 1, { method: 'pairwise' })).verdict).toBe('holds');
  const { livelock } = await expectAgreement({ ...tolerant(3, 3), faults: ['0,0>0,1', '1,0>1,1'] }, 0);
  expect(livelock[0].witness.links).toEqual(['0,0>1,0', '1,0>0,0']);
});

test('random tables get the verdicts of the relation, whichever method decides', async () => {
  const seen = new Set();
  for (let seed = 1; seed <= 60; seed++) {
    const random = new Random(seed);
    const nodes = 3 + (seed % 2);
    const description = { topology: { kind: 'ring', size: nodes }, router: { vcs: 1 }, table: 't.csv' };
    const rows = ['node,dst,next,drop-if-busy'];
    for (let node = 0; node < nodes; node++) {
      for (let dest = 0; dest < nodes; dest++) {
        const [near, far] = (dest - node + nodes) % nodes <= nodes / 2 ? ['east', 'west'] : ['west', 'east'];
        const ways = random.pick([
          ...Array(14).fill([near]),
          [far],
          [far],
          [near, far],
          ...(seed % 3 ? [] : [[]]),
        ]);
        if (dest !== node)
          rows.push(...ways.map((way) => `${node},${dest},${way},${random.below(12) === 0}`));
      }
    }
    const method = nodes === 3 ? 'minimise' : 'auto';
    const summary = await expectAgreement(description, 0, { method }, { 't.csv': rows.join('\n') });
    for (const key of ['deadlock', 'livelock', 'unroutable', 'drops'])
      seen.add(`${key} ${summary[key].length}`);
    if (summary.deadlock.length > 0) seen.add(`found by ${summary.minimised}`);
  }
  expect(seen.size).toBe(10);
});

test.each([
  ['holds', ring(4, 2)],
  ['fails', ring(4)],
  ['holds', { topology: mesh(3, 3), routing: 'odd-even' }],
  ['holds', { topology: mesh(3, 3), routing: 'xy-yx' }],
  ['holds', { topology: mesh(2, 2, 2), routing: 'negative-first' }],
  ['holds', { topology: mesh(3, 3), routing: 'escape-vc', router: { vcs: 2 } }],
  ['fails', { topology: mesh(3, 3), routing: 'minimal-adaptive' }],
  ['fails', { topology: torus(4, 2), router: { vcs: 1 } }],
  ['holds', { topology: torus(4, 2), routing: 'up-down', router: { vcs: 1 } }],
  // The requests have one channel, and so no dateline.
  ['fails', { ...ring(4, 3), traffic: { replies: { packet: 1 } } }],
])('deadlock freedom %s for %j', async (verdict, description) => {
  const { summary } = await run(description);
  expect(verdicts(summary)).toBe(`${verdict} holds holds holds ${verdict}`);
});

test('the first abstraction hides the route failure that concrete packets and the mended abstraction show', async () => {
  const by = async (packets) => (await example('hidden-failure', { packets }, 'faults=["1,0>0,0"]')).summary;
  const { witness, cut } = (await by('concrete')).unroutable[0];
  const { trace, links } = witness;
  expect([trace[0], trace.at(-1), cut]).toEqual(['send !N1_0 !N0_1', 'fail !N1_0 !From_north !N0_1', false]);
  expect(links.slice(-2)).toEqual(['1,0>1,1', '1,1>1,0']);
  expect((await by('abstract')).unroutable[0].witness.trace.at(-1)).toBe('fail !N1_0 !From_north !Diverted');
  expect((await by('hybrid')).unroutable[0].witness.trace.at(-1)).toBe(trace.at(-1));
  const first = await by('first-abstract');
  expect([first.verdict, first.unroutable]).toEqual(['unknown', []]);
  expect(first.properties[2].reason).toMatch(/^none was found.*proves nothing/);
});

test('a packet that only circles if it is refused each time is not said never to circle', async () => {
  const { summary } = await example('hidden-failure', {}, 'faults=["1,0>0,0"]');
  expect(summary.properties[1]).toMatchObject({
    verdict: 'unknown',
    reason: expect.stringContaining('refused'),
  });
});

test('repeated diversion survives one fault and circles between two, where the final routing gives up', async () => {
  expect((await example('repeated-diversion', { faults: 1 }, 'faults=[]')).summary.verdict).toBe('holds');
  const { summary } = await example('repeated-diversion');
  expect([verdicts(summary), summary.livelock[0].witness.links]).toEqual([
    'holds fails holds holds fails',
    ['1,0>1,1', '1,1>1,0'],
  ]);
  const mended = await example('repeated-diversion', {}, 'routing=fault-tolerant');
  expect(verdicts(mended.summary)).toBe('holds holds fails holds fails');
});

test('abstract packets prove all but delivery, hybrid ones that too, and neither raises a false alarm', async () => {
  const faulty = { ...tolerant(2, 2), faults: ['0,0>1,0'] };
  const { summary, status } = await run(faulty, { packets: 'abstract' });
  expect([status, verdicts(summary)]).toEqual(['unknown', 'holds holds holds holds unknown']);
  expect(summary.properties[4].reason).toMatch(/no destination/);
  expect((await run(faulty, { packets: 'hybrid' })).summary.verdict).toBe('holds');
  for (const packets of ['abstract', 'hybrid']) {
    // Its adaptive channels form a cycle, which only a packet's destination lets it leave.
    const safe = { topology: mesh(2, 2), routing: 'escape-vc', router: { vcs: 2 } };
    expect((await run(safe, { packets })).summary.verdict).not.toBe('fails');
    expect((await run(ring(3), { packets })).summary.properties[0].verdict).toBe('unknown');
  }
});

test('every trace replays in the reference interpreter, on the exported model', async () => {
  const results = [
    ['deadlock', await run(ring(3), { output: '.', method: 'minimise' })],
    ['deadlock', await run(ring(3), { output: '.', method: 'pairwise' })],
    ['livelock', await example('repeated-diversion', { output: '.' })],
    ['drops', await example('repeated-diversion', { output: '.' })],
    ['unroutable', await example('hidden-failure', { output: '.' }, 'faults=["1,0>0,0"]')],
  ];
  for (const [key, result] of results) {
    const space = processStateSpace(systemOf(textsOf(result)['model.lotos']));
    const { trace, loop } = result.summary[key][0].witness;
    const ends = after(space, trace);
    const isStuck = (state) => ['i', 'exit'].every((label) => after(space, [label], [state]).length === 0);
    const closes = (state) => after(space, trace.slice(loop), [state]).some((end) => `${end}` === `${state}`);
    expect(ends.some({ deadlock: isStuck, livelock: closes }[key] ?? Boolean), key).toBe(true);
  }
});

test('weft check gives the same verdicts for the exported files, with no reduction at all', async () => {
  const checked = async (description) => {
    const texts = textsOf(await run(description, { output: '.' }));
    const model = { 'model.lotos': texts['model.lotos'] };
    const results = [
      await runOn('check', { ...model, 'a.mcl': texts['loaded.mcl'] }, { deadlock: true }),
      await runOn('check', { ...model, 'a.mcl': texts['lone.mcl'] }, { top: 'Lone' }),
    ];
    return results.map(({ summary }) => verdicts(summary)).join(', ');
  };
  expect(await checked({ topology: mesh(2, 1) })).toBe('holds holds holds holds, holds holds');
  expect(await checked({ ...ring(3), faults: ['0>1'] })).toBe('holds fails holds holds, holds fails');
  expect(await checked(ring(3))).toMatch(/^fails holds holds holds, holds holds/);
});

test("the exported model minimises to a graph with just the labels of the paper's Table 2", async () => {
  const { 'model.lotos': text } = textsOf(
    await run({ ...tolerant(2, 2), faults: ['0,1>0,0'] }, { output: '.' }),
  );
  const options = { compositional: true, reduce: 'divbranching', hide: ['send,deliver'], output: 'a.aut' };
  const { files } = await runOn('lts', { 'model.lotos': text }, options);
  expect([...new Set(files[0].text.match(/(drop|fail)[^"]*/g))].sort()).toEqual([
    'drop !N1_1 !From_west !N0_0',
    'drop !N1_1 !From_west !N1_0',
  ]);
});

test.each([
  ['deadlock', 'an arbiter that never says that it is busy', /\[\] busy; Holding.*/, ''],
  ['deadlock', 'a sink that takes one packet only', /Sink \[request, deliver\] \(node\)\n/, 'exit\n'],
  [
    'drops',
    'a drop in place of a wait',
    /(\|\|\| Router_1_0_west \[[^\]]*)(\][^]*process Router_1_0_west \[[^\]]*)(\][^]*?)to_north !p/,
    '$1, drop$2, drop$3drop !N1_0 !From_west !p',
  ],
  ['delivery', 'a sink that is mistaken about its node', 'deliver] (N0_1)', 'deliver] (N0_0)'],
  ['delivery', 'a packet that vanishes', 'to_local !p; Router_0_0_north', 'i; Router_0_0_north'],
])('%s fails for %s', async (property, _, from, to) => {
  // prettier-ignore
  const design = { ...(await network(tolerant(2, 2))), vcs: 1 };
  const faulty = [
    design.topology.links.findIndex((_, link) => linkName(design.topology, link) === '1,0>0,0'),
  ];
  const text = writeModel(architectureOf(design, faulty), 'concrete');
  const verdict = (own) =>
    checkCase(design, faulty, { packets: 'concrete', method: 'auto' }, new Limits(), own).findings[property]
      .verdict;
  expect([verdict(text), verdict(text.replace(from, to))]).toEqual(['holds', 'fails']);
});

test('a drop that takes many busy arbiters has its trace too', async () => {
  const lanes = [0, 1, 2, 3, 4].map((vcs) => ({
    go: 'east',
    vcs,
    continue: true,
    'drop-if-busy': 'not injected',
  }));
  const { summary } = await run({ ...ring(3, 5), rules: lanes });
  expect([summary.verdict, summary.drops[0].events.length]).toEqual(['holds', 15]);
  expect(summary.drops[0].witness.trace.filter((label) => label.startsWith('send'))).toHaveLength(6);
});

test('a router that keeps a packet without a route is a deadlock', async () => {
  const { summary } = await run({
    topology: mesh(2, 2),
    router: { unroutable: 'wait' },
    faults: ['0,0>1,0'],
  });
  expect(verdicts(summary)).toBe('fails holds fails holds fails');
});

test('what the model or a limit leaves open is unknown', async () => {
  const worms = { topology: mesh(2, 2), traffic: { packet: 9 } };
  expect((await run(worms)).summary.verdict).toBe('holds');
  expect(verdicts((await run({ ...worms, routing: 'west-first' })).summary)).toBe(
    'unknown holds holds holds unknown',
  );
  const small = await run({ ...tolerant(2, 2), faults: ['1,0>0,0'] }, { method: 'minimise', maxStates: 200 });
  expect(small.summary.properties[0]).toMatchObject({
    verdict: 'unknown',
    reason: 'the search passed 200 states',
  });
  const late = await run(tolerant(2, 2), { faults: 1, timeLimit: 0, output: '.' });
  expect(late.summary).toMatchObject({ verdict: 'unknown', cases: 0, possibleCases: 8 });
});

test('the command exits 0, 1, 2 or 3, and its examples do what they say', () => {
  const status = (...args) => weft('noc', 'model', 'examples/single-fault.noc.yaml', ...args).status;
  expect([status('--faults', '9'), status('topology.size=[32,32]'), status('--packets', 'abstract')]).toEqual(
    [2, 2, 3],
  );
  const tried = ['single-fault', 'hidden-failure', 'repeated-diversion'].map((name) => {
    const [, words] = /Try: weft (.*)/.exec(readFileSync(`examples/${name}.noc.yaml`, 'utf8'));
    return weft(...words.replaceAll("'", '').split(' '));
  });
  expect(tried.map((result) => result.status)).toEqual([0, 1, 1]);
  expect(tried[2].stdout).toMatch(
    /Then for ever:\n +3 +link_1_0_north !N0_0 +Arbiter_1_0_north → Router_1_1_south/,
  );
});

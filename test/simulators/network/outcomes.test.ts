import { describe, expect, test } from 'vitest';
import { Experiment } from '../../../simulators/network/experiment.js';
import { simulate } from '../../../simulators/network/simulate.js';
import { mesh, network, replay, torus } from '../../support/network.js';

const SHORT = { warmup: 500, cycles: 3000 };
const run = async (description, files) => simulate(await network({ run: SHORT, ...description }, files));

describe('saturation and deadlock', () => {
  test('an overloaded mesh is saturated, and holds no more packets than its buffers', async () => {
    const model = await network({ topology: mesh(6, 6), traffic: { rate: 1, packet: 1 } });
    expect(simulate(model)).toMatchObject({ status: 'saturated', saturation: 'latency' });
    const experiment = new Experiment(model);
    expect(experiment.run(20_000)).toBe(true);
    expect(experiment.backlog()).toBeGreaterThan(10_000);
    expect(experiment.fabric.inFlight).toBeLessThan(36 * 6 * 8);
  });

  test('one overloaded flow among many healthy ones is noticed', async () => {
    const flows = 'src,dst,bandwidth\n0,2,1.1\n3,5,0.6\n6,8,0.6\n5,3,0.6\n8,6,0.6';
    const traffic = { application: 'f.csv', 'link-bandwidth': 1 };
    const result = await run(
      { topology: mesh(3, 3), traffic, run: { cycles: 4000, 'latency-limit': 1e6 } },
      { 'f.csv': flows },
    );
    expect(result).toMatchObject({ status: 'saturated', saturation: 'backlog' });
  });

  test('very long packets at a light load are not mistaken for an overload', async () => {
    const result = await run({ topology: mesh(4, 4), traffic: { rate: 0.1, packet: 1000 }, run: {} });
    expect(result.status).toBe('stable');
  });

  test('four long packets on a ring wait for each other, link after link', async () => {
    const ring = { kind: 'ring', size: 4, 'one-way': true };
    const packets = [0, 1, 2, 3].map((node) => [0, node, (node + 3) % 4, 12]);
    const { status, deadlock } = await replay({ topology: ring, router: { vcs: 1 } }, packets);
    expect(status).toBe('deadlock');
    const heads = deadlock.cycle.filter((each) => each.waitsFor === 'channel');
    expect(heads.map((each) => (each.node - heads[0].node + 4) % 4)).toEqual([0, 1, 2, 3]);
    expect(heads.every((each) => each.node === (each.source + 1) % 4)).toBe(true);
    expect((await replay({ topology: ring, router: { vcs: 2 } }, packets)).status).toBe('stable');
  });

  test('a deadlock in one row is found while the others still flow', async () => {
    const stuck = [0, 1, 2, 3].map((node) => [0, node, (node + 3) % 4, 12]);
    const flowing = Array.from({ length: 2000 }, (_, index) => [5 * index, 4, 5, 1]);
    const result = await replay({ topology: { ...torus(4, 2), 'one-way': true }, router: { vcs: 1 } }, [
      ...stuck,
      ...flowing,
    ]);
    expect(result.status).toBe('deadlock');
    expect(result.cycles).toBeLessThan(1000);
  });

  test('what is called a deadlock never moves again', async () => {
    for (let seed = 1; seed <= 8; seed++) {
      const description = {
        topology: mesh(7, 7),
        routing: 'minimal-adaptive',
        router: { vcs: 1 + (seed % 2), buffer: 2 },
        traffic: { rate: 0.9, packet: 6 },
        run: { seed },
      };
      const moved = new Set();
      const experiment = new Experiment(await network(description), {
        onFlit: (each) => moved.add(`${each.packet} ${each.node}`),
      });
      while (!experiment.searchForDeadlock() && experiment.now < 50_000) experiment.endpoints.step();
      moved.clear();
      const waitingHeads = experiment.deadlock.cycle.filter((each) => each.waitsFor === 'channel');
      for (let cycle = 0; cycle < 2000; cycle++) experiment.endpoints.step();
      expect(waitingHeads.length).toBeGreaterThan(1);
      expect(waitingHeads.filter((each) => moved.has(`${each.packet} ${each.node}`))).toEqual([]);
    }
  });

  test('requests and replies deadlock on shared channels, and only saturate on separate ones', async () => {
    const outcome = (vcs) =>
      run({ topology: mesh(3, 3), traffic: { rate: 1, packet: 1, replies: { vcs, queue: 1 } }, run: {} });
    const shared = await outcome('shared');
    expect(shared.deadlock.cycle.map((each) => each.waitsFor)).toContain('reply-queue');
    expect((await outcome('separate')).status).toBe('saturated');
  });

  test('a stalled sink holds its packets back, and is no deadlock', async () => {
    const stalled = (stall) =>
      replay({ topology: mesh(2, 1), traffic: { stalls: [{ nodes: [1], ...stall }] } }, [[0, 0, 1, 20]]);
    const paused = await stalled({ until: 5000 });
    expect([paused.status, paused.log.find((each) => each.event === 'eject').cycle]).toEqual([
      'stable',
      5000,
    ]);
    expect(await stalled({})).toMatchObject({ status: 'saturated', saturation: 'undelivered' });
  });
});

describe('faults', () => {
  const hopsOf = (log, packet) =>
    log.filter((each) => each.event === 'switch' && each.packet === packet && each.flit === 0).length;

  test('packets go around a link only while it is faulty', async () => {
    const faults = [{ link: '0,0>1,0', from: 100, until: 200 }];
    const { log, packets } = await replay(
      { topology: mesh(2, 2), routing: 'fault-tolerant', faults },
      [0, 150, 300].map((cycle) => [cycle, 0, 1, 4]),
    );
    expect([0, 1, 2].map((packet) => hopsOf(log, packet))).toEqual([2, 4, 2]);
    expect(packets.delivered).toBe(3);
  });

  test('a packet that is crossing a link when it fails still arrives whole', async () => {
    const { packets } = await replay({ topology: mesh(2, 1), faults: [{ link: '0,0>1,0', from: 8 }] }, [
      [0, 0, 1, 30],
      [0, 0, 1, 30],
    ]);
    expect(packets).toMatchObject({ delivered: 1, unroutable: 1 });
  });

  test('a head that may wait goes on when its link recovers, and is stuck if it never does', async () => {
    const waiting = (until) =>
      replay({ topology: mesh(2, 1), router: { unroutable: 'wait' }, faults: [{ link: '0,0>1,0', until }] }, [
        [0, 0, 1, 1],
      ]);
    expect((await waiting(3000)).latency.mean).toBe(3000 + 9);
    expect((await waiting(undefined)).deadlock.cycle).toMatchObject([{ node: 0, waitsFor: 'faulty-link' }]);
  });

  test('an illegal turn is taken into an empty buffer that holds the packet, and otherwise drops it', async () => {
    const description = {
      topology: mesh(2, 2),
      routing: 'fault-tolerant',
      router: { vcs: 1 },
      faults: ['1,0>0,0'],
    };
    const fates = async (...packets) => (await replay(description, packets)).packets;
    expect(await fates([0, 1, 0, 4])).toMatchObject({ delivered: 1, dropped: 0 });
    expect(await fates([0, 1, 0, 5])).toMatchObject({ delivered: 0, dropped: 1 });
    expect(await fates([0, 1, 0, 4], [0, 3, 2, 30])).toMatchObject({ delivered: 1, dropped: 1 });
    expect(await fates([0, 1, 0, 40], [0, 2, 1, 40], [0, 0, 3, 40])).toMatchObject({
      delivered: 2,
      dropped: 1,
    });
  });

  test('a packet that circles under two faults is reported as such', async () => {
    const result = await replay(
      { topology: mesh(3, 3), routing: 'fault-tolerant', faults: ['0,0>0,1', '1,0>1,1'] },
      [[0, 0, 7, 1]],
    );
    expect(result).toMatchObject({ saturation: 'undelivered', livelock: { source: 0, destination: 7 } });
  });
});

describe('figures', () => {
  test('loads, buffer use, stalls, activity and energy are those of the flit log', async () => {
    const packets = Array.from({ length: 600 }, (_, index) => [30 * (index >> 1), index % 2, 2, 6]);
    const result = await replay({ topology: mesh(3, 1), energy: { link: 2, 'router-cycle': 0.5 } }, packets);
    const link = result.model.topology.links.findIndex(({ from, to }) => from === 1 && to === 2);
    const cyclesAt = (node) =>
      result.log
        .filter((each) => each.event === 'switch' && each.node === node)
        .reduce((sum, each) => sum + each.cycle, 0);
    expect(result.links[link].load * result.cycles).toBeCloseTo(3600);
    // A flit reaches the next buffer three cycles after it wins the switch, and is there until it wins again.
    expect(result.links[link].buffer * result.cycles * 8).toBeCloseTo(cyclesAt(2) - cyclesAt(1) - 2 * 3600);
    expect(result.ejections[2].stalls.noChannel).toBeGreaterThan(0);
    expect(result.activity).toMatchObject({
      link: 5400,
      crossbar: 9000,
      bufferWrite: 9000,
      bufferRead: 9000,
    });
    expect(result.energy).toMatchObject({ link: 10_800, crossbar: 0, routerCycle: 1.5 * result.cycles });
    expect(result.flows.slowest(9).map((flow) => [flow.source, flow.packets])).toEqual([
      [0, 300],
      [1, 300],
    ]);
  });

  test('stalls account for every cycle of latency above the idle figure', async () => {
    const { latency, links, ejections } = await replay(
      { topology: mesh(3, 3) },
      [1, 3, 5, 7].map((source) => [0, source, 4, 1]),
    );
    const stalled = [...links, ...ejections]
      .flatMap((output) => Object.values(output.stalls))
      .reduce((sum, cycles) => sum + cycles);
    expect(stalled).toBeGreaterThan(0);
    expect(stalled).toBe(4 * (latency.mean - 12));
  });
});

describe('traffic', () => {
  const pairs = (result) => result.flows.slowest(1e6).map((flow) => [flow.source, flow.destination]);

  test.each([
    ['transpose', 7, 13],
    ['bitcomp', 7, 8],
    ['bitrev', 7, 14],
    ['shuffle', 9, 3],
    ['tornado', 3, 4],
    ['neighbor', 15, 0],
  ])('%s sends node %i to node %i', async (pattern, source, destination) => {
    const sent = pairs(await run({ topology: mesh(4, 4), traffic: { pattern, rate: 0.05 } }));
    expect(sent.filter(([from]) => from === source)).toEqual([[source, destination]]);
  });

  test('a hotspot gets its share, and self-traffic can be left out', async () => {
    const traffic = { hotspots: [[1, 2]], 'hotspot-fraction': 0.3, rate: 0.1, packet: 1 };
    const { ejections, accepted } = await run({ topology: mesh(3, 3), traffic });
    expect(ejections[7].load / (9 * accepted)).toBeCloseTo(0.3 + 0.7 / 9, 1);
    const others = await run({ topology: mesh(2, 2), traffic: { 'self-traffic': false } });
    expect([pairs(others).length, pairs(others).some(([from, to]) => from === to)]).toEqual([12, false]);
    expect(others.accepted).toBeCloseTo(0.2, 1);
  });

  test('bursts and mixed sizes keep the mean rate, and bursts raise the latency', async () => {
    const withTraffic = (more) =>
      run({
        topology: mesh(4, 4),
        traffic: { rate: 0.15, packet: [{ flits: 1, weight: 3 }, 5], ...more },
        run: { cycles: 30_000 },
      });
    const [steady, bursty] = [await withTraffic({}), await withTraffic({ bursts: { on: 20, off: 100 } })];
    for (const { accepted } of [steady, bursty]) expect(Math.abs(accepted / 0.15 - 1)).toBeLessThan(0.06);
    expect((steady.accepted * 16 * 30_000) / steady.packets.delivered).toBeCloseTo(2, 1);
    expect(bursty.latency.mean).toBeGreaterThan(1.2 * steady.latency.mean);
  });

  test("an application's flows get their bandwidths, between the nodes of its placement", async () => {
    const traffic = { application: 'f.csv', 'link-bandwidth': 100, placement: 'map.json', packet: 1 };
    const files = {
      'f.csv': 'src,dst,bandwidth\na,b,20\na,c,5',
      'map.json': { cost: 25, placement: { a: [1, 1], b: [0, 1], c: [1, 0] } },
    };
    const { ejections } = await run({ topology: mesh(2, 2), traffic, run: { cycles: 40_000 } }, files);
    expect(ejections.map((sink) => Math.round(100 * sink.load))).toEqual([0, 5, 20, 0]);
  });

  test('a reply leaves after its delay, on the upper channels', async () => {
    const { log } = await replay({ topology: mesh(2, 1), traffic: { replies: { packet: 2, delay: 10 } } }, [
      [0, 0, 1, 1],
    ]);
    expect(log.find((each) => each.packet === 1)).toMatchObject({
      cycle: 22,
      source: 1,
      destination: 0,
      flits: 2,
      vc: 1,
    });
  });
});

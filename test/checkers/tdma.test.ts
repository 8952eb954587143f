import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decideByNet } from '../../checkers/tdma/by-net.js';
import { Exploration } from '../../checkers/tdma/explore.js';
import { supremum } from '../../checkers/tdma/findings.js';
import { verify } from '../../checkers/tdma/verify.js';
import { atRandom, scripted } from '../../simulators/tdma/choices.js';
import { runTdma } from '../../simulators/tdma/run.js';
import { Limits } from '../../solvers/limits.js';
import { groupsByCore } from '../../spec/tdma/part.js';
import { refined } from '../../spec/tdma/system.js';
import { PARTS } from '../../spec/tdma/trace.js';
import { randomSystem, systemOf } from '../support/random-tdma.js';

const CAMERA = readFileSync('examples/camera.tdma.yaml', 'utf8');
const FIRST_SEED = Number(process.env.WEFT_FIRST_SEED ?? 0);
const SEEDS = Array.from({ length: Number(process.env.WEFT_SEEDS ?? 120) }, (_, seed) => FIRST_SEED + seed);

const verified = (...file) => verify(systemOf(...file), new Limits(100_000));
const worst = (...file) => verified(...file).flows.map((flow) => flow.worstLatency);
const faults = (...file) => verified(...file).flows.map((flow) => flow.violations.join());

describe('the camera', () => {
  test('has worst latencies of 12, which is only approached, and 3', () => {
    expect(verified(CAMERA)).toMatchObject({
      verdict: 'holds',
      flows: [
        { worstLatency: 12, isAttained: false },
        { worstLatency: 3, isAttained: true },
      ],
    });
  });

  test('passes at its limits, and fails below them with the same worst cases', () => {
    expect(faults(CAMERA, 'flows.video.latency=12', 'flows.control.latency=3')).toEqual(['', '']);
    expect(faults(CAMERA, 'flows.video.latency=11.999')).toEqual(['latency', '']);
    expect(worst(CAMERA, 'flows.video.latency=5', 'flows.control.latency=2')).toEqual([12, 3]);
  });

  test('catches a slot with a packet that is sent just as it begins', () => {
    expect(worst(CAMERA, 'cores.camera.start.wait=10')[0]).toBe(2);
    expect(worst(CAMERA, 'cores.camera.start.wait=[3,10]')[0]).toBe(9);
  });

  test('may start a move at any time at which it fits in a longer slot', () => {
    const longer = [
      'slots.R1.table[0].length=4',
      'slots.R2.table=[{at: 1, length: 4, flow: video}, {at: 5, length: 1, flow: control}]',
    ];
    expect(worst(CAMERA, ...longer, 'cores.camera.start.wait=[0,3]')).toEqual([2, 6]);
    expect(worst(CAMERA, ...longer)).toEqual([9, 6]);
  });

  test('keeps its throughput if a packet leaves just as the next is due', () => {
    const slower = ['slots.R1.period=20', 'flows.video.latency=40'];
    expect(faults(CAMERA, ...slower, 'cores.camera.start.wait=[1,10]')[0]).toBe('');
    expect(faults(CAMERA, ...slower, 'cores.camera.start.wait=[0.9,10]')[0]).toBe('throughput');
  });

  test('deadlocks without a slot, or if its codec waits for what never comes', () => {
    expect(
      verified(CAMERA, 'slots.R2.table=[{at: 2, length: 1, flow: control}]').failure.violation,
    ).toMatchObject({
      kind: 'deadlock',
      router: 1,
    });
    const { failure, flows } = verified(CAMERA, 'cores.host.poll={send: control}');
    expect([failure.violation.kind, flows[0].worstLatency]).toEqual(['deadlock', Infinity]);
  });

  test('has no bound if its codec may pause for any time', () => {
    const { flows, failure } = verified(
      CAMERA,
      'cores.codec.obey.next=nap',
      'cores.codec.nap={wait: [0, .inf], next: decode}',
    );
    expect(flows[0]).toMatchObject({ worstLatency: Infinity, horizon: expect.any(Number) });
    expect(failure.violation.kind).toBe('throughput');
  });

  test('is unknown at a limit, unless a failure turns up', () => {
    expect(verify(systemOf(CAMERA), new Limits(5))).toMatchObject({
      verdict: 'unknown',
      limit: 'the search passed 5 states',
    });
    expect(verify(systemOf(CAMERA, 'flows.control.latency=2'), new Limits(5)).verdict).toBe('fails');
  });
});

test('a packet waits behind another flow in a shared port, and only then are the two explored together', () => {
  const file = (atB) => `
    routers: [A, B]
    flows:
      f: { from: p, to: q, route: [A, B], latency: 99, interval: 10 }
      g: { from: r, to: s, route: [A, B], latency: 99, interval: 10 }
    cores:
      p: { go: { send: f, next: go } }
      r: { go: { send: g, next: go } }
      q: { go: { receive: f, next: go } }
      s: { go: { receive: g, next: go } }
    slots:
      A: { period: 10, table: [{ at: 0, length: 1, flow: f }, { at: 1, length: 1, flow: g }] }
      B: { period: 5, table: [{ at: ${atB}, length: 1, flow: f }, { at: 2, length: 1, flow: g }] }`;
  expect([worst(file(1)), verified(file(1)).groups.length]).toEqual([[2, 3], 2]);
  expect([worst(file(4)), verified(file(4)).groups.length]).toEqual([[5, 8], 1]);
});

describe('on random systems', () => {
  const cases = SEEDS.map((seed) => {
    const system = systemOf(randomSystem(seed));
    let result;
    return { seed, system, result: () => (result ??= verify(system, new Limits(3000))) };
  });
  const decided = () => cases.map((each) => ({ ...each, ...each.result() })).filter(({ flows }) => flows);

  test('there are enough of each outcome', () => {
    const outcomes = decided().map(({ failure }) => failure?.violation.kind ?? 'holds');
    for (const kind of ['holds', 'latency', 'throughput', 'deadlock'])
      expect(outcomes.filter((outcome) => outcome === kind).length, kind).toBeGreaterThan(1);
  });

  test('no run exceeds a verified latency, or shows a fault that was not found', () => {
    for (const { seed, system, flows } of decided()) {
      for (let trial = 0; trial < 12; trial++) {
        const run = runTdma(system, atRandom(system, trial), 400 * system.scale * PARTS, { keep: 0 });
        run.flows.forEach(({ worstLatency }, flow) => {
          const { worstLatency: bound = 0, isAttained = true } = flows[flow];
          expect(worstLatency, `seed ${seed}`).toBeLessThanOrEqual(bound * PARTS - Number(!isAttained));
        });
        for (const { kind, packet } of run.violations) {
          const { violations } = flows[packet.flow];
          expect(
            violations.includes(kind) || (kind === 'latency' && violations.includes('deadlock')),
            `seed ${seed}`,
          ).toBe(true);
        }
      }
    }
  });

  test('each witness attains its latency, or comes within a tenth of a tick', () => {
    for (const { seed, flows } of decided()) {
      for (const [flow, { worstLatency, isAttained, witness }] of flows.entries()) {
        if (!Number.isFinite(worstLatency)) continue;
        const shortfall = worstLatency * PARTS - witness().flows[flow].worstLatency;
        expect(isAttained ? shortfall === 0 : shortfall > 0 && shortfall <= PARTS / 10, `seed ${seed}`).toBe(
          true,
        );
      }
    }
  });

  test('a packet that is called stuck never moves, whatever the cores go on to do', () => {
    for (const { seed, system, failure } of decided().filter(
      (each) => each.failure?.violation.kind === 'deadlock',
    )) {
      const { packet, time } = failure.violation;
      const script = system.cores.map((_, core) => failure.run.events.filter((event) => event.core === core));
      for (let trial = 0; trial < 4; trial++) {
        const [replayed, random, left] = [
          scripted(script),
          atRandom(system, trial),
          script.map((own) => own.length),
        ];
        const choose = (core, actions) => (left[core]-- > 0 ? replayed : random)(core, actions);
        const { events } = runTdma(system, choose, time + 500 * system.scale * PARTS);
        const own = events.filter(
          (event) => event.packet?.flow === packet.flow && event.packet.number === packet.number,
        );
        expect(own.at(-1).time, `seed ${seed}`).toBeLessThanOrEqual(time);
      }
    }
  });

  test('parts that are explored apart give what the whole does', () => {
    const surplus = decided().map(({ system, groups }) =>
      Math.sign(groups.length - groupsByCore(system).length),
    );
    expect(new Set(surplus)).toEqual(new Set([-1, 0, 1]));
    for (const { seed, system, flows } of decided().filter(
      ({ states, groups }) => states * groups.length ** 2 < 8000,
    )) {
      const whole = new Exploration(system);
      whole.run(new Limits());
      whole.flows.forEach(({ slowest, overrun, stuck, lost }, flow) => {
        const latency = stuck || lost ? Infinity : slowest && supremum(slowest).ticks;
        expect([latency, overrun !== undefined], `seed ${seed}`).toEqual([
          flows[flow].worstLatency,
          flows[flow].violations.includes('throughput'),
        ]);
      });
    }
  });

  test('the time Petri net has a deadlock just if the system fails, down to half a tick', () => {
    let compared = 0;
    const agrees = (seed, system, verdict) => {
      const net = decideByNet([system], 2500);
      if (net.verdict === 'unknown') return;
      expect(net.verdict, `seed ${seed}`).toBe(verdict);
      compared++;
    };
    for (const { seed, system, verdict, flows } of decided()) {
      agrees(seed, system, verdict);
      if (verdict !== 'holds' || flows.some((flow) => flow.worstLatency === undefined)) continue;
      const finer = refined(system, 2);
      const limited = (tight) => ({
        ...finer,
        flows: finer.flows.map((flow, at) => ({
          ...flow,
          latency: 2 * flows[at].worstLatency - Number(at === tight),
        })),
      });
      agrees(seed, limited(-1), 'holds');
      agrees(seed, limited(seed % flows.length), 'fails');
    }
    expect(compared).toBeGreaterThan(SEEDS.length / 2);
  });
});

import { expect, test } from 'vitest';
import { CertificateChecker } from '../../checkers/routing/certificate.js';
import { holds, RoutingVerifier } from '../../checkers/routing/verify.js';
import { scripted } from '../../simulators/network/script.js';
import { simulate } from '../../simulators/network/simulate.js';
import { BufferMap } from '../../spec/network/buffers.js';
import { Random } from '../../spec/random.js';
import { exhaust, randomNetwork } from '../support/configurations.js';
import { flood, randomRouters } from '../support/random-routing.js';

const seeds = (length) => Array.from({ length }, (_, index) => index + 1);
const verify = (model, scripts) => new RoutingVerifier(model, { scripts }).verify();

test('on random tables, verdicts equal an exhaustive search of packet configurations', async () => {
  const seen = new Set();
  for (const seed of seeds(100)) {
    const { model } = await randomNetwork(seed);
    const { proof, deadlock, doubt, unroutable, livelock } = verify(model, 1000);
    const found = {
      stuck: unroutable?.pairs ?? 0,
      looping: livelock?.pairs ?? 0,
      deadlock: Boolean(deadlock),
    };
    expect({ ...found, doubt }, `seed ${seed}`).toEqual(exhaust(model));
    if (deadlock) expect(simulate(scripted(model, deadlock)).status, `seed ${seed}`).toBe('deadlock');
    seen
      .add(proof?.method ?? 'deadlock')
      .add(unroutable && 'stuck')
      .add(livelock && 'looping');
  }
  expect([...seen].filter(Boolean).sort()).toEqual(['acyclic', 'deadlock', 'escape', 'looping', 'stuck']);
});

test('a network that is proved survives a flood, which wrecks many that are not', async () => {
  const counts = { acyclic: 0, escape: 0, wrecked: 0 };
  for (const seed of seeds(70)) {
    const model = await randomRouters(seed);
    const outcome = verify(model, 0);
    if (outcome.livelock) continue;
    const { status, packets, deadlock } = flood(model, seed, 100);
    const isWrecked = deadlock !== undefined && deadlock.cycle[0].waitsFor !== 'faulty-link';
    if (outcome.proof) expect(isWrecked, `seed ${seed}`).toBe(false);
    if (holds(outcome)) expect([status, packets.unroutable], `seed ${seed}`).toEqual(['stable', 0]);
    if (outcome.proof || isWrecked) counts[outcome.proof?.method ?? 'wrecked']++;
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(7);
});

test('the checker accepts no ranking of a network that can deadlock, however it is tuned', async () => {
  let tried = 0;
  for (const seed of seeds(60)) {
    const { model } = await randomNetwork(seed);
    const [random, checker, buffers] = [
      new Random(seed),
      new CertificateChecker(model),
      new BufferMap(model.topology),
    ];
    const { vcs } = model.router;
    const names = Array.from({ length: buffers.count }, (_, buffer) => buffers.name(buffer));
    const ranks = Array.from({ length: buffers.count * vcs }, () => random.below(3));
    // Raising whichever channel the checker objects to finds a ranking if there is one.
    let objection;
    for (
      let round = 0;
      round < 400 && (objection = checker.objection(model, { ranks, delivers: false }));
      round++
    ) {
      const [, name, vc, relied] = /in (.*) VC (\d+), .* of rank (\d+)$/.exec(objection);
      ranks[names.indexOf(name) * vcs + Number(vc)] = Number(relied) + 1;
    }
    expect(objection !== undefined, `seed ${seed}`).toBe(exhaust(model).deadlock);
    tried += Number(objection !== undefined);
  }
  expect(tried).toBeGreaterThan(20);
});

test('the checker rejects each rank that is zeroed, and delivery that is falsely claimed', async () => {
  const counts = { lowered: 0, claimed: 0 };
  for (const seed of seeds(140)) {
    const { model } = await randomNetwork(seed);
    const outcome = verify(model, 0);
    if (!outcome.proof) continue;
    const { ranks } = outcome.proof;
    const objects = (claim) => new CertificateChecker(model).objection(model, claim) !== undefined;
    expect(objects({ ranks, delivers: true }), `seed ${seed}`).toBe(!holds(outcome));
    counts.claimed += Number(!holds(outcome));
    for (const channel of ranks.keys()) {
      if (ranks[channel] === 0 || seed > 60) continue;
      expect(objects({ ranks: ranks.with(channel, 0), delivers: false }), `seed ${seed}`).toBe(true);
      counts.lowered++;
    }
  }
  expect(counts.lowered).toBeGreaterThan(200);
  expect(counts.claimed).toBeGreaterThan(3);
});

// A packet's way through a TDMA system, with a budget for each router on its route.
import type { Limits } from '../../solvers/limits.js';
import { InputError, LimitError } from '../../spec/diagnostics.js';
import { lcm, windowsOf, type TdmaSystem } from '../../spec/tdma/system.js';
import { Rational } from '../../spec/timed/rational.js';
import { JourneyBuilder, type Journey } from './journey.js';

export function tdmaJourney(
  system: TdmaSystem,
  flow: number,
  retry: Rational | undefined,
  limits: Limits,
): Journey {
  const { name, route, latency } = system.flows[flow];
  const routers = route.map((router) => system.routers[router]);
  const builder = new JourneyBuilder(['send', 'deliver']);
  const states = [...routers.map((router) => builder.state(`at_${router}`)), builder.done];
  builder.begin(states[0]);
  if (retry) builder.retry(states[0], retry);
  unluckiestHops(system, flow, limits).forEach((ticks, hop) => {
    const meaning = `the wait for a slot of ${routers[hop]}, and the move`;
    const most = builder.budget(`hop${hop + 1}`, meaning, Rational.of(ticks, system.scale));
    builder.leg(states[hop], states[hop + 1], { most });
  });
  return builder.finish('Flow', {
    title: `A packet of the flow ${name}, through ${routers.join(', ')}`,
    notes: [
      "Nominal values are those of a lone packet that is sent at the worst moment. 'weft tdma verify' covers the queues, and the moments at which the cores do send.",
    ],
    deadline: Rational.of(latency, system.scale),
  });
}

/**
 * The ticks at each router of the slowest lone packet. Sending later only shortens its latency, until it misses a
 * slot; so it passes some routers without a wait, and then comes just too late.
 */
function unluckiestHops(system: TdmaSystem, flow: number, limits: Limits): number[] {
  const { hopTime, routers, wheels } = system;
  const hops = system.flows[flow].route.map((router) => {
    const windows = windowsOf(system, router, flow);
    if (windows.length === 0) throw InputError.of(`${routers[router]} has no slot for this flow`);
    return { windows, period: wheels[router]!.period };
  });
  const cycle = lcm(hops.map(({ period }) => period));
  if (cycle === Infinity) throw new LimitError('the wheels of this route take too long to repeat together');

  // Half a tick stands for "just after", and is rounded away.
  const timesFrom = (sent: number): number[] => {
    let now = sent + 0.5;
    return hops.map(({ windows, period }) => {
      const [came, lap] = [Math.floor(now), period * Math.floor(now / period)];
      const [first] = windows.find(([, last]) => lap + last >= now) ?? [windows[0][0] + period];
      now = Math.max(now, lap + first) + hopTime;
      return Math.floor(now) - came;
    });
  };
  let worst = { total: -1, times: [0] };
  hops.forEach(({ windows, period }, hop) => {
    for (let lap = 0; lap < cycle; lap += period) {
      for (const [, last] of windows) {
        const times = timesFrom(lap + last - hop * hopTime);
        const total = times.reduce((sum, time) => sum + time);
        if (total > worst.total) worst = { total, times };
        limits.work(hops.length);
      }
    }
  });
  return worst.times;
}

// The steps of Murai and others' optimiser: share out each flow's latency, schedule each router by itself, and
// tighten a flow that fails.
import { lcm, type Slot, type TdmaSystem, type Wheel } from '../../spec/tdma/system.js';

const MOST_SLOTS = 4096;

function flowsThrough({ flows }: TdmaSystem, router: number): number[] {
  return [...flows.keys()].filter((flow) => flows[flow].route.includes(router));
}

/** By flow and hop: its latency split over its routers in proportion to their loads, the sums of their throughputs. */
export function splitLatencies(system: TdmaSystem, latencies: readonly number[]): number[][] {
  const loads = system.routers.map((_, router) =>
    flowsThrough(system, router).reduce((sum, flow) => sum + 1 / system.flows[flow].interval, 0),
  );
  return system.flows.map(({ route }, flow) => {
    const total = route.reduce((sum, router) => sum + loads[router], 0);
    return route.map((router) => (latencies[flow] * loads[router]) / total);
  });
}

/**
 * A router's wheel over the least common multiple of its flows' intervals. Each flow releases a packet at 0 and
 * after each interval, and of those that wait the one with the shortest deadline gets the next slot. If a deadline
 * is missed, the result is that flow. Slots begin and end on multiples of `grain`.
 */
export function scheduleRouter(
  system: TdmaSystem,
  router: number,
  deadlines: readonly (readonly number[])[],
  grain: number,
): Wheel | { readonly misses: number } | undefined {
  const tasks = flowsThrough(system, router).map((flow) => {
    const { interval, route } = system.flows[flow];
    return { flow, interval, deadline: deadlines[flow][route.indexOf(router)], release: 0 };
  });
  if (tasks.length === 0) return undefined;
  tasks.sort((a, b) => a.deadline - b.deadline);
  const period = lcm([grain, ...tasks.map((task) => task.interval)]);
  if (tasks.reduce((sum, task) => sum + period / task.interval, 0) > MOST_SLOTS)
    return { misses: tasks[0].flow };
  const roundUp = (time: number): number => grain * Math.ceil(time / grain);
  const length = roundUp(system.hopTime);
  const slots: Slot[] = [];
  for (let now = 0; ; now += length) {
    const open = tasks.filter(({ release }) => release < period);
    if (open.length === 0) return { period, slots };
    now = Math.max(now, roundUp(Math.min(...open.map((task) => task.release))));
    const task = open.find(({ release }) => release <= now)!;
    if (now + system.hopTime > task.release + task.deadline * (1 + 1e-12) || now + length > period)
      return { misses: task.flow };
    slots.push({ at: now, length, flow: task.flow });
    task.release += task.interval;
  }
}

/**
 * A flow's latency less the time that its worst competitor may take in the routers they share. That is the flow
 * with the greatest product of throughput and shared routers.
 */
export function tightened(system: TdmaSystem, latencies: readonly number[], flow: number): number {
  const deadlines = splitLatencies(system, latencies);
  const competitors = system.flows.map(({ route, interval }, other) => {
    const shared = deadlines[other].filter(
      (_, hop) => other !== flow && system.flows[flow].route.includes(route[hop]),
    );
    return { weight: shared.length / interval, time: shared.reduce((sum, deadline) => sum + deadline, 0) };
  });
  return (
    latencies[flow] - competitors.reduce((worst, each) => (each.weight > worst.weight ? each : worst)).time
  );
}

/** The tables of the loop, one after another. It is told which flow failed, and ends when it can tighten no more. */
export function* deadlineMonotonicTables(
  system: TdmaSystem,
  grain: number,
  rounds: number,
): Generator<(Wheel | undefined)[], void, number> {
  let latencies = system.flows.map((flow) => flow.latency);
  for (let round = 0; round < rounds; round++) {
    const deadlines = splitLatencies(system, latencies);
    const wheels = system.routers.map((_, router) => scheduleRouter(system, router, deadlines, grain));
    const missing = wheels.flatMap((wheel) => (wheel && 'misses' in wheel ? wheel.misses : []));
    const failing = missing.length > 0 ? missing : [yield wheels as (Wheel | undefined)[]];
    const tighter = latencies.map((latency, flow) => {
      const least = system.flows[flow].route.length * system.hopTime;
      return failing.includes(flow) ? Math.max(least, tightened(system, latencies, flow)) : latency;
    });
    if (tighter.every((latency, flow) => latency >= latencies[flow])) return;
    latencies = tighter;
  }
}

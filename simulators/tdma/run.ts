import { LimitError } from '../../spec/diagnostics.js';
import { actionsOf, leastTime, type TdmaSystem } from '../../spec/tdma/system.js';
import { PARTS } from '../../spec/tdma/trace.js';
import type { Chooser } from './choices.js';
import { TdmaSimulator, type Packet, type TdmaEvent } from './simulator.js';

export type ViolationKind = 'deadlock' | 'throughput' | 'latency';

/** Times are in parts of a tick. */
export interface Violation {
  readonly kind: ViolationKind;
  readonly time: number;
  readonly packet: Packet;
  /** Where the packet is, unless it has arrived. */
  readonly router?: number;
}

export interface FlowFigures {
  sent: number;
  lost: number;
  arrived: number;
  totalLatency: number;
  worstLatency: number;
}

export interface TdmaRun {
  readonly until: number;
  /** The first `keep`. */
  readonly events: readonly TdmaEvent[];
  readonly isWhole: boolean;
  readonly flows: readonly FlowFigures[];
  /** The first of each kind and flow: deadlocks, then overruns, then late packets. */
  readonly violations: readonly Violation[];
}

const KINDS: readonly ViolationKind[] = ['deadlock', 'throughput', 'latency'];

/** Runs up to and including the instant `until`, in parts of a tick. */
export function runTdma(
  system: TdmaSystem,
  choose: Chooser,
  until: number,
  { keep = Infinity, poll }: { keep?: number; poll?: (now: number) => void } = {},
): TdmaRun {
  if (until > 2 ** 52) throw new LimitError(`a run lasts at most ${Math.floor(2 ** 52 / PARTS)} ticks`);
  const events: TdmaEvent[] = [];
  const flows = system.flows.map(() => ({ sent: 0, lost: 0, arrived: 0, totalLatency: 0, worstLatency: 0 }));
  const violations = new Map<string, Violation>();
  const violate = (kind: ViolationKind, time: number, packet: Packet): void => {
    const key = `${kind} ${packet.flow}`;
    if (!violations.has(key))
      violations.set(key, { kind, time, packet, router: system.flows[packet.flow].route[packet.hop] });
  };
  const isLate = (time: number, { flow, sent }: Packet): boolean =>
    time - sent > PARTS * system.flows[flow].latency;
  let seen = 0;
  const simulator = new TdmaSimulator(system, choose, (event) => {
    if (++seen <= keep) events.push(event);
    if (seen % 4096 === 0) poll?.(event.time);
    if (event.kind === 'enter') return;
    const { kind, time, packet } = event;
    const figures = flows[packet.flow];
    if (kind === 'send') figures.sent++;
    if (kind === 'overrun') figures.lost++;
    if (kind === 'overrun') violate('throughput', time, packet);
    if (kind !== 'arrive') return;
    figures.arrived++;
    figures.totalLatency += time - packet.sent;
    figures.worstLatency = Math.max(figures.worstLatency, time - packet.sent);
    if (isLate(time, packet)) violate('latency', time, packet);
  });
  while (simulator.now <= until) simulator.step();
  // The oldest comes first, since the others are likely to be waiting for it.
  const stuck = simulator.stuckPorts().flatMap((port) => simulator.queues[port]);
  for (const packet of stuck.sort((a, b) => a.sent - b.sent)) violate('deadlock', until, packet);
  for (const packet of simulator.queues.flat()) if (isLate(until, packet)) violate('latency', until, packet);
  const ranked = [...violations.values()].sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  return { until, events, isWhole: seen <= keep, flows, violations: ranked };
}

/** In ticks, about the longest that a core takes to go once through all its states, or a wheel to turn. */
export function roundTime(system: TdmaSystem): number {
  const rounds = system.cores.map((core) =>
    actionsOf(core).reduce(
      (sum, action) =>
        sum + (action.kind === 'wait' && action.max < Infinity ? action.max : leastTime(system, action)),
      0,
    ),
  );
  return Math.max(system.hopTime, ...rounds, ...system.wheels.map((wheel) => wheel?.period ?? 0));
}

// What the `weft tdma` commands print with `--json`. The keys are a promise. Times are in the system's own unit.
import type { FlowVerdict } from '../../checkers/tdma/verify.js';
import type { TdmaRun, Violation, ViolationKind } from '../../simulators/tdma/run.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';
import { PARTS, type TraceEvent } from '../../spec/tdma/trace.js';

export interface VerifiedFlow {
  /** Null if it has no bound, or the flow sends nothing. */
  readonly worstLatency: number | null;
  /** Whether some run has just that latency. Otherwise runs come as near to it as one likes. */
  readonly attained?: boolean;
  /** If a packet may take longer than this, after which it was no longer timed. */
  readonly exceeds?: number;
  readonly limit: number;
  readonly violations: readonly ViolationKind[];
}

export interface ViolationSummary {
  readonly kind: ViolationKind;
  readonly flow: string;
  readonly packet: number;
  readonly sent: number;
  readonly time: number;
  /** Where the packet is, unless it has arrived. */
  readonly router?: string;
}

export function timeOf({ scale }: TdmaSystem, parts: number): number {
  return parts / (PARTS * scale);
}

export function verifiedFlows(
  { flows, scale }: TdmaSystem,
  verdicts: readonly FlowVerdict[],
): Record<string, VerifiedFlow> {
  const entries = verdicts.map(
    ({ worstLatency = Infinity, isAttained, horizon, violations }, flow): [string, VerifiedFlow] => [
      flows[flow].name,
      {
        worstLatency: worstLatency < Infinity ? worstLatency / scale : null,
        attained: isAttained,
        exceeds: horizon && horizon / scale,
        limit: flows[flow].latency / scale,
        violations,
      },
    ],
  );
  return Object.fromEntries(entries);
}

export function violationSummary(
  system: TdmaSystem,
  { kind, time, packet, router }: Violation,
): ViolationSummary {
  return {
    kind,
    flow: system.flows[packet.flow].name,
    packet: packet.number,
    sent: timeOf(system, packet.sent),
    time: timeOf(system, time),
    router: router === undefined ? undefined : system.routers[router],
  };
}

export function traceOf(system: TdmaSystem, { events, until, isWhole }: TdmaRun): TraceEvent[] {
  const trace = events.map((event): TraceEvent => {
    const time = timeOf(system, event.time);
    if (event.kind === 'enter') {
      const { name, states } = system.cores[event.core];
      const wait = event.wait && timeOf(system, event.wait);
      return {
        time,
        event: 'enter',
        core: name,
        state: states[event.state].name,
        action: event.action,
        wait,
      };
    }
    const { name, route } = system.flows[event.packet.flow];
    const packet = { flow: name, packet: event.packet.number };
    if (event.kind === 'move')
      return { time, event: 'move', ...packet, router: system.routers[route[event.hop]] };
    if (event.kind !== 'arrive') return { time, event: event.kind, ...packet };
    return { time, event: 'arrive', ...packet, latency: timeOf(system, event.time - event.packet.sent) };
  });
  return isWhole ? [...trace, { time: timeOf(system, until), event: 'stop' }] : trace;
}

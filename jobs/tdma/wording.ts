// TDMA results in words.
import { shown } from '../../figures/tdma/view.js';
import { count } from '../../spec/words.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';
import type { TraceEvent } from '../../spec/tdma/trace.js';
import { textTable } from '../tables.js';
import type { VerifiedFlow, ViolationSummary } from './summary.js';

const SHOWN_EVENTS = 24;

export const SYSTEM_HOLDS = 'every flow meets its limits, and nothing can deadlock';

export function systemTitle({ routers, flows, hopTime, scale }: TdmaSystem): string {
  return `${count(routers.length, 'router')}, ${count(flows.length, 'flow')}, hop time ${shown(hopTime / scale)}`;
}

export function violationText({ kind, flow, packet, sent, time, router }: ViolationSummary): string {
  const subject = `packet ${packet} of ${flow}`;
  if (kind === 'throughput')
    return `${subject} is due at ${shown(time)}, and an earlier packet still holds its place in ${router}`;
  if (kind === 'deadlock') return `deadlock: ${subject}, sent at ${shown(sent)}, can never leave ${router}`;
  const state = router === undefined ? 'arrives' : `is still in ${router}`;
  return `${subject}, sent at ${shown(sent)}, ${state} after ${shown(time - sent)}, which is past its limit`;
}

export function worstText({ worstLatency, exceeds, violations }: VerifiedFlow): string {
  if (worstLatency !== null) return String(shown(worstLatency));
  if (exceeds !== undefined) return `over ${shown(exceeds)}`;
  return violations.includes('deadlock') ? 'unbounded' : 'no packets';
}

export function flowLines(flows: Readonly<Record<string, VerifiedFlow>>): string[] {
  const rows = Object.entries(flows).map(([name, flow]) => {
    return [
      name,
      flow.violations.length > 0 ? `fails: ${flow.violations.join(', ')}` : 'holds',
      worstText(flow),
      shown(flow.limit),
    ];
  });
  return textTable([['flow', '', 'worst latency', 'limit'], ...rows], 2);
}

function eventText(event: TraceEvent): string {
  if (event.event === 'stop') return 'the trace ends';
  if (event.event === 'enter')
    return `${event.core} enters ${event.state}${event.wait === undefined ? '' : ` and waits ${shown(event.wait)}`}`;
  const packet = `${event.flow} ${event.packet}`;
  if (event.event === 'move') return `${event.router} starts to move ${packet}`;
  if (event.event === 'arrive') return `${packet} arrives after ${shown(event.latency)}`;
  return `${packet} ${{ send: 'is sent', receive: 'is received', overrun: 'is due and cannot enter' }[event.event]}`;
}

export function traceLines(trace: readonly TraceEvent[]): string[] {
  const rows = trace.slice(-SHOWN_EVENTS).map((event) => [shown(event.time), eventText(event)]);
  const earlier = trace.length > SHOWN_EVENTS ? [['…', `${trace.length - SHOWN_EVENTS} earlier events`]] : [];
  return textTable([['time', 'event'], ...earlier, ...rows], 2);
}

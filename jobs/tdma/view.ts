// A TDMA result as a view, and as files.
import { join } from 'node:path';
import type { FlowVerdict } from '../../checkers/tdma/verify.js';
import { PAGE_WIDTH } from '../../figures/page.js';
import { drawGantt } from '../../figures/tdma/gantt.js';
import { TDMA_SECTIONS } from '../../figures/tdma/sections.js';
import {
  shown,
  type FlowView,
  type PacketView,
  type RunView,
  type TdmaView,
} from '../../figures/tdma/view.js';
import type { TdmaRun } from '../../simulators/tdma/run.js';
import type { Packet } from '../../simulators/tdma/simulator.js';
import type { TdmaSystem } from '../../spec/tdma/system.js';
import type { OutputFile } from '../job.js';
import { reportPage } from '../report.js';
import { timeOf, traceOf, verifiedFlows } from './summary.js';
import { systemTitle, worstText } from './wording.js';

/** A chart spans about this many moves' time, and more only to show the whole life of its packet. */
const CHART_MOVES = { usual: 90, most: 1500 };

export type FlowResult = Pick<FlowView, 'worst' | 'worstText' | 'violations'>;

export function systemView(
  system: TdmaSystem,
  results: readonly FlowResult[] | undefined,
  rest: Pick<TdmaView, 'facts' | 'explanation' | 'run' | 'text'>,
): TdmaView {
  const { scale, routers, cores } = system;
  return {
    ...rest,
    title: systemTitle(system),
    routers,
    hopTime: system.hopTime / scale,
    flows: system.flows.map(({ name, from, to, route, latency }, flow) => {
      const result = results?.[flow] ?? { worstText: 'unknown', violations: [] };
      return { name, from: cores[from].name, to: cores[to].name, route, limit: latency / scale, ...result };
    }),
    wheels: system.wheels.map((wheel) => {
      const slots = wheel?.slots.map(({ at, length, flow }) => ({
        at: at / scale,
        length: length / scale,
        flow,
      }));
      return wheel && { period: wheel.period / scale, slots: slots! };
    }),
  };
}

export function verifiedResults(system: TdmaSystem, verdicts: readonly FlowVerdict[]): FlowResult[] {
  const flows = verifiedFlows(system, verdicts);
  return verdicts.map(({ worstLatency, violations }, flow) => {
    return {
      worst: worstLatency && worstLatency / system.scale,
      worstText: worstText(flows[system.flows[flow].name]),
      violations,
    };
  });
}

/** A run around one packet's life up to `time`, or else its beginning. */
export function runView(
  system: TdmaSystem,
  run: TdmaRun,
  caption: string,
  focus?: { packet: Packet; time: number },
): RunView {
  const [usual, most] = [CHART_MOVES.usual, CHART_MOVES.most].map(
    (moves) => (moves * system.hopTime) / system.scale,
  );
  const known = timeOf(system, run.isWhole ? run.until : run.events.at(-1)!.time);
  const isInReach = focus && timeOf(system, focus.time) <= known;
  const to = isInReach ? timeOf(system, focus.time) : Math.min(known, 2 * usual);
  const from = isInReach
    ? Math.max(0, to - most, Math.min(to - usual, timeOf(system, focus.packet.sent)))
    : 0;
  const packets = new Map<Packet, PacketView>();
  for (const event of run.events) {
    const time = timeOf(system, event.time);
    if (time > to) break;
    if (event.kind === 'enter') continue;
    const { kind, packet } = event;
    if (kind === 'send' || kind === 'overrun')
      packets.set(packet, {
        flow: packet.flow,
        number: packet.number,
        sent: time,
        moves: [],
        isLost: kind === 'overrun',
      });
    if (kind === 'move') packets.get(packet)!.moves.push(time);
    if (kind === 'arrive') packets.get(packet)!.arrived = time;
    if ((kind === 'arrive' || kind === 'overrun') && time < from) packets.delete(packet);
  }
  const marked = isInReach ? { flow: focus.packet.flow, number: focus.packet.number } : undefined;
  return { caption, from, to, packets: [...packets.values()], marked };
}

/** The worst case of a flow, or of the one that comes nearest to its limit. */
export function worstCase(
  system: TdmaSystem,
  verdicts: readonly FlowVerdict[],
  wanted?: number,
): { run: TdmaRun; view: RunView } | undefined {
  const strains = verdicts.map(({ worstLatency = -1 }, flow) => worstLatency / system.flows[flow].latency);
  const flow = wanted ?? strains.indexOf(Math.max(...strains));
  const run = verdicts[flow]?.witness();
  if (!run) return undefined;
  const last = run.events.findLast((event) => event.kind === 'arrive' && event.packet.flow === flow);
  const arrival = last?.kind === 'arrive' && verdicts[flow].worstLatency! < Infinity ? last : undefined;
  const focus = arrival ?? run.violations.find(({ packet }) => packet.flow === flow);
  const takes = arrival
    ? `takes ${shown(timeOf(system, arrival.time - arrival.packet.sent))}`
    : 'does not arrive';
  const caption = `the worst case of ${system.flows[flow].name}: packet ${focus?.packet.number} ${takes}`;
  return { run, view: runView(system, run, caption, focus) };
}

export async function resultFiles(
  folder: string,
  system: TdmaSystem,
  view: TdmaView,
  run: TdmaRun | undefined,
  subtitle: string,
): Promise<OutputFile[]> {
  const events = run && traceOf(system, run).map((event) => JSON.stringify(event));
  const texts = {
    'trace.json': events && `{"trace": [\n${events.join(',\n')}\n]}\n`,
    'gantt.svg': view.run && `${drawGantt(view, view.run, PAGE_WIDTH)}\n`,
    'report.html': await reportPage(view.title, TDMA_SECTIONS, view, subtitle),
  };
  return Object.entries(texts).flatMap(([name, text]) => (text ? { path: join(folder, name), text } : []));
}

// A simulation's result in words.
import { STALL_CAUSES } from '../../figures/network/sections.js';
import type { BlockedRow } from '../../figures/network/view.js';
import { count, withCommas } from '../../spec/words.js';
import { topologyName } from '../../spec/network/names.js';
import type { Activity, Network } from '../../spec/network/network.js';
import type { Topology } from '../../spec/network/topology.js';
import type { BlockedSummary, SimulationSummary } from './summary.js';
import { printable, textTable } from '../tables.js';

export const ACTIVITY_NAMES: Readonly<Record<Activity, string>> = {
  bufferWrite: 'buffer writes',
  bufferRead: 'buffer reads',
  crossbar: 'crossbar traversals',
  link: 'link traversals',
  allocation: 'allocator bids',
  routerCycle: 'router cycles',
};

const WAITS: Readonly<Record<BlockedSummary['waitsFor'], string>> = {
  channel: 'a virtual channel',
  credit: 'room in the next buffer',
  'reply-queue': 'room in the queue of replies',
  'faulty-link': 'a working link',
};

export function networkTitle({ topology, routing, router }: Network): string {
  const how = routing.name === 'rules' ? 'its own routing rules' : `${routing.name} routing`;
  return `${topologyName(topology)}, ${how}, ${count(router.vcs, 'VC')} of ${count(router.buffer, 'flit')}`;
}

function pairName(
  { source, destination }: Pick<BlockedSummary, 'source' | 'destination'>,
  topology: Topology,
): string {
  return withNames(`${source} to ${destination}`, topology);
}

export function explanation(
  { deadlock, livelock, saturation }: SimulationSummary,
  { run, topology }: Network,
): string | undefined {
  if (deadlock) return `${count(deadlock.stuckBuffers, 'buffer')} can never drain`;
  if (livelock)
    return `livelock: a packet from ${pairName(livelock, topology)} is still circling after ${count(livelock.hops, 'hop')}`;
  const causes = {
    latency: `the mean latency passed ${withCommas(run.latencyLimit)} cycles`,
    backlog: "a source's queue keeps growing",
    unsettled: 'the figures did not settle within max_samples',
    undelivered: 'some measured packets never arrive',
  };
  return saturation && `${causes[saturation]}, though no packets wait for each other in a cycle`;
}

export function blockedRow(blocked: BlockedSummary, topology: Topology): BlockedRow {
  const { packet, class: kind, link, vc, waitsFor } = blocked;
  return {
    packet: `${packet}, ${kind === 'packet' ? '' : `a ${kind} `}from ${pairName(blocked, topology)}`,
    holds: `${withNames(link, topology)}${vc === null ? '' : ` VC ${vc}`}`,
    waitsFor: WAITS[waitsFor],
  };
}

/** Puts a custom graph's own names in place of `i,0`. */
export function withNames(text: string, { names }: Topology): string {
  return names ? text.replace(/\b(\d+),0\b/g, (_, node: string) => printable(names[Number(node)])) : text;
}

export function simulationText(summary: SimulationSummary, network: Network, title: string): string {
  const why = explanation(summary, network);
  const heading = [title, `${summary.status}${why ? `: ${why}` : ''}`];
  const { deadlock } = summary;
  const parts = deadlock
    ? [heading, deadlockLines(deadlock.cycle, network.topology), figureLines(summary)]
    : [heading, figureLines(summary), ...listLines(summary, network.topology)];
  return parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

export function deadlockLines(cycle: readonly BlockedSummary[], topology: Topology): string[] {
  const rows = cycle
    .map((blocked) => blockedRow(blocked, topology))
    .map((row) => [row.packet, row.holds, row.waitsFor]);
  const title =
    cycle[0].waitsFor === 'faulty-link'
      ? 'No working link is offered to this packet:'
      : 'Each packet waits for the next, and the last for the first:';
  return [title, ...textTable([['packet', 'is in', 'waits for'], ...rows], 3)];
}

function figureLines(summary: SimulationSummary): string[] {
  const { latency, latencyMargin, percentiles, offered, packets, classes, energy } = summary;
  const rows: string[][] = [];
  if (latency !== null) {
    const margin = latencyMargin === null ? '' : ` ± ${latencyMargin.toFixed(2)} (95%)`;
    rows.push([
      'latency',
      `${latency.toFixed(2)}${margin} cycles; ${summary.networkLatency!.toFixed(2)} in the network, over ${summary.hops!.toFixed(2)} routers`,
    ]);
    rows.push([
      '',
      Object.entries(percentiles!)
        .map((entry) => entry.join(' '))
        .join(', '),
    ]);
    const byClass = classes
      .filter((each) => each.latency !== null)
      .map((each) => `${each.name} ${each.latency!.toFixed(2)}`);
    if (classes.length > 1) rows.push(['', byClass.join(', ')]);
  }
  rows.push([
    'accepted',
    `${summary.accepted.toFixed(4)} flits/node/cycle${offered === null ? '' : ` of ${offered.toFixed(4)} offered`}`,
  ]);
  const fates = Object.entries(packets).filter(([fate, number]) => number > 0 || fate === 'delivered');
  rows.push(['packets', fates.map(([fate, number]) => `${withCommas(number)} ${fate}`).join(', ')]);
  rows.push([
    'cycles',
    `${withCommas(summary.cycles)}, of which ${withCommas(summary.measuredCycles)} measured`,
  ]);
  if (energy)
    rows.push([
      'energy',
      `${energy.perFlit.toFixed(2)} pJ per flit, ${energy.perCycle.toFixed(2)} pJ per cycle`,
    ]);
  return textTable(rows, 2);
}

function listLines({ links, stalls, flows }: SimulationSummary, topology: Topology): string[][] {
  const causes = Object.keys(STALL_CAUSES) as (keyof typeof STALL_CAUSES)[];
  const tables = [
    [
      ['busiest', 'flits/cycle', 'buffers used'],
      ...links.map(({ link, load, buffer }) => [
        withNames(link, topology),
        load.toFixed(3),
        `${(100 * buffer).toFixed(1)}%`,
      ]),
    ],
    [
      ['cycles waiting for', ...Object.values(STALL_CAUSES)],
      ...stalls.worst.map((output) => [
        withNames(output.link, topology),
        ...causes.map((cause) => output.stalls[cause]),
      ]),
    ],
    [
      ['slowest flows', 'packets', 'latency', 'longest'],
      ...flows.map((flow) => [
        pairName(flow, topology),
        flow.packets,
        flow.latency.toFixed(1),
        flow.maxLatency,
      ]),
    ],
  ];
  return tables.filter((rows) => rows.length > 1).map((rows) => textTable(rows));
}

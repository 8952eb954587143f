// A repair in words, for the terminal and for the figures.
import { fails, type Outcome } from '../../../checkers/routing/verify.js';
import type { RemedyView, RepairView, Table } from '../../../figures/network/proof-view.js';
import { count } from '../../../spec/words.js';
import { linkName, nodeName, portName } from '../../../spec/network/names.js';
import type { Topology } from '../../../spec/network/topology.js';
import type { Turn } from '../../../synth/routing/turn-graph.js';
import { quoted } from '../../project/call.js';
import { verdictLine } from '../../wording.js';
import { paragraphs, shortList, tableLines } from '../verify/wording.js';
import { withNames } from '../wording.js';
import type { Cost } from './costs.js';
import type { Premises } from './premises.js';
import type { Remedy } from './remedies.js';

const LISTED = { turns: 6, nodes: 8 };
const ROUTINGS = { 'without-faults': 'present, without faults', present: 'present', table: 'new table' };

export function diagnosis(outcome: Outcome): string {
  const { unroutable, livelock, deadlock, doubt } = outcome;
  if (!fails(outcome))
    return doubt
      ? 'The present routing is neither proved nor refuted.'
      : 'The present routing holds already.';
  const troubles = [
    unroutable && `${count(unroutable.pairs, 'pair')} can get stuck`,
    livelock && `${count(livelock.pairs, 'pair')} can circle for ever`,
    deadlock && 'packets can deadlock',
  ];
  return `Under the present routing ${troubles.filter(Boolean).join(', and ')}.`;
}

export function reason({ survivor: { nodes, topology }, cutOff }: Premises): string {
  const pairs = count(nodes.length * (nodes.length - 1), 'pair');
  if (cutOff.length === 0) return `the new table delivers all ${pairs}, with no deadlock or livelock`;
  const names = cutOff.map((node) => withNames(nodeName(topology, node), topology));
  return `the network is cut apart, so no table can serve ${shortList(names, LISTED.nodes, ' and ')}; the new one is proved for the other ${count(nodes.length, 'node')}`;
}

export function costTable(costs: readonly Cost[]): Table {
  const isSimulated = costs.some((cost) => cost.saturation !== undefined);
  const rounded = (value: number): number => Number(value.toFixed(3));
  const rows = costs.map(({ routing, meanHops, longestHops, stretch, bound, saturation }) => [
    ROUTINGS[routing],
    ...[meanHops, longestHops, stretch, bound].map(rounded),
    ...(isSimulated ? [typeof saturation === 'number' ? rounded(saturation) : 'never'] : []),
  ]);
  const headings = ['Routing', 'Mean hops', 'Longest', 'Stretch', 'Link bound'];
  return { headings: isSimulated ? [...headings, 'Saturates at'] : headings, rows, textColumns: 1 };
}

/** On a grid, many turns are told by their directions. */
function turnsInWords(turns: readonly Turn[], topology: Topology): string {
  const name = (link: number): string => withNames(linkName(topology, link), topology);
  if (turns.length <= LISTED.turns || topology.kind === 'custom')
    return shortList(
      turns.map(([from, to]) => `${name(from)} into ${name(to)}`),
      LISTED.turns,
      '; ',
    );
  const places = new Map<string, number>();
  for (const turn of turns) {
    const [from, to] = turn.map((link) => portName(topology, topology.links[link].fromPort));
    const kind = from === to ? `straight on ${to}` : `${from} into ${to}`;
    places.set(kind, (places.get(kind) ?? 0) + 1);
  }
  return [...places].map(([kind, routers]) => `${kind} at ${count(routers, 'router')}`).join('; ');
}

export function remedyView({ kind, text, overrides, turns, network }: Remedy): RemedyView {
  const where = turns?.length ? { turns, turnsInWords: turnsInWords(turns, network.topology) } : {};
  return { kind, text, overrides: overrides.map(quoted).join(' '), ...where };
}

export function repairText(view: RepairView, isWritten: boolean): string {
  const lines = ({ text, turnsInWords: where, overrides }: RemedyView): string[] => [
    text,
    ...(where ? [`  turns: ${where}`] : []),
    `  use:   ${overrides}`,
  ];
  return paragraphs([
    [view.title, verdictLine(view.verdict, view.reason)],
    [view.diagnosis, ...lines(view.table)],
    tableLines(view.costs),
    view.remedies.length > 0 ? ['Each of these keeps more of the present routing, and is proved too.'] : [],
    ...view.remedies.map(lines),
    isWritten ? [] : ['-o DIR writes the tables.'],
  ]);
}

// A campaign in words and figures.
import type { PropertyView, Story } from '../../../figures/check/view.js';
import type { ModelView, TraceView } from '../../../figures/network/model.js';
import {
  FORMULA_FILES,
  writeLoadedFormulas,
  writeLoneFormulas,
} from '../../../spec/network/model/write-formulas.js';
import { MODEL_FILE, writeModel } from '../../../spec/network/model/write-model.js';
import { linkName } from '../../../spec/network/names.js';
import type { Topology } from '../../../spec/network/topology.js';
import { capitalised, count, withCommas } from '../../../spec/words.js';
import { listed } from '../../check/wording.js';
import { printableLines } from '../../tables.js';
import { verdictLine } from '../../wording.js';
import { topologyView } from '../topology-view.js';
import { KEYS, type Campaign, type Example } from './campaign.js';
import { PROPERTIES, worst, type Property } from './case.js';
import type { ModelSummary, PropertySummary } from './summary.js';
import { processNames } from './witness.js';

const SHOWN_DROPS = 12;

/** If it holds, and if it fails. */
const MEANINGS: Record<Property, readonly [string, string]> = {
  deadlock: ['No traffic leaves a packet stuck', 'Packets can be stuck for ever'],
  livelock: ['No packet circles for ever', 'A packet can circle for ever'],
  unroutable: ['Every packet has a route', 'A packet can be left without a route'],
  drops: ['No packet is ever dropped', 'A packet that should wait can be dropped'],
  delivery: ['A packet that is not dropped arrives', 'A packet may never arrive'],
};

const linkList = (topology: Topology, links: readonly number[]): string =>
  links.map((link) => linkName(topology, link)).join(' ');

function circumstances({ result: { architecture } }: Example): string {
  const { topology, faulty } = architecture;
  return faulty.length === 0 ? 'without faults' : `with ${linkList(topology, faulty)} faulty`;
}

export function viewOf(campaign: Campaign, summary: ModelSummary, topology: Topology): ModelView {
  const { records, examples, shown } = campaign;
  const { packets, assumptions } = summary;
  const architecture = shown?.result.architecture;
  const names = architecture ? processNames(architecture) : [];
  return {
    facts: {
      Cases: summary.cases,
      Packets: packets,
      Processes: names.length,
      'Livelock runs': summary.runs,
      ...(summary.minimised > 0 && { 'Largest graph': summary.largest }),
    },
    properties: summary.properties.map((property, i) => propertyView(property, KEYS[i], summary)),
    assumptions,
    cases: records.map(({ faults, verdicts, entries, method = '', largest }) => ({
      faults: linkList(topology, faults) || 'none added',
      verdict: worst(Object.values(verdicts)),
      exceptions: KEYS.flatMap((key) =>
        verdicts[key] === 'holds' ? [] : `${PROPERTIES[key]}: ${verdicts[key]}`,
      ),
      drops: entries.drops?.events ?? [],
      method,
      largest,
    })),
    traces: KEYS.flatMap((key) => (examples[key] && traceView(examples[key], key)) ?? []),
    stages: (shown?.result.steps ?? []).map(({ members, generated, minimised }) => ({
      name: members.length > 3 ? `${members.length} processes` : members.map((own) => names[own]).join(', '),
      before: generated,
      after: minimised,
    })),
    stagesOf: shown ? circumstances(shown) : '',
    texts: architecture && {
      model: writeModel(architecture, packets),
      loaded: writeLoadedFormulas(architecture, packets),
      lone: writeLoneFormulas(packets),
    },
  };
}

function propertyView(property: PropertySummary, key: Property, summary: ModelSummary): PropertyView {
  const { name, verdict, fails, unknown, reason } = property;
  const { drops, cases, possibleCases } = summary;
  const isCampaign = possibleCases !== 1;
  const share = (some: number): string => (isCampaign ? ` in ${some} of ${count(cases, 'case')}` : '');
  const meaning =
    key === 'drops' && drops.length > 0 ? `Packets can be dropped${share(drops.length)}` : MEANINGS[key][0];
  const sentences = [
    verdict === 'holds' && meaning,
    fails > 0 && MEANINGS[key][1] + share(fails),
    isCampaign && unknown > 0 && `It is unknown${share(unknown)}`,
    reason && capitalised(reason),
  ];
  const detail = sentences.flatMap((sentence) => (sentence ? `${sentence}.` : [])).join(' ');
  return { name, verdict, detail, states: 0 };
}

function traceView(example: Example, key: Property): TraceView | undefined {
  const { architecture, findings, drops } = example.result;
  const { verdict, witness: own } = findings[key];
  const witness = own ?? (key === 'drops' ? drops.at(0) : undefined);
  if (!witness) return undefined;
  const { trace, loop, links, held, circled, lostAt } = witness;
  const kind = verdict === 'fails' ? 'Counterexample' : 'With abstract packets';
  const events = count(loop ?? trace.length, 'event');
  const shape = loop === undefined ? events : `${events}, then a loop of ${trace.length - loop}`;
  return {
    title: own ? `${kind}: ${PROPERTIES[key]}` : 'Example: an expected drop',
    detail: `${shape}, ${circumstances(example)}.`,
    topology: topologyView(architecture.topology, new Set(architecture.faulty)),
    crossed: links,
    culprits: [...held, ...circled],
    lostAt,
    story: witness.story(),
  };
}

function storyLines({ lanes, events, loop, waiting }: Story): string[] {
  const width = events.reduce((most, { text }) => Math.max(most, text.length), 0);
  const lines = events.flatMap(({ text, parts }, i) => {
    const line = `${String(i + 1).padStart(4)}  ${text.padEnd(width)}  ${parts.map(({ lane }) => lanes[lane]).join(' → ')}`;
    return i === loop ? ['  Then for ever:', line] : [line];
  });
  const stuck = (waiting ?? []).flatMap(({ text }, lane) => `      ${lanes[lane]} ${text}`);
  return [...listed(lines), ...(waiting ? ['  Then nothing can happen:', ...listed(stuck)] : [])];
}

export function textOf(
  title: string,
  { shown }: Campaign,
  summary: ModelSummary,
  view: ModelView,
  folder?: string,
): string {
  const { drops, runs, minimised, largest, cases, possibleCases, limit } = summary;
  const dropLines = drops.map(
    ({ faults, events }) => `  ${faults.join(' ')}${faults.length > 0 ? ':  ' : ''}${events!.join(', ')}`,
  );
  const paired = view.cases.filter(({ method }) => method === 'pairwise').length;
  const methods = [
    minimised > 0 &&
      `by minimisation in ${count(minimised, 'case')} (the largest graph had ${count(largest, 'state')})`,
    paired > 0 && `by pairs of processes in ${count(paired, 'case')}`,
  ].filter(Boolean);
  const paragraphs = [
    [
      `${title}, as processes with ${summary.packets} packets`,
      ...(limit
        ? [`Stopped after ${withCommas(cases)} of ${withCommas(possibleCases)} cases: ${limit}.`]
        : []),
    ],
    view.properties.map(({ verdict, name, detail }) => verdictLine(verdict, `${name}. ${detail}`)),
    drops.length === 0
      ? []
      : [
          'Drops, by node, input and packet:',
          ...dropLines.slice(0, SHOWN_DROPS),
          ...(drops.length > SHOWN_DROPS
            ? [`  … ${drops.length - SHOWN_DROPS} more, which --json lists`]
            : []),
        ],
    ...view.traces
      .filter((trace) => !trace.title.startsWith('Example'))
      .map((trace) => [`${trace.title}. ${trace.detail}`, ...storyLines(trace.story)]),
    [
      ...(methods.length > 0 ? [`Deadlock was decided ${methods.join(', and ')}.`] : []),
      `Livelock was sought in ${count(runs, 'run')} of one packet.`,
      ...summary.assumptions,
      ...(folder !== undefined && shown
        ? [
            `${MODEL_FILE}, ${FORMULA_FILES.loaded} and ${FORMULA_FILES.lone} are of the network ${circumstances(shown)}.`,
          ]
        : []),
    ],
  ];
  return paragraphs.flatMap((lines) => (lines.length > 0 ? printableLines(lines) : [])).join('\n\n');
}

// The parts of a verification's result, for reports and the window.
import { count } from '../../spec/words.js';
import { caption, code, facts, figure, listTable, table } from '../html.js';
import { el, fragment, type Content, type Markup } from '../markup.js';
import { COLOURS } from '../palette.js';
import type { Section } from '../section.js';
import type { ProofView, Story, Table } from './proof-view.js';
import { sentence } from './sections.js';
import { drawStory, failedRouter, idleLink, STORY_NAMES } from './story.js';
import { drawHeatMap, drawTopology, type TopologyStyle } from './topology.js';

export function drawTable({ headings, rows }: Table, noun = 'row'): Content {
  return rows.length > 0 && listTable(noun, headings, rows, (row) => row);
}

function dense(length: number, values: readonly (readonly [number, number])[]): number[] {
  const all = Array<number>(length).fill(0);
  for (const [index, value] of values) all[index] += value;
  return all;
}

export function drawCriticality({ topology, criticality }: ProofView, pageWidth: number): Promise<Markup> {
  const { unit, links, routers } = criticality!;
  const heat = {
    unit,
    links: dense(topology.links.length, links),
    nodes: dense(topology.names.length, routers),
    nodesAre: 'if it fails',
  };
  return drawHeatMap(topology, heat, pageWidth);
}

async function drawVerdict(view: ProofView, pageWidth: number): Promise<Markup> {
  const { verdict, title, topology, findings, shares, notes, affected, cases, criticality } = view;
  const story = view.stories.find(({ kind }) => kind !== 'drops');
  const headline = {
    verdict,
    ...(shares && { cases, failing: affected.failing.cases }),
    ...(!shares && affected.failing.pairs > 0 && { 'pairs lost': affected.failing.pairs }),
  };
  const plain: TopologyStyle = {
    description: 'The topology',
    breakable: true,
    link: (link) =>
      topology.links[link].faulty ? idleLink(topology, link) : { colour: COLOURS.green, weight: 0.15 },
    node: (node) => failedRouter(view.failedRouters, node),
  };
  const picture = shares
    ? [figure(await drawCriticality(view, pageWidth)), caption(criticality!.caption)]
    : story
      ? [
          figure(await drawStory(topology, story, story.steps.length - 1, pageWidth, true)),
          caption(story.summary),
        ]
      : figure(await drawTopology(topology, plain, pageWidth));
  const rows = findings?.map(({ property, verdict: word, detail }) => [
    property,
    el('strong', {}, word),
    detail,
  ]);
  return fragment(
    facts(headline),
    caption(sentence(title), shares && sentence(`${verdict}: ${view.reason}`)),
    picture,
    rows ? figure(table(['Property', 'Verdict', 'Why'], rows)) : drawTable(shares!),
    notes.map((note) => caption(note)),
  );
}

/** What a deadlock's picture cannot show. */
function drawStoryTables({ blocked, script }: Story): Content {
  return [
    blocked && [
      caption('Each packet waits for the one in the next row, and the last for the first.'),
      listTable('buffer', ['Packet', 'Is in', 'Waits for'], blocked, (row) => [
        row.packet,
        code(row.holds),
        row.waitsFor,
      ]),
    ],
    script && [el('h3', {}, 'From reset'), drawTable(script, 'event')],
  ];
}

export const NO_WITNESS = 'No way for a packet to go wrong was found, so there is no witness.';

/** One step, for the window's player. A campaign's witness has faults of its own, so its links take no clicks. */
export async function drawWitness(
  { topology, shares }: ProofView,
  story: Story,
  step: number,
  pageWidth: number,
): Promise<Markup> {
  return fragment(
    figure(await drawStory(topology, story, step, pageWidth, !shares)),
    caption(story.summary),
    drawStoryTables(story),
  );
}

async function drawWitnesses({ topology, stories }: ProofView, pageWidth: number): Promise<Markup> {
  if (stories.length === 0) return caption(NO_WITNESS);
  const parts = stories.map(async (story) => [
    el('h3', {}, STORY_NAMES[story.kind]),
    caption(story.summary),
    figure(await drawStory(topology, story, story.steps.length - 1, pageWidth)),
    drawStoryTables(story),
    el(
      'details',
      {},
      el('summary', {}, count(story.steps.length, 'step')),
      el(
        'ol',
        {},
        story.steps.map(({ text }) => el('li', {}, text)),
      ),
    ),
  ]);
  return fragment(await Promise.all(parts));
}

async function drawCritical(view: ProofView, pageWidth: number): Promise<Markup> {
  const { criticality } = view;
  if (!criticality)
    return caption('For this network the map is made only by a campaign: set ', code('--faults'), ' to 1.');
  const isHarmless = criticality.links.length + criticality.routers.length === 0;
  return fragment(
    caption(criticality.caption, isHarmless && ' None does any harm.'),
    figure(await drawCriticality(view, pageWidth)),
    criticality.tables.map((each) => drawTable(each)),
  );
}

async function drawDrops({ topology, drops, dropLinks }: ProofView, pageWidth: number): Promise<Markup> {
  if (dropLinks.length === 0) return caption('No packet can be dropped.');
  const links = dense(
    topology.links.length,
    dropLinks.map(({ link, cases }) => [link, cases]),
  );
  return fragment(
    caption(
      'A packet that would turn into one of these links is dropped if the link is busy, since waiting could close a cycle.',
    ),
    figure(await drawHeatMap(topology, { unit: 'turns that drop, over all cases', links }, pageWidth)),
    drawTable(drops, 'turn'),
  );
}

function drawCases({ caseRows, shares, affected }: ProofView): Markup {
  if (!shares)
    return caption(
      'This is one case. ',
      code('--faults'),
      ' and ',
      code('--routers'),
      ' check every set of further faults.',
    );
  if (caseRows.length === 0) return caption('No case fails.');
  return fragment(
    caseRows.length < affected.failing.cases &&
      caption(`The first ${count(caseRows.length, 'case')}; cases.csv has them all.`),
    listTable(
      'case',
      ['Faulty', 'Outcome', 'Pairs lost'],
      caseRows,
      ({ name, outcome, lostPairs }) => [code(name), outcome, lostPairs],
      (_, index) => ({ 'data-case': index }),
    ),
  );
}

export const PROOF_SECTIONS: readonly Section<ProofView>[] = [
  { title: 'Verdict', draw: drawVerdict },
  { title: 'Witness', draw: drawWitnesses },
  { title: 'Critical links', draw: drawCritical },
  { title: 'Drops', draw: drawDrops },
  { title: 'Cases', draw: drawCases },
];

/** Those that have something to show. */
export function reportedSections({
  stories,
  criticality,
  dropLinks,
  caseRows,
}: ProofView): Section<ProofView>[] {
  const shown = [true, stories.length, criticality, dropLinks.length, caseRows.length];
  return PROOF_SECTIONS.filter((_, index) => shown[index]);
}

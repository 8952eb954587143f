// The parts of a verification's and a repair's results, for reports and the window.
import { amount, caption, code, facts, figure, listTable, table } from '../html.js';
import { el, fragment, type Content, type Markup } from '../markup.js';
import { COLOURS } from '../palette.js';
import type { Section } from '../section.js';
import { arrow, type Point } from '../svg.js';
import type { Placement } from './placement.js';
import type { ProofView, RemedyView, RepairView, Story, Table } from './proof-view.js';
import { sentence } from './sections.js';
import { drawStory, failedRouter, idleLink, STORY_NAMES } from './story.js';
import { drawHeatMap, drawTopology, linkName, type TopologyStyle } from './topology.js';
import type { TopologyView } from './view.js';

function drawTable({ headings, rows }: Table, noun = 'row'): Content {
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
export function drawStoryTables({ blocked, script }: Story): Content {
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

async function drawWitnesses({ topology, stories }: ProofView, pageWidth: number): Promise<Markup> {
  if (stories.length === 0) return caption('Nothing can go wrong, so there is no witness.');
  const parts = stories.map(async (story) => [
    el('h3', {}, STORY_NAMES[story.kind]),
    caption(story.summary),
    figure(await drawStory(topology, story, story.steps.length - 1, pageWidth)),
    drawStoryTables(story),
    el(
      'details',
      {},
      el('summary', {}, amount(story.steps.length, 'step')),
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
      caption(`The first ${amount(caseRows.length, 'case')}; cases.csv has them all.`),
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

/** A bent arrow from the end of one link to the start of the next. */
function drawTurn([from, to]: readonly [number, number], { strokes }: Placement): Content {
  const part = ([start, end]: readonly [Point, Point], share: number): Point => ({
    x: start.x + share * (end.x - start.x),
    y: start.y + share * (end.y - start.y),
  });
  const [before, after] = [strokes[from].at(-1)!, strokes[to][0]];
  return arrow([part(before, 0.62), part(before, 1), part(after, 0), part(after, 0.4)], COLOURS.vermilion, {
    'stroke-width': 2,
    'stroke-linejoin': 'round',
  });
}

async function drawRemedy(
  { text, overrides, turns }: RemedyView,
  topology: TopologyView,
  pageWidth: number,
): Promise<Content> {
  const words = [el('p', {}, text), el('p', {}, code(overrides))];
  if (!turns) return words;
  const style: TopologyStyle = {
    description: 'The turns to forbid',
    link: (link) => idleLink(topology, link),
    overlay: (placement) => turns.map((turn) => drawTurn(turn, placement)),
  };
  const list = listTable('turn', ['After', 'Do not take'], turns, (turn) =>
    turn.map((link) => code(linkName(topology, link))),
  );
  return [
    words,
    figure(await drawTopology(topology, style, pageWidth)),
    el('details', {}, el('summary', {}, amount(turns.length, 'turn')), list),
  ];
}

export const REPAIR_SECTIONS: readonly Section<RepairView>[] = [
  {
    title: 'New table',
    draw: async ({ title, diagnosis, topology, table: remedy, costs, loads }, pageWidth) =>
      fragment(
        caption(sentence(title), diagnosis),
        await drawRemedy(remedy, topology, pageWidth),
        drawTable(costs),
        figure(await drawHeatMap(topology, { unit: 'flits per cycle', links: loads }, pageWidth)),
        caption("The table's load on each link if every node sent one flit per cycle, spread evenly."),
      ),
  },
  {
    title: 'Other remedies',
    async draw({ remedies, topology }, pageWidth) {
      if (remedies.length === 0)
        return caption('No smaller change is needed, or none was found that is proved to work.');
      const parts = await Promise.all(remedies.map((remedy) => drawRemedy(remedy, topology, pageWidth)));
      return fragment(
        caption('Each of these keeps more of the present routing, and is proved by itself.'),
        parts,
      );
    },
  },
];

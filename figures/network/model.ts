// The views of `weft noc model`.
import { CHECK_SECTIONS, LTS_SECTIONS } from '../check/sections.js';
import { drawSequence, MAX_EVENTS } from '../check/sequence.js';
import type { CheckView, LtsView, PropertyView, Story } from '../check/view.js';
import { caption, code, facts, figure, listTable } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { COLOURS } from '../palette.js';
import type { Section } from '../section.js';
import { drawTopology, type LinkStyle, type TopologyStyle } from './topology.js';
import type { TopologyView } from './view.js';

export interface TraceView {
  readonly title: string;
  readonly detail: string;
  /** With the faults of its case. */
  readonly topology: TopologyView;
  /** The links that packets cross, and those on which they are stuck or circle. */
  readonly crossed: readonly number[];
  readonly culprits: readonly number[];
  /** The node that gives a packet up. */
  readonly lostAt?: number;
  readonly story: Story;
}

export interface CaseRow {
  readonly faults: string;
  readonly verdict: PropertyView['verdict'];
  /** The properties that do not hold. */
  readonly exceptions: readonly string[];
  readonly drops: readonly string[];
  readonly method: string;
  readonly largest: number;
}

export interface ModelView extends CheckView {
  readonly facts: Readonly<Record<string, number | string>>;
  readonly cases: readonly CaseRow[];
  readonly traces: readonly TraceView[];
  /** Of the case whose model is shown, which `stagesOf` names. */
  readonly stages: LtsView['stages'];
  readonly stagesOf: string;
  readonly texts: { readonly model: string; readonly loaded: string; readonly lone: string } | undefined;
}

const MAP_WIDTH = 420;
const SIGNS = { holds: '✓ holds', fails: '✗ fails', unknown: '? unknown' } as const;
const [PROPERTIES] = CHECK_SECTIONS;
const [, REDUCTION] = LTS_SECTIONS;

async function drawTrace(trace: TraceView, index: number, pageWidth: number): Promise<Markup> {
  const { title, detail, topology, crossed, culprits, lostAt, story } = trace;
  const link = (own: number): LinkStyle => {
    if (topology.links[own].faulty) return { colour: COLOURS.grey, weight: 0, dashed: true, note: 'faulty' };
    if (culprits.includes(own)) return { colour: COLOURS.vermilion, weight: 0.8 };
    return crossed.includes(own)
      ? { colour: COLOURS.blue, weight: 0.8 }
      : { colour: `${COLOURS.grey}55`, weight: 0 };
  };
  const node: TopologyStyle['node'] = (own) =>
    own === lostAt ? { colour: COLOURS.vermilion, note: 'gives the packet up' } : undefined;
  const description = 'The links of the trace';
  return fragment(
    el('h3', {}, title),
    caption(detail, story.events.length > MAX_EVENTS && ` The last ${MAX_EVENTS} events are shown.`),
    figure(await drawTopology(topology, { description, link, node }, Math.min(pageWidth, MAP_WIDTH))),
    figure(drawSequence(story, index)),
  );
}

export const MODEL_SECTIONS: readonly Section<ModelView>[] = [
  {
    title: PROPERTIES.title,
    draw: async (view, width) => fragment(facts(view.facts), await PROPERTIES.draw(view, width)),
  },
  {
    title: 'Traces',
    draw: async ({ traces }, width) =>
      traces.length === 0
        ? caption('No property has a trace to show.')
        : fragment(
            caption(
              'Packets cross the blue links. Red is where they are stuck, circle or are lost, and × is faulty.',
            ),
            await Promise.all(traces.map((trace, index) => drawTrace(trace, index, width))),
          ),
  },
  {
    title: 'Cases',
    draw: ({ cases }) =>
      listTable(
        'case',
        ['Faults', 'Verdict', 'Properties', 'Deadlock method', 'Largest graph'],
        cases,
        (row) => [
          row.faults,
          SIGNS[row.verdict],
          row.exceptions.length > 0 ? row.exceptions.map((text) => el('div', {}, text)) : 'all hold',
          row.method,
          row.largest,
        ],
      ),
  },
  {
    title: 'Drops',
    draw({ cases }) {
      const drops = cases.flatMap(({ faults, drops }) => drops.map((label) => ({ faults, label })));
      if (drops.length === 0) return caption('No drop was found.');
      return fragment(
        caption('Each event names the node, the input that the packet came in by, and the packet.'),
        listTable('drop', ['Faults', 'Event'], drops, ({ faults, label }) => [faults, code(label)]),
      );
    },
  },
  {
    title: REDUCTION.title,
    draw: async ({ stages, stagesOf }, width) =>
      fragment(
        stages.length > 0 &&
          caption(`The search for a deadlock ${stagesOf}, with every event but exit hidden.`),
        await REDUCTION.draw({ stages, graph: { states: 0, transitions: 0 } }, width),
      ),
  },
];

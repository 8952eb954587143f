// The views of `weft check`, `weft lts` and `weft compare`.
import { count } from '../../spec/words.js';
import { drawTraceWaveform } from '../circuit/waveform.js';
import { caption, code, facts, figure, listTable, table } from '../html.js';
import { el, fragment, type Markup } from '../markup.js';
import { instanceTable, timelineFigures } from '../modular/sections.js';
import { COLOURS, tinted } from '../palette.js';
import type { Section } from '../section.js';
import { label, rect, svg } from '../svg.js';
import { drawGraph } from './graph.js';
import { drawSequence, MAX_EVENTS } from './sequence.js';
import type { CheckView, CompareView, GraphView, LtsView, PropertyView, Story } from './view.js';

const BADGES = {
  holds: ['✓', COLOURS.green],
  fails: ['✗', COLOURS.vermilion],
  unknown: ['?', COLOURS.orange],
} as const;

export function badge(verdict: PropertyView['verdict']): Markup {
  const [sign, colour] = BADGES[verdict];
  const box = rect({ x: 1, y: 1, width: 84, height: 20 }, { ...tinted(colour), rx: 10 });
  return svg(
    { width: 86, height: 22 },
    verdict,
    box,
    label({ x: 43, y: 11 }, `${sign} ${verdict}`, 'middle'),
  );
}

const sizeText = ({ states, transitions }: GraphView): string =>
  `${count(states, 'state')}${transitions === undefined ? '' : ` and ${count(transitions, 'transition')}`}`;

async function graphFigure(graph: GraphView | undefined): Promise<Markup> {
  if (!graph?.edges)
    return caption(
      graph
        ? `With ${sizeText(graph)}, the graph is too large to draw. Minimising or hiding may help.`
        : 'The graph is too large to draw, or the check did not build it. The lts command draws one that is small.',
    );
  return fragment(
    caption(
      `${sizeText(graph)}. State 0 is the initial one, square states have no way out, and dashed arrows are internal.`,
    ),
    figure(await drawGraph(graph)),
  );
}

export const traceTitle = ({ verdict, name }: PropertyView): string =>
  `${verdict === 'holds' ? 'Example' : 'Counterexample'}: ${name}`;

function storyFigure(story: Story, index: number): Markup {
  const cut =
    story.events.length > MAX_EVENTS &&
    ` The last ${MAX_EVENTS} of ${count(story.events.length, 'event')} are shown.`;
  return fragment(
    caption(
      story.events.some(({ hidden }) => hidden) && 'Purple dots and dashed arrows are hidden events.',
      cut,
    ),
    figure(drawSequence(story, index)),
  );
}

async function traces({ properties }: CheckView, pageWidth: number): Promise<Markup> {
  const charts: Markup[] = [];
  for (const [index, property] of properties.entries()) {
    const { name, story, waveform, timelines } = property;
    if (timelines) charts.push(timelineFigures(name, timelines, pageWidth));
    const told = story && (story.events.length > 0 || story.waiting) && storyFigure(story, index);
    if (told || waveform)
      charts.push(
        fragment(el('h3', {}, traceTitle(property)), told, waveform && (await drawTraceWaveform(waveform))),
      );
  }
  return charts.length > 0 ? fragment(charts) : caption('No property has a trace to show.');
}

export const CHECK_SECTIONS: readonly Section<CheckView>[] = [
  {
    title: 'Properties',
    draw: ({ properties, assumptions }) =>
      fragment(
        figure(
          table(
            ['Verdict', 'Property', 'Result'],
            properties.map(({ verdict, name, detail }) => [badge(verdict), name, detail]),
          ),
        ),
        properties.map(({ name, instances }) => instanceTable(name, instances)),
        assumptions.map((assumption) => caption(assumption)),
        properties.map(
          ({ name, equations }) =>
            equations && [el('h3', {}, `Equations: ${name}`), figure(el('pre', {}, equations.join('\n')))],
        ),
      ),
  },
  { title: 'Traces', draw: traces },
  { title: 'Graph', draw: ({ graph }) => graphFigure(graph) },
];

export const LTS_SECTIONS: readonly Section<LtsView>[] = [
  {
    title: 'Graph',
    draw: async ({ graph }) =>
      fragment(
        facts({ States: graph.states, Transitions: graph.transitions ?? 'not counted' }),
        await graphFigure(graph),
      ),
  },
  {
    title: 'Reduction',
    draw: ({ stages }) =>
      stages.length === 0
        ? caption('Nothing was minimised.')
        : listTable(
            'graph',
            ['Processes', 'States', 'Transitions', 'Minimal states', 'Minimal transitions'],
            stages,
            ({ name, before, after }) => [
              name,
              before.states,
              before.transitions ?? 'not counted',
              after.states,
              after.transitions!,
            ],
          ),
  },
];

export const COMPARE_SECTIONS: readonly Section<CompareView>[] = [
  {
    title: 'Verdict',
    draw: ({ verdict, explanation, trace, formula, remarks = [] }) =>
      fragment(
        el('p', {}, badge(verdict)),
        el('p', {}, explanation),
        trace
          ? listTable('event', ['Step', 'Event'], [...trace.entries()], ([i, event]) => [i + 1, code(event)])
          : formula && el('p', {}, code(formula)),
        remarks.map((remark) => el('p', {}, remark)),
      ),
  },
  {
    title: 'Minimal graphs',
    draw: async ({ sides }) =>
      fragment(
        sides.length === 0 && caption('The two were compared as sets of states, and no graph was built.'),
        await Promise.all(
          sides.map(async ({ name, graph }) => [el('h3', {}, name), await graphFigure(graph)]),
        ),
      ),
  },
];

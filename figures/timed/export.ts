// The parts of an exported module, for the window.
import type { Diagnostic } from '../../spec/diagnostics.js';
import { ARC_KINDS, type PetriNet } from '../../spec/petri/net.js';
import { layOutAutomaton, LINE_HEIGHT, type Spot } from '../../spec/uppaal/layout.js';
import type { Automaton, EdgeLabel, TimedNetwork } from '../../spec/uppaal/network.js';
import { caption, facts, figure, listTable } from '../html.js';
import { el, fragment, type Attributes, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED, tinted } from '../palette.js';
import { drawIncidence, INCIDENCE_KEY } from '../petri/incidence.js';
import { NET_SECTIONS } from '../petri/sections.js';
import type { Section } from '../section.js';
import { selectable } from '../selection.js';
import { arrow, label, svg, textWidth } from '../svg.js';

export interface ExportView {
  /** One of the two. */
  readonly net?: PetriNet;
  readonly network?: TimedNetwork;
  readonly sizes: Readonly<Record<string, number>>;
  readonly model: string;
  /** Where it behaves differently from the module. */
  readonly changes: readonly Diagnostic[];
}

const [RADIUS, MARGIN, MOST_EDGES] = [11, 24, 200];
/** Timers give a synchronisation many arcs, so all but small nets are clearer as a grid. */
const [MOST_ARCS, MOST_ROWS] = [40, 400];

const STYLES: Readonly<Record<EdgeLabel, Attributes>> = {
  select: { fill: COLOURS.purple },
  guard: { fill: COLOURS.green },
  synchronisation: { 'font-weight': 'bold' },
  assignment: MUTED,
};

/** At the coordinates that the file gives it. */
function drawAutomaton(automaton: Automaton): Markup {
  const layout = layOutAutomaton(automaton);
  const texts = [
    ...automaton.locations.flatMap(({ name, invariant = '' }, at) => [
      { ...layout.locations[at].name, text: name, style: { 'font-weight': 'bold' } },
      { ...layout.locations[at].invariant, text: invariant, style: { fill: COLOURS.vermilion } },
    ]),
    ...layout.edges.flatMap(({ labels }) => labels.map((each) => ({ ...each, style: STYLES[each.kind] }))),
  ];
  const top = Math.min(...texts.map(({ y }) => y)) - 4;
  const size = {
    width: Math.max(...texts.map(({ x, text }) => x + textWidth(text))) + 2 * MARGIN,
    height: Math.max(...texts.map(({ y }) => y)) + LINE_HEIGHT + 4 - top,
  };
  const onRim = (location: number, toward: Spot): Spot => {
    const { x, y } = layout.locations[location].centre;
    const share = RADIUS / Math.hypot(toward.x - x, toward.y - y);
    return { x: x + share * (toward.x - x), y: y + share * (toward.y - y) };
  };
  const edges = automaton.edges.map(({ source, target }, at) => {
    const { nails } = layout.edges[at];
    return arrow([onRim(source, nails[0]), ...nails, onRim(target, nails[1])], INK);
  });
  const locations = automaton.locations.map(({ committed }, at) => {
    const { centre } = layout.locations[at];
    const ring = (r: number): Markup =>
      el('circle', { cx: centre.x, cy: centre.y, r, ...tinted(committed ? COLOURS.orange : COLOURS.blue) });
    return [
      ring(RADIUS),
      at === automaton.initial && ring(RADIUS - 4),
      committed && label(centre, 'C', 'middle'),
    ];
  });
  const words = texts.map(
    ({ x, y, text, style }) => text !== '' && label({ x, y: y + LINE_HEIGHT / 2 }, text, 'start', style),
  );
  return svg(
    size,
    `The automaton ${automaton.name}`,
    el('g', { transform: `translate(${MARGIN} ${-top})` }, edges, locations, words),
  );
}

export const EXPORT_SECTIONS: readonly Section<ExportView>[] = [
  {
    title: 'Automata',
    isFor: ({ network }) => network !== undefined,
    draw: ({ network, sizes }) =>
      fragment(
        facts(sizes),
        network!.automata.map((automaton) => [
          el('h3', {}, automaton.name),
          Math.max(automaton.edges.length, automaton.locations.length) > MOST_EDGES
            ? caption(`An automaton is drawn up to ${MOST_EDGES} edges.`)
            : figure(drawAutomaton(automaton)),
        ]),
        caption(
          'A double ring is the initial location, and C a committed one. Guards are green, invariants red and updates grey.',
        ),
      ),
  },
  {
    title: 'Net',
    isFor: ({ net }) => net !== undefined,
    draw({ net, sizes }, width) {
      const { places, transitions } = net!;
      const arcs = transitions.flatMap((transition) => ARC_KINDS.flatMap((kind) => transition[kind]));
      if (arcs.length <= MOST_ARCS) return NET_SECTIONS[0].draw({ net: net!, facts: sizes }, width);
      return Math.max(places.length, transitions.length) > MOST_ROWS
        ? fragment(facts(sizes), caption(`A net is shown up to ${MOST_ROWS} places and transitions.`))
        : fragment(facts(sizes), caption(INCIDENCE_KEY), figure(drawIncidence(net!)));
    },
  },
  {
    title: 'Changes of meaning',
    draw: ({ changes }) =>
      changes.length === 0
        ? caption('None: the export has the same events at the same times as the module.')
        : listTable(
            'change',
            ['Line', 'Change'],
            changes,
            ({ location, message }) => [location!.line, message],
            ({ location }) => selectable({ span: location, line: location!.line }),
          ),
  },
];

import { count } from '../../spec/words.js';
import { caption, code, figure, listTable } from '../html.js';
import { boxOf, layOut, routeOf } from '../layout.js';
import { el, fragment, type Attributes, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED, tinted } from '../palette.js';
import { selectable } from '../selection.js';
import { arrow, label, rect, shorten, svg, textWidth, withTooltip, type Box, type Size } from '../svg.js';
import type { ControllerView } from './view.js';

type State = ControllerView['states'][number];
type Transition = ControllerView['transitions'][number];

const MAX_STATES = 60;
const MAX_TRANSITIONS = 150;
const MAX_ACTIONS = 5;
const MAX_TEXT = 34;
const SMALL_FONT = 11;
const HEADING = 24;
const LINE = 15;
const PADDING = 10;

const selectableState = ({ name }: State): Attributes => selectable({ key: `state ${name}` });

const stepText = ({ step }: State): string => (step === undefined ? '' : `step ${step}`);

function actionLines({ actions }: State): string[] {
  const shown = actions.length > MAX_ACTIONS ? actions.slice(0, MAX_ACTIONS - 1) : actions;
  const lines = shown.map((action) => shorten(action, MAX_TEXT));
  return shown === actions ? lines : [...lines, `and ${actions.length - shown.length} more`];
}

function stateSize(state: State): Size {
  const lines = actionLines(state);
  const heading = textWidth(shorten(state.name, MAX_TEXT)) + textWidth(` ${stepText(state)}`, SMALL_FONT) + 6;
  return {
    width: 2 * PADDING + Math.max(heading, ...lines.map((line) => textWidth(line, SMALL_FONT))),
    height: HEADING + (lines.length > 0 ? LINE * lines.length + 4 : 0),
  };
}

function drawState(state: State, box: Box): Markup {
  const [x, y] = [box.x + PADDING, box.y + HEADING / 2];
  const small = { 'font-size': SMALL_FONT };
  return el(
    'g',
    selectableState(state),
    el('title', {}, [state.region ?? state.name, ...state.actions].join('\n')),
    rect(box, { ...tinted(state.step === undefined ? COLOURS.grey : COLOURS.sky), rx: 8 }),
    label({ x, y }, shorten(state.name, MAX_TEXT), 'start', { 'font-weight': 700 }),
    label({ x: box.x + box.width - PADDING, y }, stepText(state), 'end', { ...small, ...MUTED }),
    actionLines(state).map((line, i) =>
      label({ x, y: box.y + HEADING + LINE * (i + 0.4) }, line, 'start', small),
    ),
  );
}

async function drawDiagram({ states, transitions }: ControllerView): Promise<Markup> {
  const ids = new Map(states.map((state, i) => [state.name, `state${i}`]));
  const reset = { source: 'reset', target: 'state0', label: '', interrupt: false };
  const links = [
    reset,
    ...transitions.map((t) => ({ ...t, source: ids.get(t.from)!, target: ids.get(t.to)! })),
  ];
  const graph = await layOut({
    layoutOptions: {
      'elk.direction': 'DOWN',
      'elk.layered.spacing.nodeNodeBetweenLayers': '18',
      'elk.layered.spacing.edgeNodeBetweenLayers': '12',
      'elk.spacing.nodeNode': '28',
      'elk.spacing.edgeNode': '16',
      'elk.spacing.edgeEdge': '12',
      'elk.spacing.edgeLabel': '4',
      'elk.spacing.nodeSelfLoop': '18',
      'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
    },
    children: [
      { id: 'reset', width: 44, height: 16 },
      ...states.map((state, i) => ({ id: `state${i}`, ...stateSize(state) })),
    ],
    edges: links.map((link, i) => {
      const text = shorten(link.label, MAX_TEXT);
      const labels = text ? [{ text, width: textWidth(text, SMALL_FONT), height: 13 }] : [];
      return { id: `edge${i}`, sources: [link.source], targets: [link.target], labels };
    }),
  });
  const [start, ...boxes] = graph.children!.map(boxOf);
  const edges = graph.edges!.map((edge, i) => {
    const { interrupt, label: condition } = links[i];
    const line = interrupt
      ? arrow(routeOf(edge), COLOURS.vermilion, { 'stroke-dasharray': '5 3' })
      : arrow(routeOf(edge), INK);
    const texts = edge.labels!.map(({ x, y, text }) =>
      label({ x: x!, y: y! + 6.5 }, text, 'start', { 'font-size': SMALL_FONT }),
    );
    return condition ? withTooltip(condition, line, texts) : line;
  });
  return svg(
    boxOf(graph),
    'Controller state diagram',
    label({ x: start.x + start.width / 2, y: start.y + 7 }, 'reset', 'middle', MUTED),
    edges,
    states.map((state, i) => drawState(state, boxes[i])),
  );
}

export function controllerTable({ states, transitions }: ControllerView): Markup {
  const leaving = new Map<string, Transition[]>(states.map((state) => [state.name, []]));
  for (const transition of transitions) leaving.get(transition.from)!.push(transition);
  const next = ({ to, label, interrupt }: Transition): Markup =>
    el('div', {}, code(to), label && ` ${interrupt ? 'on interrupt' : 'if'} ${label}`);
  return fragment(
    caption(
      `The controller has ${count(states.length, 'state')} and ${count(transitions.length, 'transition')}. `,
      'In a design this large it is listed, not drawn.',
    ),
    listTable(
      'state',
      ['State', 'Step', 'Does', 'Next'],
      states,
      (state) => [
        code(state.name),
        state.step,
        code(actionLines(state).join('; ')),
        leaving.get(state.name)!.map(next),
      ],
      selectableState,
    ),
  );
}

export async function drawController(controller: ControllerView): Promise<Markup> {
  const { states, transitions } = controller;
  if (states.length === 0) return caption('The circuit needs no controller.');
  if (states.length > MAX_STATES || transitions.length > MAX_TRANSITIONS) return controllerTable(controller);
  return fragment(
    caption(
      'A state is left when its step ends, that is, once its gates and units have finished.',
      transitions.some((transition) => transition.interrupt) && ' Dashed arrows are interrupts.',
    ),
    figure(await drawDiagram(controller)),
  );
}

import { caption, figure, listTable } from '../html.js';
import { boxOf, layOut, routeOf } from '../layout.js';
import { el, fragment, type Attributes, type Markup } from '../markup.js';
import { COLOURS, INK, MUTED, tinted } from '../palette.js';
import { selectable } from '../selection.js';
import { arrow, label, rect, shorten, svg, textWidth, withTooltip } from '../svg.js';
import type { AutomatonPicture } from './view.js';

const MOST_DRAWN = { states: 80, edges: 160 };
const [STATE_HEIGHT, LINE, GUARD_SIZE, LONGEST_LINE] = [28, 14, 11, 34];

/** A guard in lines that break before `and` and `or`. */
function guardLines(guard = ''): string[] {
  const lines: string[] = [];
  for (const part of guard === '' ? [] : guard.split(/ (?=(?:and|or) )/)) {
    if (lines.length > 0 && lines.at(-1)!.length + part.length < LONGEST_LINE)
      lines.push(`${lines.pop()} ${part}`);
    else lines.push(shorten(part, 2 * LONGEST_LINE));
  }
  return lines.length > 4 ? [...lines.slice(0, 3), '…'] : lines;
}

export async function drawAutomaton({ name, file, states, edges }: AutomatonPicture): Promise<Markup> {
  const texts = edges.map(({ action, guard }) => [shorten(action, LONGEST_LINE), ...guardLines(guard)]);
  const names = states.map((state) => shorten(state.name, 32));
  const initial = [...states.keys()].filter((at) => states[at].isInitial);
  const graph = await layOut({
    layoutOptions: {
      // Short ones fit across a pane.
      'elk.direction': states.length <= 3 && edges.length <= 2 ? 'RIGHT' : 'DOWN',
      'elk.layered.cycleBreaking.strategy': 'DEPTH_FIRST',
      'elk.layered.spacing.nodeNodeBetweenLayers': '14',
      'elk.layered.nodePlacement.strategy': 'NETWORK_SIMPLEX',
      // A label is much nearer to its own edge than to the next.
      'elk.spacing.edgeLabel': '4',
      'elk.spacing.edgeEdge': '26',
      'elk.spacing.edgeNode': '22',
      'elk.spacing.nodeSelfLoop': '18',
    },
    children: [
      ...names.map((text, at) => ({
        id: `s${at}`,
        width: Math.max(44, textWidth(text) + 26),
        height: STATE_HEIGHT,
      })),
      ...initial.map((at) => ({ id: `start${at}`, width: 6, height: 6 })),
    ],
    edges: [
      ...edges.map(({ from, to }, at) => {
        const width = Math.max(
          ...texts[at].map((line, row) => textWidth(line, row ? GUARD_SIZE : undefined)),
        );
        const labels = [{ text: ' ', width, height: LINE * texts[at].length }];
        return { id: `e${at}`, sources: [`s${from}`], targets: [`s${to}`], labels };
      }),
      ...initial.map((at) => ({ id: `entry${at}`, sources: [`start${at}`], targets: [`s${at}`] })),
    ],
  });
  const nodes = graph.children!.map((child, at) => {
    const { x, y, width, height } = boxOf(child);
    if (at >= states.length) return rect(boxOf(child), { rx: 3, fill: INK });
    const colour = states[at].isAccepting ? COLOURS.orange : COLOURS.blue;
    return withTooltip(
      states[at].name,
      rect(boxOf(child), { ...tinted(colour), rx: 10 }),
      states[at].isAccepting &&
        rect(
          { x: x + 3, y: y + 3, width: width - 6, height: height - 6 },
          { rx: 7, fill: 'none', stroke: colour },
        ),
      label({ x: x + width / 2, y: y + height / 2 }, names[at], 'middle'),
    );
  });
  const lines = graph.edges!.map((laid, at) => {
    if (at >= edges.length) return arrow(routeOf(laid), INK);
    const { action, guard, isInternal, isMarked, span } = edges[at];
    const { x, y } = boxOf(laid.labels![0]);
    const stroke: Attributes = {
      'stroke-dasharray': isInternal ? '4 3' : undefined,
      'stroke-width': isMarked ? 2 : undefined,
    };
    return el(
      'g',
      selectable({ span, file }),
      el('title', {}, guard ? `${action} [${guard}]` : action),
      arrow(routeOf(laid), isMarked ? COLOURS.vermilion : INK, stroke),
      texts[at].map((text, row) =>
        label(
          { x, y: y + LINE * (row + 0.5) },
          text,
          'start',
          row ? { ...MUTED, 'font-size': GUARD_SIZE } : {},
        ),
      ),
    );
  });
  return svg(boxOf(graph), `The automaton ${name}`, lines, nodes);
}

/** Each under its name. One that is too large to draw is a table. */
export async function drawAutomata(automata: readonly AutomatonPicture[]): Promise<Markup> {
  const parts: Markup[] = [];
  for (const automaton of automata) {
    const { name, file, states, edges } = automaton;
    const body =
      states.length <= MOST_DRAWN.states && edges.length <= MOST_DRAWN.edges
        ? figure(await drawAutomaton(automaton))
        : listTable(
            'edge',
            ['From', 'To', 'Action', 'Guard'],
            edges,
            ({ from, to, action, guard }) => [states[from].name, states[to].name, action, guard],
            ({ span }) => selectable({ span, file }),
          );
    parts.push(fragment(el('h3', {}, name), body));
  }
  const edges = automata.flatMap((each) => each.edges);
  const key = [
    edges.some(({ isInternal }) => isInternal) && 'Dashed steps are internal. ',
    automata.some(({ states }) => states.some(({ isAccepting }) => isAccepting)) && 'A double ring accepts. ',
    edges.some(({ isMarked }) => isMarked) && 'Red steps are those of the failure.',
  ];
  return fragment(key.some(Boolean) && caption(key), parts);
}

// Coordinates for an automaton: its locations in a row, edges to the right in lanes above it, the others below.
// A lane is shared only by edges that do not overlap, so no label covers another.
import { EDGE_LABELS, type Automaton, type Edge, type EdgeLabel } from './network.js';

export interface Spot {
  readonly x: number;
  readonly y: number;
}

/** The spot of a text is its upper left corner. */
export interface PlacedLabel extends Spot {
  readonly kind: EdgeLabel;
  readonly text: string;
}

export interface Layout {
  readonly locations: readonly { readonly centre: Spot; readonly name: Spot; readonly invariant: Spot }[];
  readonly edges: readonly { readonly nails: readonly Spot[]; readonly labels: readonly PlacedLabel[] }[];
}

export const LINE_HEIGHT = 17;
export const LETTER_WIDTH = 7.5;
/** How far to the side of its location an edge turns into its lane, and where texts begin. */
const [TURN, INDENT] = [17, 26];
const FIRST_LANE = 34;

function labelsOf(edge: Edge): { kind: EdgeLabel; text: string }[] {
  return EDGE_LABELS.flatMap((kind) => (edge[kind] ? [{ kind, text: edge[kind] }] : []));
}

/** The gaps between locations that an edge takes up, the last excluded. Its labels stand in the first. */
function gapsOf({ source, target }: Edge): [number, number] {
  const left = Math.min(source, target);
  return [left, Math.max(source, target, left + 1)];
}

export function layOutAutomaton({ locations, edges }: Automaton): Layout {
  const letters = locations.map(({ name, invariant = '' }) => Math.max(name.length, invariant.length));
  for (const edge of edges) {
    const [gap] = gapsOf(edge);
    for (const { text } of labelsOf(edge)) letters[gap] = Math.max(letters[gap], text.length);
  }
  const columns = [0];
  for (const width of letters) columns.push(columns.at(-1)! + Math.ceil(width * LETTER_WIDTH) + 2 * INDENT);

  // By side and gap, how far from the row the lanes reach. Short edges go first, and so stay near it.
  const reach = [0, 1].map(() => locations.map(() => FIRST_LANE));
  const length = (edge: Edge): number => Math.abs(edge.source - edge.target);
  const placed = new Map<Edge, Layout['edges'][number]>();
  for (const edge of edges.toSorted((a, b) => length(a) - length(b))) {
    const [[first, end], labels] = [gapsOf(edge), labelsOf(edge)];
    const isAbove = edge.source <= edge.target;
    const side = reach[Number(isAbove)];
    const near = side.slice(first, end).reduce((a, b) => Math.max(a, b));
    const height = labels.length * LINE_HEIGHT;
    side.fill(near + height + LINE_HEIGHT, first, end);
    const y = isAbove ? -near : near + height;
    const turn = edge.source < edge.target ? TURN : -TURN;
    placed.set(edge, {
      nails: [
        { x: columns[edge.source] + turn, y },
        { x: columns[edge.target] - turn, y },
      ],
      labels: labels.map((label, line) => ({
        ...label,
        x: columns[first] + INDENT,
        y: y - height + line * LINE_HEIGHT,
      })),
    });
  }
  return {
    locations: locations.map((_, at) => ({
      centre: { x: columns[at], y: 0 },
      name: { x: columns[at] + TURN, y: -LINE_HEIGHT },
      invariant: { x: columns[at] + TURN, y: 0 },
    })),
    edges: edges.map((edge) => placed.get(edge)!),
  };
}

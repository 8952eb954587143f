// One solution of a long, sparse system of bounds on differences, such as the times of a trace's steps.

/** x_left − x_right is at most `limit`, or below it if `strict`. Limits are whole numbers. */
export interface Inequality {
  readonly left: number;
  readonly right: number;
  readonly limit: number;
  readonly strict: boolean;
}

/** Variable i is `values[i] / scale`. The scale is a power of ten. */
export interface Solution {
  readonly values: readonly number[];
  readonly scale: number;
}

/** A length of `whole` less `slivers` times some tiny amount, which stands for strictness. */
interface Length {
  readonly whole: number;
  readonly slivers: number;
}

interface Edge extends Length {
  readonly to: number;
}

export interface Goal {
  /** A difference to make as large as it can be, or nearly so where its supremum is not attained. */
  readonly widest?: readonly [left: number, right: number];
  readonly leastScale?: number;
}

/**
 * The earliest solution in which variable 0 is 0, if there is one. It passes a strict bound by the coarsest decimal
 * step that will do. Every variable must have a lower bound.
 */
export function solveDifferences(
  variables: number,
  inequalities: readonly Inequality[],
  { widest, leastScale = 1 }: Goal = {},
): Solution | undefined {
  const edges = Array.from({ length: variables }, (): Edge[] => []);
  for (const { left, right, limit, strict } of inequalities)
    if (limit < Infinity) edges[left].push({ to: right, whole: limit, slivers: Number(strict) });
  const span = widest && shortestPaths(edges, widest[0])?.[widest[1]];
  if (span && span.whole < Infinity)
    edges[widest[1]].push({ to: widest[0], whole: -span.whole, slivers: -span.slivers });
  const lengths = shortestPaths(edges, 0);
  if (!lengths) return undefined;
  if (lengths.some(({ whole }) => whole === Infinity)) throw new Error('a variable has no lower bound');
  for (let scale = leastScale; ; scale *= 10) {
    const values = lengths.map(({ whole, slivers }) => slivers - whole * scale);
    const holds = ({ left, right, limit, strict }: Inequality): boolean =>
      values[left] - values[right] <= limit * scale - Number(strict);
    if (inequalities.every(holds)) return { values, scale };
  }
}

/** Bellman and Ford's search with a queue. Undefined if there is a negative cycle. */
function shortestPaths(edges: readonly (readonly Edge[])[], start: number): Length[] | undefined {
  const lengths = edges.map((_, at): Length => ({ whole: at === start ? 0 : Infinity, slivers: 0 }));
  let queue = new Set([start]);
  for (let round = 0; queue.size > 0; round++) {
    if (round > edges.length) return undefined;
    const next = new Set<number>();
    for (const from of queue) {
      for (const edge of edges[from]) {
        const [whole, slivers] = [lengths[from].whole + edge.whole, lengths[from].slivers + edge.slivers];
        const known = lengths[edge.to];
        if (whole > known.whole || (whole === known.whole && slivers <= known.slivers)) continue;
        lengths[edge.to] = { whole, slivers };
        next.add(edge.to);
      }
    }
    queue = next;
  }
  return lengths;
}

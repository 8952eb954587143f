/** The edges of vertex v are `target[first[v]]` up to `target[first[v + 1]]`. */
export interface Digraph {
  readonly first: Int32Array;
  readonly target: Int32Array;
}

export interface Components {
  /** By vertex. No edge leads to a component with a higher number. */
  readonly component: Int32Array;
  readonly count: number;
  /** By component: 1 if it has a cycle. */
  readonly cyclic: Uint8Array;
}

/** Tarjan's strongly connected components, over the edges that `follows` accepts. */
export function stronglyConnected(
  { first, target }: Digraph,
  follows: (edge: number) => boolean = () => true,
): Components {
  const vertices = first.length - 1;
  const component = new Int32Array(vertices).fill(-1);
  const cyclic = new Uint8Array(vertices);
  const [low, order, open, path] = [0, 1, 2, 3].map(() => new Int32Array(vertices));
  const next = first.slice();
  const closesCycle = new Uint8Array(vertices);
  let [count, visited, opened, depth] = [0, 0, 0, 0];
  const enter = (vertex: number): void => {
    low[vertex] = order[vertex] = ++visited;
    open[opened++] = path[depth++] = vertex;
  };
  for (let root = 0; root < vertices; root++) {
    if (order[root] === 0) enter(root);
    while (depth > 0) {
      const vertex = path[depth - 1];
      if (next[vertex] < first[vertex + 1]) {
        const edge = next[vertex]++;
        if (!follows(edge)) continue;
        const to = target[edge];
        if (order[to] === 0) enter(to);
        else if (component[to] < 0) {
          low[vertex] = Math.min(low[vertex], order[to]);
          closesCycle[vertex] = 1;
        }
        continue;
      }
      if (--depth > 0) low[path[depth - 1]] = Math.min(low[path[depth - 1]], low[vertex]);
      if (low[vertex] < order[vertex]) continue;
      do {
        component[open[--opened]] = count;
        cyclic[count] |= closesCycle[open[opened]];
      } while (open[opened] !== vertex);
      count++;
    }
  }
  return { component, count, cyclic };
}

export function digraphOf(successors: readonly (readonly number[])[]): Digraph {
  const first = new Int32Array(successors.length + 1);
  successors.forEach((list, vertex) => (first[vertex + 1] = first[vertex] + list.length));
  return { first, target: Int32Array.from(successors.flat()) };
}

// The cycles of an invariant's graph that a run may never leave.
import { digraphOf, stronglyConnected } from '../../../solvers/scc.js';
import { partsOf, type Word } from '../../../solvers/words/word.js';
import type { Edge, Node } from './graph.js';
import type { Product } from './product.js';

/** Some of these edges that may be taken for ever, with no register counting them to an end. */
export function endlessLoop(
  edges: readonly Edge[],
  product: Product,
  matters: (loop: readonly Edge[]) => boolean = () => true,
): Edge[] | undefined {
  const pending = cyclesIn(edges);
  for (const loop of pending) {
    if (!matters(loop)) continue;
    const rest = withoutDescents(loop, product);
    if (!rest) return loop;
    pending.push(...cyclesIn(rest));
  }
  return undefined;
}

/** The edges that lie on cycles, by strongly connected component. */
export function cyclesIn(edges: readonly Edge[]): Edge[][] {
  const numbers = new Map<Node, number>();
  const numberOf = (node: Node): number => numbers.get(node) ?? numbers.set(node, numbers.size).size - 1;
  const pairs = edges.map(({ source, target }) => [numberOf(source!), numberOf(target!)]);
  const successors = Array.from(numbers, (): number[] => []);
  for (const [from, to] of pairs) successors[from].push(to);
  const { component, count } = stronglyConnected(digraphOf(successors));
  const groups = Array.from({ length: count }, (): Edge[] => []);
  pairs.forEach(
    ([from, to], i) => component[from] === component[to] && groups[component[from]].push(edges[i]),
  );
  return groups.filter((group) => group.length > 0);
}

/** Looks for a measure of one register that no edge of a loop raises and some lower. Returns the other edges. */
function withoutDescents(loop: readonly Edge[], { machine, decider }: Product): Edge[] | undefined {
  const { words } = machine;
  const tests = [...partsOf(loop.flatMap(({ state }) => state.facts))];
  const limits = new Set(tests.flatMap(({ op, args }) => (op === 'eq' ? (args[1].value ?? []) : [])));
  for (const [i, { symbol }] of machine.cells.entries()) {
    if (loop.every(({ source, state }) => source!.state.cells[i] === state.cells[i])) continue;
    const measures = [0n, -1n, ...limits].flatMap((value) => {
      const limit = words.constant(value, symbol.width);
      return [
        (word: Word) => words.binary('sub', word, limit),
        (word: Word) => words.binary('sub', limit, word),
      ];
    });
    for (const measure of measures) {
      const rises = ({ source, state }: Edge): Word =>
        words.binary('ult', measure(source!.state.cells[i]), measure(state.cells[i]));
      if (loop.some((edge) => decider.allows(edge.state.facts, rises(edge)))) continue;
      const level = loop.filter(({ source, state }) =>
        decider.allows(state.facts, words.eq(source!.state.cells[i], state.cells[i])),
      );
      if (level.length < loop.length) return level;
    }
  }
  return undefined;
}

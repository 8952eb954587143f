// Data-flow graphs in DOT, as the scheduling benchmarks are written: a node's label names its operation.
import { withCommas } from '../words.js';
import { parseDot, type DotEdge } from '../dot.js';
import type { Source, Span } from '../source.js';

export interface Operation {
  readonly name: string;
  /** The first word of its label, or of its name, in lower case. */
  readonly kind: string;
  /** Those whose results it reads. Each comes earlier in the list. */
  readonly operands: readonly number[];
  readonly span: Span;
}

const MAX_OPERATIONS = 20_000;

export function readDataflow(source: Source): Operation[] {
  const { isDirected, nodes, edges, place } = parseDot(source);
  if (!isDirected)
    place.refuse('this graph has no direction', "write 'digraph', and '->' for each dependence");
  if (nodes.size === 0) place.refuse('this graph has no operations');
  if (nodes.size > MAX_OPERATIONS)
    place.refuse(
      `this graph has ${withCommas(nodes.size)} nodes, and the limit is ${withCommas(MAX_OPERATIONS)}`,
    );

  const links = new Map(
    [...nodes.keys()].map((name) => [name, { into: [] as DotEdge[], out: [] as string[], open: 0 }]),
  );
  for (const edge of edges) {
    links.get(edge.to)!.open = links.get(edge.to)!.into.push(edge);
    links.get(edge.from)!.out.push(edge.to);
  }
  const order = [...nodes.keys()].filter((name) => links.get(name)!.open === 0);
  for (const name of order)
    for (const next of links.get(name)!.out) if (--links.get(next)!.open === 0) order.push(next);
  if (order.length < nodes.size) {
    const isLeft = (name: string): boolean => links.get(name)!.open > 0;
    refuseCycle([...nodes.keys()].find(isLeft)!, (name) =>
      links.get(name)!.into.find(({ from }) => isLeft(from))!,
    );
  }

  const numbers = new Map(order.map((name, number) => [name, number]));
  return order.map((name) => {
    const { attributes, place: own } = nodes.get(name)!;
    const { label = '\\N', shape = '' } = attributes;
    const text = label.replaceAll('\\N', () => name).replace(/\\[nlr]/g, ' ');
    const shown = /record$/i.test(shape) ? text.replace(/<[^<>]*>|[{}|]/g, ' ') : text;
    const [kind = ''] = /\p{L}+|[-+*/%<>=&|^×÷]+/u.exec(shown) ?? [];
    const operands = [...new Set(links.get(name)!.into.map(({ from }) => numbers.get(from)!))];
    return { name, kind: kind.toLowerCase(), operands, span: own.span };
  });
}

/** Walking back from a node that was never freed must come round. */
function refuseCycle(name: string, edgeInto: (name: string) => DotEdge): never {
  const seen = new Set<string>();
  while (seen.size < seen.add(name).size) name = edgeInto(name).from;
  const cycle = [name, ...[...seen].slice([...seen].indexOf(name)).reverse()];
  const shown = cycle.length > 10 ? [...cycle.slice(0, 8), '…', name] : cycle;
  return edgeInto(name).place.refuse(
    `these operations wait for each other: ${shown.join(' -> ')}`,
    'a data-flow graph is one pass, so leave out the edges into the next iteration',
  );
}

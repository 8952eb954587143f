// GraphML. An undirected edge gives a link each way, and the data key named `delay` its cycles.
import type { Source } from '../../source.js';
import { descendants as all, XmlFile } from '../../xml.js';
import type { Graph, GraphEdge } from './graph.js';

export function readGraphml(source: Source): Graph {
  const { document, placeOf, attribute } = new XmlFile(source);
  const [graph] = all(document, 'graph');
  if (!graph) placeOf().refuse('this file holds no <graph>');
  for (const hyperedge of all(graph, 'hyperedge'))
    placeOf(hyperedge).refuse('a link joins two nodes, so a hyperedge cannot be one');
  const delayKey = all(document, 'key').find(
    (key) =>
      key.getAttribute('for') !== 'node' &&
      /^(delay|latency)$/i.test(key.getAttribute('attr.name') ?? key.getAttribute('id') ?? ''),
  );
  const nodes = all(graph, 'node').map((node) => attribute(node, 'id'));
  const declared = new Set(nodes);
  const edges = all(graph, 'edge').map((edge): GraphEdge => {
    const { refuse } = placeOf(edge);
    const [from, to] = [attribute(edge, 'source'), attribute(edge, 'target')];
    for (const end of [from, to]) if (!declared.has(end)) refuse(`no <node> has the id '${end}'`);
    const directed =
      edge.getAttribute('directed') ?? String(graph.getAttribute('edgedefault') !== 'undirected');
    const data = all(edge, 'data').find(
      (each) => each.getAttribute('key') === (delayKey?.getAttribute('id') ?? 'delay'),
    );
    const delay = (data ?? (delayKey && all(delayKey, 'default')[0]))?.textContent?.trim();
    return { from, to, bothWays: directed === 'false' || directed === '0', delay, refuse };
  });
  return { nodes, edges };
}

// GraphML. An undirected edge gives a link each way, and the data key named `delay` its cycles.
import { DOMParser, type Document, type Element } from '@xmldom/xmldom';
import type { Source } from '../../source.js';
import { Place, plainText } from '../reading.js';
import type { Graph, GraphEdge } from './graph.js';

interface Position {
  readonly lineNumber?: number;
  readonly columnNumber?: number;
}

export function readGraphml(source: Source): Graph {
  const text = plainText(source);
  const lineStarts = [0, ...Array.from(text.matchAll(/\n/g), (match) => match.index + 1)];
  const placeOf = ({ lineNumber = 1, columnNumber = 1 }: Position = {}): Place => {
    const start = Math.min(text.length, (lineStarts[lineNumber - 1] ?? 0) + columnNumber - 1);
    return new Place(source, { start, end: start + 1 });
  };
  const document = parseXml(text, (message, position) =>
    placeOf(position).refuse(`this is not well-formed XML: ${message}`),
  );
  const all = (parent: Document | Element, name: string): Element[] => [
    ...parent.getElementsByTagNameNS('*', name),
  ];
  const attribute = (element: Element, name: string): string =>
    element.getAttribute(name)?.normalize() ||
    placeOf(element).refuse(`this <${element.localName}> has no ${name}`);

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

function parseXml(text: string, refuse: (message: string, position?: Position) => never): Document {
  let problem: Parameters<typeof refuse> | undefined;
  const onError = (level: string, message: string, context?: { locator?: Position }): void => {
    if (level !== 'warning') problem ??= [message, { ...context?.locator }];
  };
  try {
    const document = new DOMParser({ onError }).parseFromString(
      text.replace(/^\s*<\?xml.*?\?>/s, (found) => found.replace(/\S/g, ' ')),
      'text/xml',
    );
    if (!problem) return document;
  } catch (error) {
    problem ??= [(error as Error).message];
  }
  return refuse(...problem);
}

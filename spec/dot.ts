// Graphviz's DOT, as nodes and edges with their attributes.
import {
  parse,
  type AttributeASTNode,
  type ClusterStatementASTNode,
  type CommentASTNode,
  type DotASTNode,
  type EdgeTargetASTNode,
  type FileRange,
} from '@ts-graphviz/ast';
import { withCommas } from './diagnostics.js';
import { Place, plainText } from './network/reading.js';
import type { Source } from './source.js';

type Attributes = Readonly<Record<string, string | undefined>>;

export interface DotNode {
  readonly attributes: Attributes;
  /** Where it is first named. */
  readonly place: Place;
}

export interface DotEdge extends DotNode {
  readonly from: string;
  readonly to: string;
}

export interface DotGraph {
  readonly isDirected: boolean;
  /** In the order in which they first appear. */
  readonly nodes: ReadonlyMap<string, DotNode>;
  readonly edges: readonly DotEdge[];
  readonly place: Place;
}

/** Of the syntax tree. A node with a label has five, and an edge as many. */
const MAX_PARTS = 1_000_000;

export function parseDot(source: Source): DotGraph {
  const placeOf = (range?: FileRange): Place =>
    new Place(source, { start: range?.start.offset ?? 0, end: range?.end.offset ?? 0 });
  const text = plainText(source);
  let tree: DotASTNode;
  try {
    tree = parse(text, { maxASTNodes: MAX_PARTS });
  } catch (error) {
    const { message, cause } = error as Error & { cause?: { location?: FileRange } };
    if (message.includes('maxASTNodes'))
      placeOf().refuse(`this graph is too large: it has over ${withCommas(MAX_PARTS)} names and values`);
    return placeOf(cause?.location).refuse(
      `this is not a DOT graph: ${message.replace(/^Expected .* but (.*) found\.$/s, '$1 cannot stand here')}`,
    );
  }
  const graph =
    tree.children.find((child) => child.type === 'Graph') ?? placeOf().refuse('this file holds no graph');
  const nodes = new Map<string, DotNode>();
  const edges: DotEdge[] = [];

  const visit = (
    statements: readonly ClusterStatementASTNode[],
    inherited: Record<string, Attributes>,
  ): void => {
    const defaults = { ...inherited };
    const mention = (name: string, place: Place, own: Attributes = {}): void => {
      const known = nodes.get(name) ?? { attributes: defaults.Node, place };
      nodes.set(name, { ...known, attributes: { ...known.attributes, ...own } });
    };
    for (const statement of statements) {
      const place = placeOf(statement.location);
      if (statement.type === 'Node')
        mention(statement.id.value.normalize(), place, attributesOf(statement.children));
      if (statement.type === 'Subgraph') visit(statement.children, defaults);
      if (statement.type === 'AttributeList')
        defaults[statement.kind] = { ...defaults[statement.kind], ...attributesOf(statement.children) };
      if (statement.type !== 'Edge') continue;
      const attributes = { ...defaults.Edge, ...attributesOf(statement.children) };
      const groups = statement.targets.map(namesOf);
      for (const name of groups.flat()) mention(name, place);
      for (let step = 1; step < groups.length; step++)
        for (const from of groups[step - 1])
          for (const to of groups[step]) edges.push({ from, to, attributes, place });
    }
  };
  visit(graph.children, {});
  return { isDirected: graph.directed, nodes, edges, place: placeOf() };
}

function attributesOf(children: readonly (AttributeASTNode | CommentASTNode)[]): Attributes {
  return Object.fromEntries(
    children.flatMap((child) => (child.type === 'Attribute' ? [[child.key.value, child.value.value]] : [])),
  );
}

function namesOf(target: EdgeTargetASTNode): string[] {
  return (target.type === 'NodeRef' ? [target] : target.children).map((node) => node.id.value.normalize());
}

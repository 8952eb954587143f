// Graphviz's DOT. `--` and `dir=both` give a link each way, and `delay` its cycles.
import {
  parse,
  type ClusterStatementASTNode,
  type EdgeTargetASTNode,
  type FileRange,
} from '@ts-graphviz/ast';
import type { AttributeASTNode, CommentASTNode, DotASTNode } from '@ts-graphviz/ast';
import type { Source } from '../../source.js';
import { Place, plainText } from '../reading.js';
import type { Graph, GraphEdge } from './graph.js';

type Attributes = Readonly<Record<string, string>>;

export function readDot(source: Source): Graph {
  const placeOf = (range?: FileRange): Place =>
    new Place(source, { start: range?.start.offset ?? 0, end: range?.end.offset ?? 0 });
  const text = plainText(source);
  let tree: DotASTNode;
  try {
    tree = parse(text);
  } catch (error) {
    const { message, cause } = error as Error & { cause?: { location?: FileRange } };
    return placeOf(cause?.location).refuse(
      `this is not a DOT graph: ${message.replace(/^Expected .* but (.*) found\.$/s, '$1 cannot stand here')}`,
    );
  }
  const graph =
    tree.children.find((child) => child.type === 'Graph') ?? placeOf().refuse('this file holds no graph');
  const nodes: string[] = [];
  const edges: GraphEdge[] = [];

  const visit = (statements: readonly ClusterStatementASTNode[], inherited: Attributes): void => {
    let defaults = inherited;
    for (const statement of statements) {
      if (statement.type === 'Node') nodes.push(statement.id.value.normalize());
      if (statement.type === 'Subgraph') visit(statement.children, defaults);
      if (statement.type === 'AttributeList' && statement.kind === 'Edge')
        defaults = { ...defaults, ...attributesOf(statement.children) };
      if (statement.type !== 'Edge') continue;
      const { dir, delay, latency } = { ...defaults, ...attributesOf(statement.children) };
      const { refuse } = placeOf(statement.location);
      const groups = statement.targets.map(namesOf);
      nodes.push(...groups.flat());
      for (let step = 1; step < groups.length; step++) {
        const [tails, heads] =
          dir === 'back' ? [groups[step], groups[step - 1]] : [groups[step - 1], groups[step]];
        const bothWays = dir === undefined ? !graph.directed : dir === 'both' || dir === 'none';
        for (const from of tails)
          for (const to of heads) edges.push({ from, to, bothWays, delay: delay ?? latency, refuse });
      }
    }
  };
  visit(graph.children, {});
  return { nodes, edges };
}

function attributesOf(children: readonly (AttributeASTNode | CommentASTNode)[]): Attributes {
  return Object.fromEntries(
    children.flatMap((child) => (child.type === 'Attribute' ? [[child.key.value, child.value.value]] : [])),
  );
}

function namesOf(target: EdgeTargetASTNode): string[] {
  return (target.type === 'NodeRef' ? [target] : target.children).map((node) => node.id.value.normalize());
}

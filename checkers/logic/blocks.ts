// The blocks of an equation system: the sets of nodes that depend on each other.
import { digraphOf, stronglyConnected } from '../../solvers/scc.js';
import type { Diagnostics } from '../../spec/diagnostics.js';
import { childrenOf, type Equation, type Node } from './equations.js';

export interface Block {
  /** Undefined if no cycle can arise in it. */
  readonly greatest?: boolean;
  /** See `EquationKind`. */
  readonly linear: boolean;
  /** It stands for `<β>@` or its negation. */
  readonly looping: boolean;
}

/** Throws an `InputError` if a block has both least and greatest fixed points. */
export function blocksOf(nodes: readonly Node[], diagnostics: Diagnostics): Map<Node, Block> {
  const numbers = new Map(nodes.map((node, number) => [node, number]));
  const { component, count } = stronglyConnected(
    digraphOf(nodes.map((node) => childrenOf(node).map((child) => numbers.get(child)!))),
  );
  const members = Array.from({ length: count }, (): Node[] => []);
  nodes.forEach((node, number) => members[component[number]].push(node));

  const blocks = new Map<Node, Block>();
  for (const own of members) {
    const signed = own.filter((node): node is Equation => node.kind === 'equation' && node.sign !== 'finite');
    const rival = signed.find(({ sign }) => sign !== signed[0].sign);
    if (rival) refuseAlternation(signed[0], rival, diagnostics);
    const sign = signed[0]?.sign;
    const greatest = sign && (sign === 'nu' || sign === 'noLoop');
    const inside = (node: Node): boolean => component[numbers.get(node)!] === component[numbers.get(own[0])!];
    const needsSeveral = (node: Node): boolean =>
      'all' in node &&
      node.all !== greatest &&
      childrenOf(node).filter(inside).length > (node.kind === 'junction' ? 1 : 0);
    const block = {
      greatest,
      linear: !own.some(needsSeveral),
      looping: sign === 'loop' || sign === 'noLoop',
    };
    for (const node of own) blocks.set(node, block);
  }
  return blocks;
}

function refuseAlternation(outer: Equation, inner: Equation, diagnostics: Diagnostics): never {
  const kind = ({ sign }: Equation): string => (sign === 'nu' ? 'greatest' : 'least');
  const message =
    `the formula is not alternation-free: this ${kind(inner)} fixed point and the ${kind(outer)} one ` +
    `on line ${diagnostics.source.position(outer.span.start).line} depend on each other`;
  return diagnostics.fatal(
    inner.span,
    message,
    "an iteration is a fixed point too; for a sequence that repeats for ever, write '<…> @'",
  );
}

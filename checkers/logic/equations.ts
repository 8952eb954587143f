// A formula as equations of Hennessy-Milner logic with recursion and data. Negations have been pushed inwards.
import type { Datum } from '../../spec/lts/labels.js';
import type { Action, Data, Definition, Matcher, Variable } from '../../spec/logic/formula.js';
import type { Span } from '../../spec/source.js';

export interface Equation {
  readonly kind: 'equation';
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly span: Span;
  /** `loop` is a least fixed point that is true if a cycle passes through it, and `noLoop` its dual. `finite` cannot recur. */
  readonly sign: 'mu' | 'nu' | 'loop' | 'noLoop' | 'finite';
  body: Node;
}

/** Where `all` is true, a conjunction, a necessity or a universal quantifier. */
export type Node =
  | Equation
  | Readonly<
      | { kind: 'junction'; all: boolean; operands: readonly Node[] }
      | { kind: 'step'; all: boolean; action: Action; next: Node }
      | { kind: 'quantifier'; all: boolean; variable: Variable; range?: readonly [Data, Data]; body: Node }
      | { kind: 'test'; condition: Data; then: Node; otherwise: Node }
      | {
          kind: 'case';
          subject: Data;
          arms: readonly { pattern: Matcher<Datum>; body: Node }[];
          otherwise?: Node;
        }
      | { kind: 'let'; definitions: readonly Definition[]; body: Node }
    >;

export const TRUE_NODE: Node = { kind: 'junction', all: true, operands: [] };
export const FALSE_NODE: Node = { kind: 'junction', all: false, operands: [] };

export function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case 'junction':
      return node.operands;
    case 'step':
      return [node.next];
    case 'test':
      return [node.then, node.otherwise];
    case 'case':
      return [...node.arms.map(({ body }) => body), ...(node.otherwise ? [node.otherwise] : [])];
    default:
      return [node.body];
  }
}

/** The root comes first. */
export function nodesUnder(root: Node): Node[] {
  const nodes = new Set([root]);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return [...nodes];
}

/** For each node, the variables whose values it needs from outside. */
export function freeVariables(nodes: readonly Node[]): Map<Node, Variable[]> {
  const free = new Map(nodes.map((node): [Node, Variable[]] => [node, []]));
  const under = (binds: readonly Variable[], body: Node): Variable[] =>
    free.get(body)!.filter((variable) => !binds.includes(variable));
  const needs = (node: Node): readonly Variable[] => {
    switch (node.kind) {
      case 'step':
        return [...node.action.reads, ...under(node.action.binds, node.next)];
      case 'quantifier':
        return [...(node.range ?? []).flatMap(({ reads }) => reads), ...under([node.variable], node.body)];
      case 'let': {
        const binds = node.definitions.map(({ variable }) => variable);
        return [...node.definitions.flatMap(({ value }) => value.reads), ...under(binds, node.body)];
      }
      case 'case': {
        const arms = node.arms.flatMap(({ pattern, body }) => [
          ...pattern.reads,
          ...under(pattern.binds, body),
        ]);
        return [...node.subject.reads, ...arms, ...(node.otherwise ? free.get(node.otherwise)! : [])];
      }
      default:
        return [
          ...(node.kind === 'test' ? node.condition.reads : []),
          ...childrenOf(node).flatMap((child) => free.get(child)!),
        ];
    }
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const node of nodes.toReversed()) {
      const variables = [...new Set(needs(node))];
      changed ||= variables.length > free.get(node)!.length;
      free.set(node, variables);
    }
  }
  return free;
}

/** One line for each equation, with every variable that it needs as a parameter. */
export function printEquations(root: Node): string[] {
  const nodes = nodesUnder(root);
  const free = freeVariables(nodes);
  const uses = new Map<Node, number>();
  for (const child of nodes.flatMap(childrenOf)) uses.set(child, (uses.get(child) ?? 0) + 1);
  const isNamed = (node: Node): boolean =>
    node === root || node.kind === 'equation' || (uses.get(node)! > 1 && childrenOf(node).length > 0);
  const names = new Map(
    nodes
      .filter(isNamed)
      .map((node, i) => [node, `${node.kind === 'equation' ? node.name.replace(/'.*/, '') : 'F'}${i + 1}`]),
  );
  const applied = (node: Node, given: readonly Definition[] = []): string => {
    const args = free
      .get(node)!
      .map((variable) => given.find((other) => other.variable === variable)?.value.text ?? variable.name);
    return names.get(node)! + (args.length > 0 ? ` (${args.join(', ')})` : '');
  };
  const part = (node: Node): string => (names.has(node) ? applied(node) : print(node));
  const print = (node: Node): string => {
    switch (node.kind) {
      case 'equation':
        return part(node.body);
      case 'junction':
        return node.operands.length === 0
          ? String(node.all)
          : `(${node.operands.map(part).join(node.all ? ' and ' : ' or ')})`;
      case 'step':
        return `${node.all ? '[' : '<'}${node.action.text}${node.all ? ']' : '>'} ${part(node.next)}`;
      case 'quantifier': {
        const among = node.range ? ` among {${node.range[0].text} ... ${node.range[1].text}}` : '';
        return `(${node.all ? 'forall' : 'exists'} ${node.variable.name}:${node.variable.type.name}${among} . ${part(node.body)})`;
      }
      case 'test':
        return `if ${node.condition.text} then ${part(node.then)} else ${part(node.otherwise)} end if`;
      case 'case': {
        const arms = node.arms.map(
          ({ pattern, body }) => `${pattern.text.replace(/^[!?]/, '')} -> ${part(body)}`,
        );
        return `case ${node.subject.text} is ${[...arms, ...(node.otherwise ? [`any -> ${part(node.otherwise)}`] : [])].join(' | ')} end case`;
      }
      case 'let':
        if (names.has(node.body)) return applied(node.body, node.definitions);
        return `let ${node.definitions.map(({ variable, value }) => `${variable.name} := ${value.text}`).join(', ')} in ${part(node.body)} end let`;
    }
  };
  const SIGNS = { mu: '=mu', nu: '=nu', loop: '=mu@', noLoop: '=nu@', finite: '=' };
  return [...names.keys()].map(
    (node) => `${applied(node)} ${SIGNS[node.kind === 'equation' ? node.sign : 'finite']} ${print(node)}`,
  );
}

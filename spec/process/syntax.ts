// The syntax tree of a process specification, before names and types are resolved.
import type { Span } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import type { Binding, Expression, TypeSyntax } from '../syntax/expression.js';

export interface ParameterSyntax {
  readonly name: Name;
  readonly type: TypeSyntax;
}

export type OfferSyntax = { readonly send: Expression } | { readonly receive: ParameterSyntax };
export type ResultSyntax = { readonly send: Expression } | { readonly any: TypeSyntax; readonly span: Span };

/** A span covers the construct's own words, not the behaviour that follows it. */
export type BehaviourSyntax = Readonly<
  { span: Span } & (
    | { kind: 'stop' }
    | { kind: 'exit'; results: readonly ResultSyntax[] }
    | { kind: 'internal'; next: BehaviourSyntax }
    | { kind: 'wait'; cycles: Expression; next: BehaviourSyntax }
    | {
        kind: 'action';
        gate: Name;
        offers: readonly OfferSyntax[];
        predicate?: Expression;
        next: BehaviourSyntax;
      }
    | { kind: 'guard'; condition: Expression; next: BehaviourSyntax }
    | { kind: 'hide'; hidden: readonly Name[]; next: BehaviourSyntax }
    | { kind: 'let'; bindings: readonly Binding[]; next: BehaviourSyntax }
    | { kind: 'sum'; variables: readonly ParameterSyntax[]; next: BehaviourSyntax }
    | { kind: 'choice'; alternatives: readonly BehaviourSyntax[] }
    | { kind: 'parallel'; sync: readonly Name[] | 'all'; left: BehaviourSyntax; right: BehaviourSyntax }
    | { kind: 'disable'; left: BehaviourSyntax; right: BehaviourSyntax }
    | { kind: 'enable'; accepted: readonly ParameterSyntax[]; left: BehaviourSyntax; right: BehaviourSyntax }
    | { kind: 'call'; name: Name; actuals?: readonly Name[]; args: readonly Expression[] }
  )
>;

export interface GateSyntax {
  readonly name: Name;
  readonly level: boolean;
  readonly input: boolean;
  /** A level output's value after reset. */
  readonly initial?: Expression;
}

export interface ProcessSyntax {
  readonly name: Name;
  /** Absent when the gate list is left out. */
  readonly gates?: readonly GateSyntax[];
  readonly parameters: readonly ParameterSyntax[];
  readonly functionality?: 'noexit' | readonly TypeSyntax[];
  readonly body: BehaviourSyntax;
  readonly locals: readonly ProcessSyntax[];
}

export type DataSyntax = Readonly<
  { name: Name } & (
    | { kind: 'enum'; members: readonly Name[] }
    | { kind: 'alias'; type: TypeSyntax }
    | { kind: 'const'; type?: TypeSyntax; value: Expression }
    | { kind: 'function'; parameters: readonly ParameterSyntax[]; result: TypeSyntax; body: Expression }
  )
>;

export interface FileSyntax {
  /** A `specification` counts as a process, and comes first. */
  readonly processes: readonly ProcessSyntax[];
  /** Data declarations hold for the whole file, wherever they stand. */
  readonly data: readonly DataSyntax[];
  /** Gates declared `level` or `input` outside any gate list. */
  readonly gates: readonly GateSyntax[];
}

/** The behaviours directly inside a syntax node or a checked one, in the order of the text. */
export function childrenOf<Node>(
  node:
    | { alternatives: readonly Node[] }
    | { left: Node; right: Node }
    | { next: Node }
    | { kind: 'stop' | 'exit' | 'call' },
): readonly Node[] {
  if ('alternatives' in node) return node.alternatives;
  if ('left' in node) return [node.left, node.right];
  return 'next' in node ? [node.next] : [];
}

// A checked specification: every name is resolved and every value has a type.
import type { Source, Span } from '../source.js';
import type { BinaryOperator } from '../syntax/expression.js';
import type { Type } from './types.js';

export interface Variable {
  readonly name: string;
  readonly type: Type;
  /** Its place in the frame of its process or function. */
  readonly slot: number;
  readonly span: Span;
}

export interface Definition {
  readonly variable: Variable;
  readonly value: Formula;
}

export interface PureFunction {
  readonly name: string;
  readonly parameters: readonly Variable[];
  readonly body: Formula;
}

/** A typed expression. */
export type Formula = Readonly<
  { type: Type; span: Span } & (
    | { kind: 'constant'; value: bigint }
    | { kind: 'variable'; variable: Variable }
    | { kind: 'binary'; operator: BinaryOperator; operands: readonly Formula[] }
    | { kind: 'slice'; low: number; operands: readonly Formula[] }
    | { kind: 'call'; callee: PureFunction; operands: readonly Formula[] }
    | { kind: 'let'; definitions: readonly Definition[]; body: Formula }
    /** `concat` also builds arrays. `index` reads one and `update` replaces an element. */
    | { kind: 'negate' | 'not' | 'if' | 'cast' | 'concat' | 'index' | 'update'; operands: readonly Formula[] }
  )
>;

/** One value of an event or an exit: sent, received, or left open with `any`. */
export interface Offer {
  readonly type: Type;
  readonly span: Span;
  readonly send?: Formula;
  readonly receive?: Variable;
}

/** A gate is named by its slot in its process: first the formal gates, then those that the body hides. */
export type BehaviourShape = Readonly<
  | { kind: 'stop' }
  | { kind: 'exit'; offers: readonly Offer[] }
  | { kind: 'internal'; next: Behaviour }
  | { kind: 'wait'; cycles: Formula; next: Behaviour }
  | { kind: 'action'; gate: number; offers: readonly Offer[]; predicate?: Formula; next: Behaviour }
  | { kind: 'guard'; condition: Formula; next: Behaviour }
  | { kind: 'hide'; hidden: readonly number[]; names: readonly string[]; next: Behaviour }
  | { kind: 'let'; definitions: readonly Definition[]; next: Behaviour }
  | { kind: 'sum'; variables: readonly Variable[]; next: Behaviour }
  | { kind: 'choice'; alternatives: readonly Behaviour[] }
  | { kind: 'parallel'; sync: readonly number[] | 'all'; left: Behaviour; right: Behaviour }
  | { kind: 'disable'; left: Behaviour; right: Behaviour }
  | { kind: 'enable'; accepted: readonly Variable[]; left: Behaviour; right: Behaviour }
  | { kind: 'call'; callee: Process; actuals: readonly number[]; args: readonly Formula[] }
>;

export type Behaviour = BehaviourShape & {
  /** Its index in `Specification.behaviours`. */
  readonly id: number;
  readonly span: Span;
  readonly owner: Process;
};
export type BehaviourOf<Kind extends Behaviour['kind']> = Behaviour & { readonly kind: Kind };

export interface Gate {
  readonly name: string;
  readonly span: Span;
  /** The types of the values that it carries. A gate may have one such list per number of values. */
  readonly signatures: readonly (readonly Type[])[];
  readonly level: boolean;
  readonly declaredInput: boolean;
  /** A level output's bits after reset. */
  readonly initial: bigint;
}

export interface Process {
  readonly name: string;
  readonly span: Span;
  /** The formal gates. */
  readonly gates: readonly Gate[];
  /** The first slots of its frame. */
  readonly parameters: readonly Variable[];
  /** Every variable, by slot. */
  readonly variables: readonly Variable[];
  readonly body: Behaviour;
}

export interface Specification {
  readonly source: Source;
  /** The first is the default top. */
  readonly processes: readonly Process[];
  /** Every behaviour comes after those inside it. */
  readonly behaviours: readonly Behaviour[];
}

/** A specification with its top process chosen. The top's gates are the visible ones. */
export interface System {
  readonly specification: Specification;
  readonly top: Process;
  readonly args: readonly bigint[];
}

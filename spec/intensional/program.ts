// Synchronous programs as polynomial equations over Z/3Z, after Kushnarenko and Pinchinat, "Intensional Approaches for
// Symbolic Methods". A signal is 1 when true, -1 when false and 0 when absent. A polynomial stands for its zeros.

export type Trit = -1 | 0 | 1;

export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
}

/** Parts are shared, so whatever walks one must remember what it has seen. */
export type Polynomial = Readonly<
  | Variable
  | { kind: 'constant'; value: Trit }
  | { kind: 'next'; variable: Variable }
  | { kind: 'sum' | 'product'; operands: readonly Polynomial[] }
>;

/** A state variable. It is never 0. */
export interface Memory {
  readonly variable: Variable;
  readonly initial: Trit;
}

/** States by name, with polynomials for labels. State 0 is the initial one. */
export interface Automaton {
  readonly name: string;
  readonly states: readonly string[];
  readonly edges: readonly { readonly from: number; readonly to: number; readonly label: Polynomial }[];
}

/** In each instant every equation holds, and every automaton takes an edge whose label does. */
export interface Program {
  readonly name: string;
  /** The visible signals. Two programs share those that have the same name. */
  readonly signals: readonly Variable[];
  /** The names of those that the environment gives, where the text says so. */
  readonly inputs?: readonly string[];
  readonly hidden: readonly Variable[];
  readonly memories: readonly Memory[];
  readonly equations: readonly Polynomial[];
  readonly automata: readonly Automaton[];
}

export function tritOf(value: number): Trit {
  return ([0, 1, -1] as const)[((value % 3) + 3) % 3];
}

export const constant = (value: number): Polynomial => ({ kind: 'constant', value: tritOf(value) });
export const sum = (...operands: Polynomial[]): Polynomial => ({ kind: 'sum', operands });
export const product = (...operands: Polynomial[]): Polynomial => ({ kind: 'product', operands });
export const negated = (p: Polynomial): Polynomial => product(constant(-1), p);
export const difference = (p: Polynomial, q: Polynomial): Polynomial => sum(p, negated(q));
export const square = (p: Polynomial): Polynomial => product(p, p);
/** Its zeros are those that the two share. */
export const both = (p: Polynomial, q: Polynomial): Polynomial => sum(square(p), square(q));

export function withHidden(program: Program, names: readonly string[]): Program {
  const { signals, inputs, hidden } = program;
  return {
    ...program,
    signals: signals.filter(({ name }) => !names.includes(name)),
    inputs: inputs?.filter((name) => !names.includes(name)),
    hidden: [...hidden, ...signals.filter(({ name }) => names.includes(name))],
  };
}

export interface Algebra<Value> {
  constant(value: Trit): Value;
  variable(variable: Variable, isNext: boolean): Value;
  sum(a: Value, b: Value): Value;
  product(a: Value, b: Value): Value;
}

/** Works out polynomials in some algebra, each shared part once. */
export function evaluator<Value>(algebra: Algebra<Value>): (polynomial: Polynomial) => Value {
  const known = new Map<Polynomial, Value>();
  return (root) => {
    for (const stack = [root]; stack.length > 0;) {
      const top = stack.at(-1)!;
      const waiting =
        'operands' in top && !known.has(top) ? top.operands.filter((part) => !known.has(part)) : [];
      for (const part of waiting) stack.push(part);
      if (waiting.length > 0 || known.has(stack.pop()!)) continue;
      known.set(
        top,
        'operands' in top
          ? top.operands.map((part) => known.get(part) as Value).reduce((a, b) => algebra[top.kind](a, b))
          : top.kind === 'constant'
            ? algebra.constant(top.value)
            : algebra.variable(top.kind === 'next' ? top.variable : top, top.kind === 'next'),
      );
    }
    return known.get(root)!;
  };
}

// Building equations, and unfolding regular formulas into them, for MCL and CTRL alike.
import type { Data, Iteration, Series } from '../../spec/logic/formula.js';
import type { Span } from '../../spec/source.js';
import { FALSE_NODE, TRUE_NODE, type Equation, type Node } from './equations.js';

export const MAX_NODES = 200_000;

export const truth = (value: boolean): Node => (value ? TRUE_NODE : FALSE_NODE);
export const junction = (all: boolean, ...operands: Node[]): Node => ({ kind: 'junction', all, operands });

export function call(equation: Equation, args: readonly Data[]): Node {
  const definitions = args.map((value, i) => ({ variable: equation.parameters[i], value }));
  return args.length > 0 ? { kind: 'let', definitions, body: equation } : equation;
}

export function recursive(head: Omit<Equation, 'kind' | 'body'>, body: (self: Equation) => Node): Equation {
  const equation: Equation = { kind: 'equation', ...head, body: TRUE_NODE };
  equation.body = body(equation);
  return equation;
}

export function iteration(span: Span, sign: Equation['sign'], body: (self: Equation) => Node): Node {
  return recursive({ name: 'Y', parameters: [], span, sign }, body);
}

/** `[regular] next` or `<regular> next`, where `before` gives the same for a part. `sign` is that of an iteration. */
export function unfold<Part>(
  regular: ({ kind: 'nil' } | Series<Part> | Iteration<Part>) & { readonly span: Span },
  box: boolean,
  next: Node,
  sign: Equation['sign'],
  before: (part: Part, after: Node) => Node,
): Node {
  switch (regular.kind) {
    case 'nil':
      return next;
    case 'sequence':
      return regular.parts.reduceRight((after, part) => before(part, after), next);
    case 'choice':
      return junction(box, ...regular.parts.map((part) => before(part, next)));
    case 'star':
      return iteration(regular.span, sign, (self) => junction(box, next, before(regular.body, self)));
    case 'plus':
      return iteration(regular.span, sign, (self) => before(regular.body, junction(box, next, self)));
  }
}

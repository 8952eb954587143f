// Gives the expression grammar its meaning in routing rules.
import { didYouMean, type Diagnostics } from '../../diagnostics.js';
import { isComparison, type BinaryOperator, type Expression } from '../../syntax/expression.js';
import { portNames } from '../names.js';
import { localPort, type Topology } from '../topology.js';
import { NO_PORT, subterms, type RoutingInput, type Term } from './relation.js';

export type TermType = 'number' | 'condition' | 'direction';

interface Typed {
  readonly type: TermType;
  readonly term: Term;
}
type Scope = ReadonlyMap<string, Typed>;

/** Names bound by `let` are copied in where they are used, so a short text could make a huge term. */
const MAX_TERM_SIZE = 2000;
const FUNCTIONS = ['working', 'faulty', 'exists', 'toward', 'abs', 'min', 'max'];

const constant = (value: number): Term => ({ kind: 'constant', value });
const input = (name: RoutingInput): Term => ({ kind: 'input', name });
const binary = (left: Term, operator: BinaryOperator, right: Term): Term => {
  return { kind: 'binary', operator, left, right };
};
const choose = (condition: Term, then: Term, otherwise: Term): Term => {
  return { kind: 'if', condition, then, otherwise };
};
const not = (term: Term): Term => binary(term, '=', constant(0));

/** The names of an axis's coordinate and of the number of nodes along it. */
export function axisNames(axis: number): { coordinate: string; side: string } {
  return { coordinate: 'xyz'[axis] ?? `c${axis}`, side: ['width', 'height', 'depth'][axis] ?? `side${axis}` };
}

function vocabulary(topology: Topology): Scope {
  const scope = new Map<string, Typed>();
  const define = (name: string, type: TermType, term: Term): unknown => scope.set(name, { type, term });
  for (const name of ['node', 'dest', 'vc', 'vcs'] as const) define(name, 'number', input(name));
  define('nodes', 'number', constant(topology.nodes));
  define('coin', 'condition', input('coin'));
  for (let axis = 0; axis < Math.max(2, topology.size.length); axis++) {
    const { coordinate, side } = axisNames(axis);
    const [here, there] = (['node', 'dest'] as const).map((of): Term =>
      axis < topology.size.length ? { kind: 'coordinate', of, axis } : constant(0),
    );
    define(coordinate, 'number', here);
    define(`dest_${coordinate}`, 'number', there);
    define(`d${coordinate}`, 'number', binary(there, '-', here));
    define(side, 'number', constant(topology.size[axis] ?? 1));
  }
  const local = constant(localPort(topology));
  const injected = binary(input('port'), '=', local);
  define('injected', 'condition', injected);
  define('from', 'direction', input('port'));
  if (topology.kind !== 'custom') {
    define('heading', 'direction', choose(injected, local, binary(input('port'), 'xor', constant(1))));
    for (const name of ['north', 'south']) define(name, 'direction', constant(NO_PORT));
  }
  portNames(topology).forEach((name, port) => define(name, 'direction', constant(port)));
  return scope;
}

/** Checks names and types, and stops at the first mistake. */
export function checkTerm(
  expression: Expression,
  type: TermType,
  topology: Topology,
  diagnostics: Diagnostics,
): Term {
  const term = new TermChecker(diagnostics).expect(expression, type, vocabulary(topology));
  const pending = [term];
  for (let size = 0; pending.length > 0; size++) {
    if (size > MAX_TERM_SIZE)
      diagnostics.fatal(
        expression.span,
        `this expression has more than ${MAX_TERM_SIZE} parts`,
        'use a table',
      );
    pending.push(...subterms(pending.pop()!));
  }
  return term;
}

class TermChecker {
  constructor(private readonly diagnostics: Diagnostics) {}

  expect(expression: Expression, wanted: TermType, scope: Scope): Term {
    const { type, term } = this.check(expression, scope);
    if (type === wanted) return term;
    return this.diagnostics.fatal(expression.span, `expected a ${wanted}, but this is a ${type}`);
  }

  private check(expression: Expression, scope: Scope): Typed {
    const { span } = expression;
    switch (expression.kind) {
      case 'number':
        if (BigInt.asIntN(32, expression.value) !== expression.value)
          this.diagnostics.fatal(span, 'this number does not fit 32 bits');
        return { type: 'number', term: constant(Number(expression.value)) };
      case 'boolean':
        return { type: 'condition', term: constant(Number(expression.value)) };
      case 'name': {
        const { text } = expression.name;
        const known = scope.get(text);
        if (known) return known;
        const hint = didYouMean(text, scope.keys()) ?? `a rule can read ${[...scope.keys()].join(', ')}`;
        return this.diagnostics.fatal(span, `unknown name '${text}'`, hint);
      }
      case 'call':
        return this.call(expression, scope);
      case 'unary':
        if (expression.operator === 'not')
          return { type: 'condition', term: not(this.expect(expression.operand, 'condition', scope)) };
        return {
          type: 'number',
          term: binary(constant(0), '-', this.expect(expression.operand, 'number', scope)),
        };
      case 'binary':
        return this.binary(expression, scope);
      case 'if': {
        const condition = this.expect(expression.condition, 'condition', scope);
        const { type, term } = this.check(expression.then, scope);
        return { type, term: choose(condition, term, this.expect(expression.otherwise, type, scope)) };
      }
      case 'let': {
        const inner = new Map(scope);
        for (const { name, value } of expression.bindings) inner.set(name.text, this.check(value, scope));
        return this.check(expression.body, inner);
      }
      default:
        return this.diagnostics.fatal(
          span,
          'routing rules have no arrays or bit slices',
          "use 'shr' and 'and'",
        );
    }
  }

  private binary({ operator, left, right, span }: Expression & { kind: 'binary' }, scope: Scope): Typed {
    const { type, term } = this.check(left, scope);
    const logical = operator === 'and' || operator === 'or' || operator === 'xor';
    const fits =
      type === 'number' || operator === '=' || operator === '<>' || (logical && type === 'condition');
    if (!fits) this.diagnostics.fatal(span, `'${operator}' does not apply to a ${type}`);
    const result = binary(term, operator, this.expect(right, type, scope));
    return { type: isComparison(operator) ? 'condition' : type, term: result };
  }

  private call({ name, args, span }: Expression & { kind: 'call' }, scope: Scope): Typed {
    if (!FUNCTIONS.includes(name.text)) {
      const hint = didYouMean(name.text, FUNCTIONS) ?? `the functions are ${FUNCTIONS.join(', ')}`;
      this.diagnostics.fatal(name.span, `unknown function '${name.text}'`, hint);
    }
    const extreme = name.text === 'min' || name.text === 'max';
    if (args.length !== (extreme ? 2 : 1))
      this.diagnostics.fatal(span, `'${name.text}' takes ${extreme ? 'two values' : 'one value'}`);
    if (extreme || name.text === 'abs') {
      const [a, b = binary(constant(0), '-', a)] = args.map((arg) => this.expect(arg, 'number', scope));
      return { type: 'number', term: choose(binary(a, name.text === 'min' ? '<' : '>', b), a, b) };
    }
    if (name.text === 'toward')
      return { type: 'direction', term: { kind: 'toward', node: this.expect(args[0], 'number', scope) } };
    const port = this.expect(args[0], 'direction', scope);
    const exists: Term = { kind: 'link', test: 'exists', port };
    const working: Term = { kind: 'link', test: 'working', port };
    if (name.text === 'faulty') return { type: 'condition', term: binary(exists, 'and', not(working)) };
    return { type: 'condition', term: name.text === 'exists' ? exists : working };
  }
}

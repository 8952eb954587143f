import { didYouMean } from '../diagnostics.js';
import { count } from '../words.js';
import type { Span } from '../source.js';
import { isComparison, type Binding, type Expression } from '../syntax/expression.js';
import type { DataChecker } from './check-data.js';
import { evaluate } from './evaluate.js';
import type { Definition, Formula } from './model.js';
import { Variables } from './scope.js';
import * as types from './types.js';
import { BOOL, ERROR_TYPE, INT, intType, MAX_WIDTH, NAT, sameType, type Type } from './types.js';
import { freeVariables } from './usage.js';

type Of<Kind> = Expression & { kind: Kind };

/** Gives expressions their types. A `wanted` type is only a hint for literals; `expect` enforces one. */
export class FormulaChecker {
  constructor(private readonly data: DataChecker) {}

  expect(expression: Expression, type: Type, variables: Variables): Formula {
    const formula = this.infer(expression, variables, type);
    if (sameType(formula.type, type)) return formula;
    return this.error(
      formula.span,
      `expected ${type.name}, but this is ${formula.type.name}`,
      this.conversion(formula, type),
    );
  }

  infer(expression: Expression, variables: Variables, wanted?: Type): Formula {
    const { span } = expression;
    switch (expression.kind) {
      case 'number':
        return this.literal(expression.value, span, wanted);
      case 'boolean':
        return { kind: 'constant', type: BOOL, value: BigInt(expression.value), span };
      case 'name':
        return this.name(expression, variables, wanted);
      case 'call':
        return this.call(expression, variables);
      case 'unary': {
        const operand = this.infer(expression.operand, variables, wanted);
        const kind = expression.operator === '-' ? 'negate' : 'not';
        const type = this.operandType(
          expression.operator,
          operand,
          kind === 'not' ? ['int', 'bool'] : ['int'],
        );
        return { kind, type, operands: [operand], span };
      }
      case 'binary':
        return this.binary(expression, variables, wanted);
      case 'if': {
        const condition = this.expect(expression.condition, BOOL, variables);
        const arms = this.alike(
          "the branches of 'if'",
          [expression.then, expression.otherwise],
          span,
          variables,
          wanted,
        );
        return { kind: 'if', type: arms[0].type, operands: [condition, ...arms], span };
      }
      case 'let': {
        const [definitions, inner] = this.definitions(expression.bindings, variables);
        const body = this.infer(expression.body, inner, wanted);
        return { kind: 'let', type: body.type, definitions, body, span };
      }
      case 'slice':
        return this.slice(this.infer(expression.operand, variables), expression, variables);
      case 'index':
      case 'update':
        return this.element(expression, variables, wanted);
      case 'concat':
        return this.concat(expression, variables, wanted);
      case 'array': {
        const element =
          wanted?.kind === 'array' ? wanted.element : wanted?.kind === 'error' ? wanted : undefined;
        const operands = this.alike("an array's elements", expression.items, span, variables, element);
        if (operands[0].type.kind === 'error') return operands[0];
        return { kind: 'concat', type: types.arrayType(operands[0].type, operands.length), operands, span };
      }
    }
  }

  /** The definitions of one `let` are simultaneous: none sees another. */
  definitions(bindings: readonly Binding[], variables: Variables): [Definition[], Variables] {
    const declared = bindings.map(({ type }) => type && this.data.type(type));
    const values = bindings.map(({ value }, i) =>
      declared[i] ? this.expect(value, declared[i], variables) : this.infer(value, variables),
    );
    const names = bindings.map(({ name }) => name);
    const [added, inner] = variables.declare(
      names,
      values.map(({ type }, i) => declared[i] ?? type),
      this.data.diagnostics,
    );
    return [added.map((variable, i) => ({ variable, value: values[i] })), inner];
  }

  /** Whether an expression has no type of its own, and so takes the one that its context needs. */
  isLiteral(expression: Expression, variables: Variables): boolean {
    const literal = (part: Expression): boolean => this.isLiteral(part, variables);
    switch (expression.kind) {
      case 'number':
        return true;
      case 'name':
        return (
          !variables.scope.lookup(expression.name.text) &&
          this.data.untypedConstant(expression.name) !== undefined
        );
      case 'unary':
      case 'update':
        return literal(expression.operand);
      case 'binary':
        if (isComparison(expression.operator)) return false;
        return (
          (expression.operator.startsWith('sh') || literal(expression.right)) && literal(expression.left)
        );
      case 'if':
        return literal(expression.then) && literal(expression.otherwise);
      case 'array':
        return expression.items.every(literal);
      default:
        return false;
    }
  }

  integer(expression: Expression, variables: Variables, what: string): Formula {
    const formula = this.infer(expression, variables, NAT);
    if (formula.type.kind === 'int' || formula.type.kind === 'error') return formula;
    return this.error(
      formula.span,
      `${what} must be an integer, but this is ${formula.type.name}`,
      this.conversion(formula, NAT),
    );
  }

  constantInteger(expression: Expression, variables: Variables, what: string): number | undefined {
    const formula = this.integer(expression, variables, what);
    if (formula.type.kind === 'error') return undefined;
    if (freeVariables(formula) === 0n) return Number(evaluate(formula, []));
    this.error(
      formula.span,
      `${what} must be a constant`,
      "to pick bits by a variable, shift with 'shr' first",
    );
    return undefined;
  }

  /** How to write a formula so that it has another type. */
  conversion({ type, span }: Formula, target: Type): string | undefined {
    const text = this.data.diagnostics.source.excerpt(span, 40);
    if (target.kind === 'int' && type.kind !== 'array') return `convert it: ${target.name}(${text})`;
    return target.kind === 'bool' && type.kind === 'int' ? `compare it: ${text} <> 0` : undefined;
  }

  private literal(value: bigint, span: Span, wanted?: Type): Formula {
    if (wanted?.kind === 'array') {
      const element = this.literal(value, span, wanted.element);
      if (!sameType(element.type, wanted.element)) return element;
      return { kind: 'concat', type: wanted, operands: Array<Formula>(wanted.length).fill(element), span };
    }
    const type = wanted?.kind === 'int' || wanted?.kind === 'error' ? wanted : INT;
    if (type.kind === 'error' || types.wrap(type, value) === value)
      return { kind: 'constant', type, value, span };
    const hint = `${type.name} holds ${types.describeValues(type)}; use a wider type, or write ${type.name}(${value}) to wrap it`;
    return this.error(span, `${value} does not fit ${type.name}`, hint);
  }

  private name({ name, span }: Of<'name'>, variables: Variables, wanted?: Type): Formula {
    const variable = variables.scope.lookup(name.text);
    if (variable) return { kind: 'variable', type: variable.type, variable, span };
    const text = this.data.untypedConstant(name);
    if (text) {
      const formula = this.infer(text.kind === 'number' ? { ...text, span } : text, new Variables(), wanted);
      return { kind: 'constant', type: formula.type, value: evaluate(formula, []), span };
    }
    if (this.data.function(name) !== undefined)
      return this.call({ kind: 'call', name, args: [], span }, variables);
    const near = (): string | undefined =>
      didYouMean(name.text, [...variables.scope.names(), ...this.data.valueNames()]);
    const hint = "a value comes from '?', 'let', 'accept', a parameter or a 'const'";
    return this.data.constant(name) ?? this.error(span, `unknown value '${name.text}'`, near() ?? hint);
  }

  private call({ name, args, span }: Of<'call'>, variables: Variables): Formula {
    const callee = this.data.function(name);
    if (callee === null) return { kind: 'constant', type: ERROR_TYPE, value: 0n, span };
    const target = callee ? undefined : this.data.namedType(name);
    if (!callee && !target)
      return this.error(
        name.span,
        `unknown function '${name.text}'`,
        didYouMean(name.text, this.data.valueNames()),
      );
    const arity = callee?.parameters.length ?? 1;
    if (args.length !== arity)
      return this.error(span, `'${name.text}' takes ${count(arity, 'value')}, but is given ${args.length}`);
    if (!callee) return this.cast(target!, args[0], span, variables);
    const operands = args.map((arg, i) => this.expect(arg, callee.parameters[i].type, variables));
    return { kind: 'call', type: callee.body.type, callee, operands, span };
  }

  private cast(type: Type, argument: Expression, span: Span, variables: Variables): Formula {
    const isConstant = argument.kind === 'name' && this.isLiteral(argument, variables);
    const text = isConstant ? this.data.untypedConstant(argument.name)! : argument;
    if (text.kind === 'number' && type.kind === 'int')
      return { kind: 'constant', type, value: types.wrap(type, text.value), span };
    // Arithmetic on literals is done in int, unless int is too narrow for the target.
    const operand = this.infer(
      argument,
      variables,
      type.width >= INT.width || type.kind === 'array' ? type : undefined,
    );
    if (sameType(operand.type, type)) return { kind: 'cast', type, operands: [operand], span };
    const possible =
      operand.type.kind !== 'array' &&
      (type.kind === 'int' || (type.kind === 'bool' && operand.type.width === 1));
    if (possible) return { kind: 'cast', type, operands: [operand], span };
    return this.error(
      span,
      `${operand.type.name} cannot be cast to ${type.name}`,
      this.conversion(operand, type) ?? "choose the value with 'if'",
    );
  }

  private binary(
    { operator, left, right, span }: Of<'binary'>,
    variables: Variables,
    wanted?: Type,
  ): Formula {
    if (operator === 'shl' || operator === 'shr') {
      const operand = this.infer(left, variables, wanted);
      const amount = this.integer(right, variables, 'a shift amount');
      if (amount.type.signed) {
        this.error(
          amount.span,
          `a shift amount must be unsigned, but this is ${amount.type.name}`,
          this.conversion(amount, intType(amount.type.width, false)),
        );
      }
      return {
        kind: 'binary',
        operator,
        type: this.operandType(operator, operand, ['int']),
        operands: [operand, amount],
        span,
      };
    }
    const compares = isComparison(operator);
    const operands = this.alike(
      `the operands of '${operator}'`,
      [left, right],
      span,
      variables,
      compares ? undefined : wanted,
    );
    const kinds: Type['kind'][] = ['int'];
    if (compares) kinds.push('enum');
    if (['=', '<>', 'and', 'or', 'xor'].includes(operator)) kinds.push('bool');
    if (['=', '<>'].includes(operator)) kinds.push('array');
    const type = this.operandType(operator, operands[0], kinds);
    return { kind: 'binary', operator, type: compares ? BOOL : type, operands, span };
  }

  /** Checks expressions that must have one type. Literals among them take it from the others. */
  private alike(
    what: string,
    items: readonly Expression[],
    span: Span,
    variables: Variables,
    wanted?: Type,
  ): Formula[] {
    const leader = Math.max(
      0,
      items.findIndex((item) => !this.isLiteral(item, variables)),
    );
    const first = this.infer(items[leader], variables, wanted);
    const formulas = items.map((item, i) => (i === leader ? first : this.infer(item, variables, first.type)));
    const odd = formulas.find(({ type }) => !sameType(type, first.type));
    if (!odd) return formulas;
    const [narrow, wide] = odd.type.width <= first.type.width ? [odd, first] : [first, odd];
    const grouping = narrow.kind === 'binary' && isComparison(narrow.operator) && what.includes('operands');
    const hint = grouping
      ? "comparisons bind tighter than 'and', 'xor' and 'or', so add brackets"
      : this.conversion(narrow, wide.type);
    const names = formulas.indexOf(odd) < leader ? [odd, first] : [first, odd];
    const failed = this.error(
      span,
      `${what} differ in type: ${names.map(({ type }) => type.name).join(' and ')}`,
      hint,
    );
    return formulas.map(() => failed);
  }

  private operandType(operator: string, operand: Formula, kinds: readonly Type['kind'][]): Type {
    const { type, span } = operand;
    if (type.kind === 'error' || kinds.includes(type.kind)) return type;
    return this.error(
      span,
      `'${operator}' does not apply to ${type.name}`,
      this.conversion(operand, intType(8, false)),
    ).type;
  }

  private slice(
    operand: Formula,
    bounds: Pick<Of<'slice'>, 'high' | 'low' | 'span'>,
    variables: Variables,
  ): Formula {
    const { span } = bounds;
    const { kind, name, width } = this.operandType('[:]', operand, ['int']);
    const [high, low] = [bounds.high, bounds.low].map((bound) =>
      this.constantInteger(bound, variables, "a slice's bound"),
    );
    if (kind === 'error' || high === undefined || low === undefined)
      return { kind: 'constant', type: ERROR_TYPE, value: 0n, span };
    if (high < low) return this.error(span, 'a slice names its high bit first', `write [${low}:${high}]`);
    if (high >= width || low < 0)
      return this.error(span, `${name} has no bit ${low < 0 ? low : high}`, `its bits are [${width - 1}:0]`);
    return { kind: 'slice', type: intType(high - low + 1, false), low, operands: [operand], span };
  }

  private element(expression: Of<'index' | 'update'>, variables: Variables, wanted?: Type): Formula {
    const { span } = expression;
    const index = this.integer(expression.index, variables, 'an index');
    const fixed = index.type.kind !== 'error' && freeVariables(index) === 0n;
    const operand = this.infer(
      expression.operand,
      variables,
      expression.kind === 'update' ? wanted : undefined,
    );
    const { type } = operand;
    if (type.kind === 'error') return operand;
    if (type.kind === 'int' && expression.kind === 'index') {
      if (fixed)
        return this.slice(operand, { high: expression.index, low: expression.index, span }, variables);
      return this.variableBit(operand, index, span);
    }
    if (type.kind !== 'array') return this.error(operand.span, `this is ${type.name}, not an array`);
    const position = fixed ? evaluate(index, []) : 0n;
    if (position < 0n || position >= type.length) {
      return this.error(
        index.span,
        `${type.name} has no element ${position}`,
        `its elements are 0 to ${type.length - 1}`,
      );
    }
    if (expression.kind === 'index')
      return { kind: 'index', type: type.element, operands: [operand, index], span };
    return {
      kind: 'update',
      type,
      operands: [operand, index, this.expect(expression.value, type.element, variables)],
      span,
    };
  }

  /** `x[n]` is bit 0 of `x shr n`. Both are read as unsigned, so a bit that is not there is 0. */
  private variableBit(operand: Formula, index: Formula, span: Span): Formula {
    const unsigned = (formula: Formula, width: number): Formula => ({
      kind: 'cast',
      type: intType(width, false),
      operands: [formula],
      span,
    });
    const bits = unsigned(operand, operand.type.width);
    const amount = index.type.signed ? unsigned(index, Math.max(8, index.type.width)) : index;
    const shifted: Formula = {
      kind: 'binary',
      operator: 'shr',
      type: bits.type,
      operands: [bits, amount],
      span,
    };
    return { kind: 'slice', type: intType(1, false), low: 0, operands: [shifted], span };
  }

  /** A lone literal among the parts fills the bits that the context leaves for it. */
  private concat({ items, span }: Of<'concat'>, variables: Variables, wanted?: Type): Formula {
    const typed = items.map((item) =>
      this.isLiteral(item, variables) ? undefined : this.infer(item, variables),
    );
    const known = typed.filter((part) => part !== undefined);
    const rest =
      (wanted?.kind === 'int' ? wanted.width : 0) - types.totalWidth(known.map(({ type }) => type));
    const filler = rest > 0 && known.length === items.length - 1 ? intType(rest, false) : undefined;
    const operands = items.map((item, i) => typed[i] ?? this.infer(item, variables, filler));
    const failed = operands.find(({ type }) => type.kind === 'error');
    if (failed) return failed;
    const width = types.totalWidth(operands.map(({ type }) => type));
    if (width > MAX_WIDTH)
      return this.error(span, `these parts make ${width} bits, and an integer has at most ${MAX_WIDTH}`);
    return { kind: 'concat', type: intType(width, false), operands, span };
  }

  private error(span: Span, message: string, hint?: string): Formula {
    this.data.diagnostics.error(span, message, hint);
    return { kind: 'constant', type: ERROR_TYPE, value: 0n, span };
  }
}

// Typing and binding of expressions and patterns.
import { didYouMean } from '../diagnostics.js';
import { count } from '../words.js';
import type { Span } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import type { Definitions } from './definitions.js';
import { evaluate, Fault } from './evaluate.js';
import { withFractions } from './fractions.js';
import {
  boundBy,
  readBy,
  type Expression,
  type Operator,
  type Pattern,
  type Type,
  type Variable,
} from './module.js';
import type { ExpressionSyntax, PatternSyntax } from './syntax.js';
import { areCompatible, BOOL, FLOAT, INT } from './values.js';

/** The variables in sight. */
export class Scope {
  constructor(
    readonly variables = new Map<string, Variable>(),
    /** The first index that is free for a function's parameter, or for a variable of a `case` value. */
    private free = 0,
  ) {}

  inner(): Scope {
    return new Scope(new Map(this.variables), this.free);
  }

  declare({ text, span }: Name, type: Type): Variable {
    const variable = { name: text, index: this.free++, type, unit: -1, span };
    this.variables.set(text, variable);
    return variable;
  }
}

const isNumeric = ({ kind }: Type): boolean => kind === 'int' || kind === 'float';
/** The type of a result that may be either of two values. */
const widened = (type: Type): Type => (type.kind === 'int' ? INT : type);

export class Typing {
  constructor(
    private readonly definitions: Definitions,
    private readonly scope: Scope,
  ) {}

  variable({ text, span }: Name): Variable {
    const { scope, definitions } = this;
    const hint = (): string =>
      didYouMean(text, [...scope.variables.keys(), ...definitions.valueNames]) ??
      "declare it after 'variables', in this unit or in one around it";
    return scope.variables.get(text) ?? definitions.reject(span, `'${text}' is not declared here`, hint());
  }

  expression(syntax: ExpressionSyntax, expected?: Type): Expression {
    const found = this.folded(
      this.infer(expected?.kind === 'float' ? withFractions(syntax) : syntax, expected),
    );
    return expected ? this.converted(found, expected) : found;
  }

  number(syntax: ExpressionSyntax): Expression {
    const found = this.expression(syntax);
    return isNumeric(found.type) ? found : this.mismatch(found.span, 'a number', found.type);
  }

  /** In a value, a pattern `declares` its variables. In an action it assigns those of the unit. */
  pattern(syntax: PatternSyntax, expected?: Type, declares = false): Pattern {
    const found = this.inferPattern(syntax, expected, declares);
    if (expected && !areCompatible(found.type, expected))
      this.mismatch(syntax.span, expected.name, found.type);
    const twice = boundBy(found).find(
      ({ name }, at, all) => all.findIndex((other) => other.name === name) < at,
    );
    if (twice) this.definitions.reject(syntax.span, `this pattern binds '${twice.name}' twice`);
    return found;
  }

  private mismatch(span: Span, expected: string, found: Type): never {
    return this.definitions.reject(span, `expected ${expected} here, but this is of type ${found.name}`);
  }

  private converted(operand: Expression, type: Type): Expression {
    if (type.kind === 'float' && operand.type.kind === 'int')
      return this.folded({ kind: 'unary', operator: 'float', operand, type, span: operand.span });
    return areCompatible(operand.type, type) ? operand : this.mismatch(operand.span, type.name, operand.type);
  }

  private unified(parts: readonly Expression[]): Expression[] {
    const { type } = parts.find((part) => part.type.kind === 'float') ?? parts[0];
    return parts.map((part) => this.converted(part, type));
  }

  private folded(expression: Expression): Expression {
    if (expression.kind === 'constant' || readBy(expression).length > 0) return expression;
    if (!this.definitions.canEvaluate && !hasConstantOperands(expression)) return expression;
    try {
      return {
        kind: 'constant',
        value: evaluate(expression, []),
        type: expression.type,
        span: expression.span,
      };
    } catch (error) {
      // It is a fault only if a run comes to it.
      if (error instanceof Fault) return expression;
      throw error;
    }
  }

  private infer(syntax: ExpressionSyntax, expected?: Type): Expression {
    const { span } = syntax;
    switch (syntax.kind) {
      case 'literal': {
        const type =
          typeof syntax.value === 'boolean' ? BOOL : typeof syntax.value === 'number' ? INT : FLOAT;
        return { kind: 'constant', value: syntax.value, type, span };
      }
      case 'name': {
        const { name } = syntax;
        if (!this.scope.variables.has(name.text) && this.definitions.valueNames.includes(name.text))
          return this.call(name, [], span);
        const variable = this.variable(name);
        return { kind: 'variable', variable, type: variable.type, span };
      }
      case 'call':
        return this.call(syntax.name, syntax.args, span);
      case 'unary': {
        const operand =
          syntax.operator === 'not' ? this.expression(syntax.operand, BOOL) : this.number(syntax.operand);
        return { ...syntax, operand, type: widened(operand.type) };
      }
      case 'binary': {
        const [a, b] = [syntax.left, syntax.right].map((part) => part.kind === 'literal' && part.value);
        if (
          syntax.operator === '/' &&
          !syntax.isDiv &&
          typeof a === 'number' &&
          typeof b === 'number' &&
          a % b
        )
          this.definitions.diagnostics.warning(
            span,
            `this divides whole numbers, so it gives ${Math.floor(a / b)}`,
            `write '${a}.0 / ${b}' for the fraction, or '${a} div ${b}'`,
          );
        return this.binary(syntax.operator, syntax.left, syntax.right, span);
      }
      case 'if': {
        const [then, otherwise] = this.unified(
          [syntax.then, syntax.otherwise].map((each) => this.expression(each, expected)),
        );
        return {
          ...syntax,
          condition: this.expression(syntax.condition, BOOL),
          then,
          otherwise,
          type: widened(then.type),
        };
      }
      case 'case': {
        const subject = this.expression(syntax.subject);
        const arms = syntax.arms.map(({ pattern, body }) => {
          const inner = new Typing(this.definitions, this.scope.inner());
          return {
            pattern: inner.pattern(pattern, subject.type, true),
            body: inner.expression(body, expected),
          };
        });
        const bodies = this.unified(arms.map(({ body }) => body));
        return {
          kind: 'case',
          subject,
          arms: arms.map((arm, at) => ({ ...arm, body: bodies[at] })),
          type: widened(bodies[0].type),
          span,
        };
      }
      case 'field': {
        const operand = this.expression(syntax.operand);
        const { text: name } = syntax.name;
        const fields =
          operand.type.kind === 'data' ? operand.type.constructors.flatMap((each) => each.fields) : [];
        const [first, ...others] = fields.filter((field) => field.name === name);
        if (!first)
          this.definitions.reject(
            syntax.name.span,
            `${operand.type.name} has no field '${name}'`,
            didYouMean(
              name,
              fields.map((field) => field.name ?? ''),
            ),
          );
        if (others.some(({ type }) => !areCompatible(type, first.type)))
          this.definitions.reject(
            syntax.name.span,
            `the fields called '${name}' differ in type`,
            "take the value apart with 'case'",
          );
        return {
          kind: 'field',
          operand,
          name,
          type: others.length > 0 ? widened(first.type) : first.type,
          span,
        };
      }
      case 'index':
      case 'update': {
        const operand = this.expression(syntax.operand);
        if (operand.type.kind !== 'array') return this.mismatch(operand.span, 'an array', operand.type);
        const [index, { element }] = [this.expression(syntax.index, INT), operand.type];
        if (syntax.kind === 'index') return { kind: 'index', operand, index, type: element, span };
        return {
          kind: 'update',
          operand,
          index,
          value: this.expression(syntax.value, element),
          type: operand.type,
          span,
        };
      }
      case 'array': {
        const wanted = expected?.kind === 'array' ? expected.element : undefined;
        const args = this.unified(syntax.items.map((item) => this.expression(item, wanted)));
        const [{ length }, element] = [args, widened(args[0].type)];
        return {
          kind: 'construct',
          args,
          type: { kind: 'array', name: `array [${length}] of ${element.name}`, length, element },
          span,
        };
      }
    }
  }

  private binary(
    operator: Operator,
    first: ExpressionSyntax,
    second: ExpressionSyntax,
    span: Span,
  ): Expression {
    const isLogical = ['and', 'or', 'xor'].includes(operator);
    const operand = (syntax: ExpressionSyntax): Expression => {
      if (isLogical || operator === 'mod') return this.expression(syntax, isLogical ? BOOL : INT);
      return operator === '=' || operator === '<>' ? this.expression(syntax) : this.number(syntax);
    };
    const [left, right] = this.unified([operand(first), operand(second)]);
    return {
      kind: 'binary',
      operator,
      left,
      right,
      type: /[<=>]/.test(operator) ? BOOL : widened(left.type),
      span,
    };
  }

  private call(name: Name, given: readonly ExpressionSyntax[], span: Span): Expression {
    const { definitions } = this;
    const head = definitions.constructorNamed(name);
    const callee = head ? undefined : definitions.function(name);
    const wanted = head?.fields ?? callee?.parameters;
    if (!wanted) {
      const { text } = name;
      if ((text === 'min' || text === 'max') && given.length === 2)
        return this.binary(text, given[0], given[1], span);
      if (text !== 'abs' || given.length !== 1)
        definitions.reject(
          name.span,
          `there is no function or constructor '${text}' of ${count(given.length, 'value')}`,
          didYouMean(text, definitions.valueNames),
        );
      const operand = this.number(given[0]);
      return { kind: 'unary', operator: 'abs', operand, type: widened(operand.type), span };
    }
    this.checkArity(name, wanted.length, given.length);
    const args = given.map((each, at) => this.expression(each, wanted[at].type));
    if (!callee) return { kind: 'construct', head, args, type: head!.type, span };
    if (args.length === 0 && callee.body?.kind === 'constant')
      return {
        kind: 'constant',
        value: definitions.constant(callee.body, callee.result),
        type: callee.result,
        span,
      };
    return { kind: 'call', callee, args, type: callee.result, span };
  }

  private checkArity({ text, span }: Name, wanted: number, given: number): void {
    if (wanted !== given)
      this.definitions.reject(span, `'${text}' takes ${count(wanted, 'value')}, not ${given}`);
  }

  private inferPattern(syntax: PatternSyntax, expected: Type | undefined, declares: boolean): Pattern {
    const { definitions } = this;
    const { span } = syntax;
    const constant = (value: ExpressionSyntax): Pattern => {
      const found = this.expression(value, expected);
      return { kind: 'constant', value: definitions.constant(found, found.type), type: found.type, span };
    };
    if (syntax.kind === 'literal') return constant(syntax.value);
    if (syntax.kind === 'any') {
      const type = syntax.type ? definitions.type(syntax.type) : expected;
      return {
        kind: 'any',
        type: type ?? definitions.reject(span, 'this pattern needs a type', "write 'any bool', say"),
        span,
      };
    }
    if (syntax.kind === 'where') {
      const pattern = this.pattern(syntax.pattern, expected, declares);
      return {
        kind: 'where',
        pattern,
        condition: this.expression(syntax.condition, BOOL),
        type: pattern.type,
        span,
      };
    }
    const { name, args } = syntax;
    if (!args) {
      if (!this.scope.variables.has(name.text) && definitions.valueNames.includes(name.text))
        return constant({ kind: 'name', name, span });
      const variable = declares ? this.scope.declare(name, expected!) : this.variable(name);
      return { kind: 'variable', variable, type: variable.type, span };
    }
    const head =
      definitions.constructorNamed(name) ??
      definitions.reject(
        name.span,
        `there is no constructor '${name.text}'`,
        didYouMean(name.text, definitions.valueNames),
      );
    this.checkArity(name, head.fields.length, args.length);
    return {
      kind: 'construct',
      head,
      args: args.map((each, at) => this.pattern(each, head.fields[at].type, declares)),
      type: head.type,
      span,
    };
  }
}

function hasConstantOperands(expression: Expression): boolean {
  if (expression.kind === 'unary') return expression.operand.kind === 'constant';
  if (expression.kind === 'construct') return expression.args.every(({ kind }) => kind === 'constant');
  return (
    expression.kind === 'binary' &&
    expression.left.kind === 'constant' &&
    expression.right.kind === 'constant'
  );
}

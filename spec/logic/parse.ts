// State formulas. They share one grammar with data, since `n > 0 and X (n - 1)` is both.
import type { Diagnostics } from '../diagnostics.js';
import { count } from '../words.js';
import { joinSpans, type Span } from '../source.js';
import { Cursor } from '../syntax/cursor.js';
import { Context } from './context.js';
import { binary, constant, derived } from './data.js';
import {
  freeCalls,
  type Control,
  type Data,
  type Fixpoint,
  type Formula,
  type Property,
  type Vocabulary,
} from './formula.js';
import { expandMacros, type LibraryLoader } from './macros.js';
import { RegularParser } from './parse-regular.js';
import { parseValue } from './parse-value.js';
import { readPropertyList } from './properties.js';

/** Loosest first. `not`, modalities and binders come between `and` and the comparisons. */
const LEVELS = [
  'equ equiv',
  'implies =>',
  'or xor',
  'and',
  '= <> < <= > >=',
  '+ -',
  '* / div mod %',
  '^',
].map((level) => level.split(' '));
const [IMPLIES, COMPARISON] = [1, 4];
const SYNONYMS: Readonly<Record<string, string>> = { '=>': 'implies', equiv: 'equ', div: '/', '%': 'mod' };

export function readProperties(
  diagnostics: Diagnostics,
  vocabulary: Vocabulary,
  load: LibraryLoader,
): Property[] {
  const tokens = expandMacros(diagnostics, load);
  const cursor = new Cursor(diagnostics, undefined, () => tokens);
  return readPropertyList(cursor, () => new FormulaParser(cursor, vocabulary).formula());
}

const lifted = (value: Data): Formula => ({ kind: 'data', value, span: value.span });

class FormulaParser {
  private readonly context: Context;
  private readonly regulars: RegularParser;

  constructor(
    private readonly cursor: Cursor,
    vocabulary: Vocabulary,
  ) {
    this.context = new Context(cursor, vocabulary, (operand) => this.level(operand ? COMPARISON + 1 : 0));
    this.regulars = new RegularParser(this.context);
  }

  formula(): Formula {
    return this.context.truth();
  }

  private level(level: number): Formula {
    const { cursor, context } = this;
    if (level === LEVELS.length) return context.nested(() => this.primary());
    if (level === COMPARISON && this.atPrefix())
      return context.nested(() => context.scoped(() => this.prefixed()));
    const chain = (left: Formula): Formula => {
      if (cursor.at('!') && cursor.word(1) === '=')
        cursor.fail(cursor.peek(), "'!=' is not an operator", "write '<>'");
      if (!cursor.at(...LEVELS[level])) return left;
      const word = cursor.next().text.toLowerCase();
      if (word === 'and' || word === 'or') {
        const operands = [left, this.level(level + 1)];
        while (cursor.accept(word)) operands.push(this.level(level + 1));
        return context.nested(() => chain(this.balanced(word, operands)));
      }
      const joined = this.combine(SYNONYMS[word] ?? word, left, this.level(level + 1));
      if (level === IMPLIES && cursor.at(...LEVELS[level]))
        cursor.diagnostics.warning(
          cursor.peek(),
          "'implies' groups to the left",
          'add brackets to say what you mean',
        );
      return context.nested(() => chain(joined));
    };
    return chain(this.level(level + 1));
  }

  /** A long list of conditions stays shallow. */
  private balanced(operator: string, operands: readonly Formula[]): Formula {
    if (operands.length === 1) return operands[0];
    const half = Math.ceil(operands.length / 2);
    return this.combine(
      operator,
      this.balanced(operator, operands.slice(0, half)),
      this.balanced(operator, operands.slice(half)),
    );
  }

  private combine(operator: string, left: Formula, right: Formula): Formula {
    const { context, cursor } = this;
    const span = joinSpans(left.span, right.span);
    const isData =
      (left.kind === 'data' && right.kind === 'data') ||
      !LEVELS.slice(0, COMPARISON).flat().includes(operator);
    if (isData)
      return lifted(binary(operator, context.asData(left), context.asData(right), cursor.diagnostics));
    if (operator !== 'equ' && operator !== 'xor')
      return { kind: operator as 'and', left: context.truth(left), right: context.truth(right), span };
    const same: Formula = {
      kind: 'equ',
      left: context.condition(left),
      right: context.condition(right),
      span,
    };
    return operator === 'equ' ? same : { kind: 'not', operand: same, span };
  }

  private atPrefix(): boolean {
    const { cursor } = this;
    // After `!` or a comparison a square bracket starts an array, as it does when a comma follows its first item.
    const isArray = cursor.at('[') && (cursor.previous.text === '!' || cursor.word(2) === ',');
    return cursor.at('not', '<', '<<', '<>', '[', 'mu', 'nu', 'exists', 'forall', '@') && !isArray;
  }

  private prefixed(): Formula {
    const { cursor, context } = this;
    const start = cursor.next();
    const word = start.text.toLowerCase();
    const operand = (): Formula => context.truth(this.level(COMPARISON));
    if (word === 'mu' || word === 'nu') return this.fixpoint(start, word === 'nu');
    if (word === 'exists' || word === 'forall') return this.quantifier(start, word === 'forall', []);
    if (word === '<>') cursor.fail(start, 'this modality is empty', "for any action, write '<true>'");
    if (word === '@') {
      cursor.expect('(');
      const regular = this.regulars.modality(false);
      return { kind: 'loop', box: false, regular, span: joinSpans(start, cursor.expect(')')) };
    }
    if (word === 'not') {
      const inner = operand();
      const span = cursor.spanFrom(start);
      if (inner.kind !== 'data') return { kind: 'not', operand: inner, span };
      const { value } = inner;
      return lifted(
        derived('bool', span, `not ${value.text}`, [value], (environment) => !value.evaluate(environment)),
      );
    }
    const box = word === '[';
    const weak = word === '<<' || (box && cursor.accept('['));
    const regular = this.regulars.modality(weak);
    for (const closing of box ? (weak ? ']]' : ']') : [weak ? '>>' : '>']) cursor.expect(closing);
    if (cursor.accept(box ? '-|' : '@')) return { kind: 'loop', box, regular, span: cursor.spanFrom(start) };
    return { kind: 'modality', box, regular, body: operand(), span: cursor.spanFrom(start) };
  }

  private fixpoint(start: Span, greatest: boolean): Formula {
    const { cursor, context } = this;
    const name = cursor.name("the fixed point's name");
    const definitions = cursor.accept('(') ? context.definitions() : [];
    if (definitions.length > 0) cursor.expect(')');
    const parameters = definitions.map(({ variable }) => variable);
    const fixpoint = { name: name.text, greatest, parameters, span: joinSpans(start, name.span) };
    cursor.expect('.', "a fixed point reads 'mu X . (…)'");
    const bracketed = cursor.at('(');
    context.fixpoints.push(fixpoint);
    const body = this.scopeOf([name.text, ...parameters.map((parameter) => parameter.name)]);
    context.fixpoints.pop();
    if (!bracketed && 'left' in body && !freeCalls(body.right).some((call) => call.fixpoint === fixpoint)) {
      const hint = 'put the body in brackets to say where it ends';
      cursor.diagnostics.warning(
        fixpoint.span,
        "this fixed point's body is read as far as it can go, and CADP would end it sooner",
        hint,
      );
    }
    return {
      kind: 'fixpoint',
      fixpoint,
      args: definitions.map(({ value }) => value),
      body,
      span: cursor.spanFrom(start),
    };
  }

  private quantifier(start: Span, universal: boolean, earlier: readonly string[]): Formula {
    const { cursor, context } = this;
    const declared = cursor.list(() => cursor.name('a variable'));
    const variables = context.variables(declared);
    const variable = variables[0];
    let range: [Data, Data] | undefined;
    if (cursor.accept('among')) {
      cursor.expect('{');
      const first = context.data(variable.type.kind);
      if (!cursor.accept('...', '..')) cursor.expected("'...'", "a range reads '{0 ... 3}'");
      range = [first, context.data(variable.type.kind)];
      cursor.expect('}');
    }
    const { members, bounds, kind, name } = variable.type;
    if (!members && !(kind === 'int' && (range || bounds)))
      cursor.fail(
        cursor.spanFrom(start),
        `'${variable.name}' would range over every ${name}`,
        "bound it: 'among {0 ... 3}'",
      );
    context.scope.push(...variables);
    const names = [...earlier, ...declared.map(({ text }) => text)];
    if (!cursor.at(',')) cursor.expect('.');
    const inner = cursor.accept(',')
      ? context.nested(() => this.quantifier(start, universal, names))
      : this.scopeOf(names);
    const span = cursor.spanFrom(start);
    return variables.reduceRight<Formula>(
      (body, each) => ({ kind: 'quantifier', universal, variable: each, range, body, span }),
      inner,
    );
  }

  /** A binder's body goes as far as it can, unless it starts with a bracket after which its names are not used. */
  private scopeOf(names: readonly string[]): Formula {
    const { cursor } = this;
    // A name that an outer binder has too says nothing.
    const outer = [...this.context.scope, ...this.context.fixpoints];
    let [ahead, depth] = [0, 0];
    const step = (): string => {
      const { text } = cursor.peek(ahead++);
      depth += Number(text === '(') - Number(text === ')');
      return text;
    };
    while (step() !== '' && depth > 0);
    let tight = cursor.at('(') && !LEVELS.slice(COMPARISON).flat().includes(cursor.word(ahead));
    for (let text = step(); tight && text !== '' && text !== 'property' && depth >= 0; text = step()) {
      if (!names.includes(text) || outer.filter(({ name }) => name === text).length > 1) continue;
      tight = cursor.word(ahead) === ':' || ['mu', 'nu'].includes(cursor.word(ahead - 2));
      break;
    }
    return this.context.truth(this.level(tight ? LEVELS.length : 0));
  }

  private primary(): Formula {
    const { cursor, context } = this;
    const start = cursor.peek();
    if (cursor.accept('(')) {
      const inner = this.level(0);
      return { ...inner, span: joinSpans(start, cursor.expect(')')) };
    }
    if (cursor.accept('-'))
      return lifted(
        binary('-', constant(0n, start), context.asData(this.level(LEVELS.length)), cursor.diagnostics),
      );
    const fixpoint = context.fixpoints.findLast(({ name }) => name === start.text);
    const isVariable = context.scope.some(({ name }) => name === start.text) && cursor.word(1) !== '(';
    if (fixpoint && !isVariable) return this.call(fixpoint, cursor.next());
    return (
      context.control<Formula>(context.formula, (control) => this.controlled(control, start)) ??
      lifted(parseValue(context))
    );
  }

  private controlled(control: Control<Formula>, start: Span): Formula {
    const { context, cursor } = this;
    const span = cursor.spanFrom(start);
    if (
      control.kind === 'if' &&
      [control.condition, control.then, control.otherwise].every(({ kind }) => kind === 'data')
    ) {
      const [test, then] = [context.asData(control.condition), context.asData(control.then)];
      const otherwise = context.asData(control.otherwise, then.kind);
      const text = `if ${test.text} then ${then.text} else ${otherwise.text} end if`;
      const evaluate: Data['evaluate'] = (environment) =>
        (test.evaluate(environment) ? then : otherwise).evaluate(environment);
      return lifted(derived(then.kind, span, text, [test, then, otherwise], evaluate));
    }
    const bodies =
      control.kind === 'if'
        ? [control.then, control.otherwise]
        : control.kind === 'let'
          ? [control.body]
          : control.arms.map(({ body }) => body);
    for (const body of bodies) context.truth(body);
    return { ...control, span };
  }

  private call(fixpoint: Fixpoint, start: Span): Formula {
    const { cursor, context } = this;
    const { parameters, name } = fixpoint;
    const given = cursor.at('(') ? cursor.bracketed(context.formula) : [];
    const span = cursor.spanFrom(start);
    if (given.length !== parameters.length)
      cursor.fail(span, `'${name}' takes ${count(parameters.length, 'argument')}, not ${given.length}`);
    return {
      kind: 'call',
      fixpoint,
      args: given.map((arg, i) => context.asData(arg, parameters[i].type.kind)),
      span,
    };
  }
}

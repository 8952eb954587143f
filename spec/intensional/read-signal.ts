// Boolean SIGNAL as polynomial equations.
import { didYouMean, InputError, type Diagnostics } from '../diagnostics.js';
import { count } from '../words.js';
import type { Name } from '../syntax/cursor.js';
import { ProgramBuilder } from './builder.js';
import {
  parseSignal,
  type Declaration,
  type Expression,
  type Process,
  type Statement,
} from './parse-signal.js';
import {
  constant,
  difference,
  negated,
  product,
  square,
  sum,
  type Polynomial,
  type Program,
  type Variable,
} from './program.js';

const absent = (a: Polynomial): Polynomial => difference(constant(1), square(a));
/** 1 where the signal is true, and otherwise 0. */
const truth = (b: Polynomial): Polynomial => negated(sum(b, square(b)));
const merge = (a: Polynomial, b: Polynomial): Polynomial => sum(a, product(absent(a), b));

/** The operands of these are present together or not at all. */
const SYNCHRONOUS: Readonly<Record<string, (...operands: Polynomial[]) => Polynomial>> = {
  'not.': negated,
  and: (a, b) => product(a, b, difference(product(a, b), sum(a, b, constant(1)))),
  or: (a, b) => product(a, b, difference(constant(1), sum(product(a, b), a, b))),
  xor: (a, b) => negated(product(a, b)),
  '/=': (a, b) => negated(product(a, b)),
  '=': product,
  if: (c, a, b) => sum(product(truth(c), a), product(truth(negated(c)), b)),
};

const MULTI_CLOCK: Readonly<Record<string, (...operands: Polynomial[]) => Polynomial>> = {
  default: merge,
  when: (a, b) => product(a, truth(b)),
  'when.': truth,
  '^.': square,
  '^+': (a, b) => square(merge(a, b)),
  '^*': (a, b) => square(product(a, b)),
  '^-': (a, b) => product(square(a), absent(b)),
};

const CLOCK_RELATIONS: Readonly<Record<string, (a: Polynomial, b: Polynomial) => Polynomial>> = {
  '^=': (a, b) => difference(square(a), square(b)),
  '^<': (a, b) => product(a, absent(b)),
  '^>': (a, b) => product(absent(a), b),
  '^#': product,
};

interface Signal {
  readonly variable: Variable;
  readonly initial?: boolean;
  readonly isInput?: boolean;
  isDefined?: boolean;
}

interface Scope {
  readonly signals: ReadonlyMap<string, Signal>;
  readonly processes: ReadonlyMap<string, Process>;
  /** In bare equations, the signals that have been met. */
  readonly undeclared?: Map<string, Signal>;
}

/** The first process, or the one that `top` names. */
export function readSignal(diagnostics: Diagnostics, top?: string): Program {
  const builder = new ProgramBuilder(diagnostics);
  const written = parseSignal(diagnostics);
  const processes = builder.distinct(written);
  const main = top === undefined ? written[0] : processes.get(top);
  if (!main) throw InputError.of(`--top: there is no process '${top}'`, didYouMean(top!, processes.keys()));
  const lowering = new Lowering(builder, diagnostics);
  const signals = main.ports
    ? lowering.expand(main, main.name, processes, (name) => ({ kind: 'variable', name }))
    : lowering.bare(main.body);
  return builder.finish({
    name: main.name.text,
    signals: signals.map(({ variable }) => variable),
    inputs: signals.flatMap(({ variable, isInput, isDefined }) =>
      (isInput ?? !isDefined) ? variable.name : [],
    ),
  });
}

/** A constant has no clock of its own, and takes the one that its context asks for. */
function needsClock(expression: Expression): boolean {
  if (expression.kind !== 'operation') return expression.kind === 'constant';
  const { operator, operands } = expression;
  return operator === 'default' || operator === '^+' ? operands.some(needsClock) : operands.every(needsClock);
}

class Lowering {
  constructor(
    private readonly builder: ProgramBuilder,
    private readonly diagnostics: Diagnostics,
  ) {}

  bare(body: Statement): Signal[] {
    const undeclared = new Map<string, Signal>();
    this.statement(body, { signals: new Map(), processes: new Map(), undeclared });
    return [...undeclared.values()];
  }

  /** One instance of a process. Returns its inputs and then its outputs. */
  expand(
    process: Process,
    use: Name,
    processes: Scope['processes'],
    make: (name: string) => Variable,
  ): Signal[] {
    const { inputs, outputs } = process.ports!;
    const signals = this.declare([...inputs, ...outputs], make, (declaration) =>
      inputs.includes(declaration),
    );
    this.builder.instantiate(process, use, () => this.statement(process.body, { signals, processes }));
    for (const { name } of outputs)
      if (!signals.get(name.text)!.isDefined)
        this.diagnostics.warning(
          name.span,
          `the output '${name.text}' is never defined, so it can be anything`,
        );
    return [...signals.values()];
  }

  private declare(
    declarations: readonly Declaration[],
    make: (name: string) => Variable,
    isInput?: (declaration: Declaration) => boolean,
  ): Map<string, Signal> {
    const signals = new Map<string, Signal>();
    for (const [name, declaration] of this.builder.distinct(declarations)) {
      const variable = make(name);
      if (declaration.isEvent) this.builder.equations.push(difference(square(variable), variable));
      signals.set(name, { variable, initial: declaration.initial, isInput: isInput?.(declaration) });
    }
    return signals;
  }

  private statement(statement: Statement, scope: Scope): void {
    const { builder } = this;
    if (statement.kind === 'block') {
      const signals = new Map([
        ...scope.signals,
        ...this.declare(statement.locals, (name) => builder.local(name)),
      ]);
      const processes = new Map([...scope.processes, ...builder.distinct(statement.processes)]);
      for (const inner of statement.statements) this.statement(inner, { ...scope, signals, processes });
    } else if (statement.kind === 'clocks') {
      const { relation, operands } = statement;
      const values = this.together(operands, scope, () => builder.local('clock'));
      values.forEach((value, i) => {
        for (const earlier of values.slice(relation === '^#' ? 0 : Math.max(0, i - 1), i))
          builder.equations.push(CLOCK_RELATIONS[relation](earlier, value));
      });
    } else {
      const { targets, value } = statement;
      const signals = targets.map((target) => this.define(target, scope));
      if (value.kind !== 'call' && targets.length !== 1)
        this.diagnostics.fatal(targets[0].span, 'only a process can define several signals at once');
      const values =
        value.kind === 'call'
          ? this.call(value, targets.length, scope)
          : [this.value(value, scope, () => signals[0].variable, signals[0])];
      values.forEach((own, i) => builder.equations.push(difference(signals[i].variable, own)));
    }
  }

  private define(name: Name, scope: Scope): Signal {
    const signal = this.signal(name, scope);
    if (signal.isInput)
      this.diagnostics.error(name.span, `'${name.text}' is an input, so it cannot be defined here`);
    else if (signal.isDefined)
      this.diagnostics.error(name.span, `'${name.text}' is defined twice`, "join the two with 'default'");
    signal.isDefined = true;
    return signal;
  }

  private signal(name: Name, { signals, undeclared }: Scope): Signal {
    const { text } = name;
    if (signals.has(text) || !undeclared) return this.builder.find(signals, name, 'signal');
    return (
      undeclared.get(text) ?? undeclared.set(text, { variable: { kind: 'variable', name: text } }).get(text)!
    );
  }

  private call({ name, args }: Expression & { kind: 'call' }, results: number, scope: Scope): Polynomial[] {
    const { builder } = this;
    const process = builder.find(scope.processes, name, 'process');
    const { inputs, outputs } = process.ports!;
    if (inputs.length !== args.length || outputs.length !== results)
      this.diagnostics.fatal(
        name.span,
        `'${name.text}' has ${count(inputs.length, 'input')} and ${count(outputs.length, 'output')}`,
      );
    const ports = this.expand(process, name, scope.processes, (own) => builder.local(own)).map(
      ({ variable }) => variable,
    );
    args.forEach((arg, i) =>
      builder.equations.push(
        difference(
          ports[i],
          this.value(arg, scope, () => ports[i]),
        ),
      ),
    );
    return ports.slice(args.length);
  }

  /** Those without a clock take that of the first one that has, or else the context's. */
  private together(operands: readonly Expression[], scope: Scope, context: () => Polynomial): Polynomial[] {
    const timed = operands.map((operand) =>
      needsClock(operand) ? undefined : this.value(operand, scope, context),
    );
    const clock = timed.find(Boolean) ?? context();
    return operands.map((operand, i) => timed[i] ?? this.value(operand, scope, () => clock));
  }

  /** `clock` is present when a constant is wanted. `target` is the signal that the whole expression defines. */
  private value(expression: Expression, scope: Scope, clock: () => Polynomial, target?: Signal): Polynomial {
    const { builder } = this;
    if (expression.kind === 'name') return this.signal(expression.name, scope).variable;
    if (expression.kind === 'constant') return product(constant(expression.value ? 1 : -1), square(clock()));
    if (expression.kind === 'call') return this.call(expression, 1, scope)[0];
    const { operator, operands, span } = expression;
    const values =
      operator === 'default' || operator === '^+'
        ? operands.map((operand) => this.value(operand, scope, clock))
        : this.together(operands, scope, clock);
    const [a, b] = values;
    if (operator in MULTI_CLOCK) return MULTI_CLOCK[operator](...values);
    if (operator in SYNCHRONOUS) {
      for (const other of values.slice(1)) builder.equations.push(CLOCK_RELATIONS['^='](a, other));
      return SYNCHRONOUS[operator](...values);
    }
    const initial = expression.initial ?? target?.initial;
    if (initial === undefined)
      this.diagnostics.warning(
        span,
        'this has no initial value, so it starts false',
        "add 'init false' or 'init true'",
      );
    const memory = builder.memory(target?.variable.name ?? 'delay', initial ? 1 : -1);
    builder.equations.push(difference({ kind: 'next', variable: memory }, merge(a, memory)));
    return operator === '$' ? product(square(a), memory) : merge(a, product(truth(b), memory));
  }
}

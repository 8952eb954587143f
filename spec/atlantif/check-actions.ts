// Typing and binding of actions, and the rules that concern one action alone.
import { didYouMean, type Diagnostics } from '../diagnostics.js';
import { count } from '../words.js';
import type { Span } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import type { Definitions } from './definitions.js';
import { withFractions } from './fractions.js';
import {
  actionsIn,
  boundBy,
  intervalsIn,
  partsOf,
  readBy,
  readByPattern,
  type Action,
  type Communication,
  type Expression,
  type Offer,
  type Synchronizer,
  type Timing,
  type Variable,
  type Window,
} from './module.js';
import type { ActionSyntax, ExpressionSyntax, WindowSyntax } from './syntax.js';
import type { Typing } from './typing.js';
import { areCompatible, asRational, BOOL, MAX_CHOICES, sizeOf } from './values.js';

export interface Surroundings {
  readonly definitions: Definitions;
  readonly typing: Typing;
  readonly timing: Timing;
  readonly synchronizers: readonly Synchronizer[];
  readonly unit: string;
  readonly states: readonly string[];
}

export class ActionChecker {
  private readonly diagnostics: Diagnostics;

  constructor(private readonly around: Surroundings) {
    this.diagnostics = around.definitions.diagnostics;
  }

  /** The whole action of a state. */
  transition(syntax: ActionSyntax): Action {
    const hadFailed = this.diagnostics.all.length;
    const action = this.action(syntax);
    if (this.diagnostics.all.length > hadFailed && this.diagnostics.failed) return action;
    for (const last of this.follow(action, new Set([undefined])))
      if (last)
        this.diagnostics.error(
          last.span,
          'a path from this communication ends without a jump',
          "follow it with 'to STATE'",
        );
    return action;
  }

  /** Takes the paths that come to an action to those that go on after it, each known by its communication. */
  private follow(
    action: Action,
    paths: ReadonlySet<Communication | undefined>,
  ): ReadonlySet<Communication | undefined> {
    const hasCommunicated = [...paths].some((last) => last);
    if (paths.size === 0) return paths;
    switch (action.kind) {
      case 'to':
        return new Set();
      case 'wait':
        if (hasCommunicated)
          this.diagnostics.error(
            action.span,
            "'wait' cannot follow a communication",
            'move it to the start of the next state',
          );
        return paths;
      case 'communicate':
        if (hasCommunicated)
          this.diagnostics.error(
            action.span,
            'this is the second communication on its path',
            'jump to a new state between the two',
          );
        return new Set([action]);
      case 'sequence':
        return action.actions.reduce((before, part, at) => {
          const after = this.follow(part, before);
          const next = action.actions[at + 1];
          if (next && before.size > 0 && after.size === 0)
            this.diagnostics.warning(next.span, 'this never runs, since every path has jumped before it');
          return after;
        }, paths);
      case 'while': {
        const after = this.follow(action.body, paths);
        for (const last of after)
          if (last && actionsIn(action.body).includes(last))
            this.diagnostics.error(
              last.span,
              'the loop could repeat this communication',
              "follow it with 'to STATE'",
            );
        return paths;
      }
      default:
        return partsOf(action).length === 0
          ? paths
          : new Set(partsOf(action).flatMap((part) => [...this.follow(part, paths)]));
    }
  }

  private action(syntax: ActionSyntax): Action {
    return this.around.definitions.attempt(() => this.resolve(syntax)) ?? { kind: 'null', span: syntax.span };
  }

  private resolve(syntax: ActionSyntax): Action {
    const { definitions, typing, states, unit } = this.around;
    const { span } = syntax;
    switch (syntax.kind) {
      case 'null':
        return syntax;
      case 'assign': {
        const targets = this.targets(syntax.targets, syntax.values.length, span);
        const values = syntax.values.map((value, at) => typing.expression(value, targets[at].type));
        values.forEach(
          (value, at) => value.kind === 'constant' && definitions.constant(value, targets[at].type),
        );
        return { kind: 'assign', targets, values, span };
      }
      case 'any': {
        const targets = this.targets(syntax.targets, syntax.types.length, span);
        const types = syntax.types.map((type) => definitions.type(type));
        types.forEach((type, at) => {
          if (!areCompatible(type, targets[at].type))
            definitions.reject(
              syntax.types[at].span,
              `'${targets[at].name}' is of type ${targets[at].type.name}, not ${type.name}`,
            );
        });
        // Such a module is still well formed, and can be exported or refused for its own reasons.
        if (
          types.reduce((size, type, at) => size * Math.min(sizeOf(type), sizeOf(targets[at].type)), 1) >
            MAX_CHOICES &&
          !syntax.condition
        )
          this.diagnostics.warning(
            span,
            'this chooses among too many values to be run',
            "choose from a range, as in 'any 0..7'",
          );
        return {
          kind: 'any',
          targets,
          types,
          condition: syntax.condition && typing.expression(syntax.condition, BOOL),
          span,
        };
      }
      case 'reset':
        return { kind: 'reset', targets: syntax.targets.map((name) => typing.variable(name)), span };
      case 'wait':
        return { kind: 'wait', delay: this.duration(syntax.delay), span };
      case 'communicate':
        return this.communication(syntax);
      case 'to': {
        const { text } = syntax.state;
        if (!states.includes(text))
          definitions.reject(
            syntax.state.span,
            `unit ${unit} has no state '${text}'`,
            didYouMean(text, states) ?? `add 'from ${text} null'`,
          );
        return { kind: 'to', state: states.indexOf(text), span };
      }
      case 'sequence':
        return { ...syntax, actions: syntax.actions.map((each) => this.action(each)) };
      case 'select':
        return { ...syntax, branches: syntax.branches.map((each) => this.action(each)) };
      case 'if':
        return {
          ...syntax,
          then: this.action(syntax.then),
          otherwise: this.action(syntax.otherwise),
          condition: typing.expression(syntax.condition, BOOL),
        };
      case 'while':
        return {
          ...syntax,
          body: this.action(syntax.body),
          condition: typing.expression(syntax.condition, BOOL),
        };
      case 'case': {
        const subject = typing.expression(syntax.subject);
        const arms = syntax.arms.map(({ pattern, body }) => ({
          pattern: typing.pattern(pattern, subject.type),
          body: this.action(body),
        }));
        return { kind: 'case', subject, arms, span };
      }
    }
  }

  private targets(names: readonly Name[], values: number, span: Span): Variable[] {
    const { definitions, typing } = this.around;
    if (names.length !== values)
      definitions.reject(span, `this gives ${count(values, 'value')} to ${count(names.length, 'variable')}`);
    const twice = names.find(({ text }, at) => names.findIndex((other) => other.text === text) < at);
    if (twice) definitions.reject(twice.span, `'${twice.text}' is assigned twice at once`);
    return names.map((name) => typing.variable(name));
  }

  private duration(syntax: ExpressionSyntax): Expression {
    const { definitions, typing, timing } = this.around;
    if (timing === 'none')
      definitions.reject(
        syntax.span,
        'this module has no time',
        "write 'dense time' or 'discrete time' after 'module NAME is'",
      );
    const value = typing.number(timing === 'dense' ? withFractions(syntax) : syntax);
    if (timing === 'discrete' && value.type.kind === 'float')
      definitions.reject(
        syntax.span,
        'discrete time counts in whole numbers',
        "write 'dense time', or choose a smaller unit",
      );
    if (value.kind === 'constant' && asRational(value.value).sign < 0)
      definitions.reject(syntax.span, 'a time cannot be negative');
    return value;
  }

  private window(syntax: WindowSyntax): Window {
    if (syntax.kind !== 'interval')
      return { ...syntax, left: this.window(syntax.left), right: this.window(syntax.right) };
    const [low, high] = [this.duration(syntax.low), syntax.high && this.duration(syntax.high)];
    if (low.kind === 'constant' && high?.kind === 'constant') {
      const order = asRational(low.value).compare(asRational(high.value));
      if (order > 0 || (order === 0 && (syntax.isLowOpen || syntax.isHighOpen)))
        this.diagnostics.warning(syntax.span, 'this interval is empty');
    }
    return { ...syntax, low, high };
  }

  private communication(syntax: Extract<ActionSyntax, { kind: 'communicate' }>): Communication {
    const { definitions, typing, synchronizers, unit } = this.around;
    const { text } = syntax.gate;
    const gate = synchronizers.findIndex((each) => each.gate === text);
    if (gate < 0)
      definitions.reject(
        syntax.gate.span,
        `gate '${text}' has no synchronizer`,
        didYouMean(
          text,
          synchronizers.map((each) => each.gate),
        ) ?? `declare 'sync ${text} is ${unit} end sync'`,
      );
    const offers = syntax.offers.map((offer): Offer =>
      offer.kind === 'send'
        ? { ...offer, value: typing.expression(offer.value) }
        : { ...offer, pattern: typing.pattern(offer.pattern) },
    );
    const communication = { ...syntax, gate, offers, window: syntax.window && this.window(syntax.window) };
    this.checkBinding(communication);
    this.checkWindow(communication);
    return communication;
  }

  /** Offers are simultaneous, so none may depend on what an earlier one receives. */
  private checkBinding({ offers, window }: Communication): void {
    const received = new Set<Variable>();
    const refuse = (variables: readonly Variable[], span: Span, use: string): void => {
      const found = variables.find((each) => received.has(each));
      if (found)
        this.diagnostics.error(
          span,
          `'${found.name}' is received by this communication, so it cannot also ${use}`,
        );
    };
    for (const offer of offers) {
      refuse(
        offer.kind === 'send' ? readBy(offer.value) : readByPattern(offer.pattern),
        offer.span,
        'be read by a later offer',
      );
      if (offer.kind === 'send') continue;
      refuse(boundBy(offer.pattern), offer.span, 'take a second value');
      for (const variable of boundBy(offer.pattern)) received.add(variable);
    }
    for (const { low, high, span } of window ? intervalsIn(window) : [])
      refuse([...readBy(low), ...(high ? readBy(high) : [])], span, 'bound its window');
  }

  private checkWindow({ gate, window, isMust }: Communication): void {
    if (!window) return;
    const { tag, gate: name } = this.around.synchronizers[gate];
    if (tag === 'silent')
      this.diagnostics.error(
        window.span,
        `'${name}' is silent, so it cannot have a time window`,
        "delay it with 'wait', or make it 'hidden'",
      );
    for (const { high, isHighOpen, isLowOpen, span } of intervalsIn(window)) {
      if (isMust && high && isHighOpen)
        this.diagnostics.error(span, "a 'must' window needs a last instant", "close it with ']'");
      if (tag === 'urgent' && isLowOpen)
        this.diagnostics.error(
          span,
          `'${name}' is urgent, so its window needs a first instant`,
          "open it with '['",
        );
    }
  }
}

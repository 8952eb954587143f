import { didYouMean, type Diagnostics } from '../diagnostics.js';
import { count } from '../words.js';
import type { Name } from '../syntax/cursor.js';
import type { Expression } from '../syntax/expression.js';
import { descend, runDeep, type Deep } from '../syntax/trampoline.js';
import { Channel, PendingOffer } from './channel.js';
import type { DataChecker } from './check-data.js';
import type { Behaviour, BehaviourShape, Offer, Process } from './model.js';
import type { Outline } from './outline.js';
import { Scope, type Variables } from './scope.js';
import type { BehaviourSyntax, ProcessSyntax } from './syntax.js';
import { BOOL } from './types.js';

/** What the callers of a process need to know about it. */
export interface Header extends Outline {
  readonly process: Process;
  readonly variables: Variables;
  /** By gate slot. Checking the body adds those that it hides. */
  readonly channels: Channel[];
  readonly exit: Channel;
}

/** What the bodies of one file share. */
export interface FileContext {
  readonly data: DataChecker;
  readonly headers: ReadonlyMap<ProcessSyntax, Header>;
  readonly behaviours: Behaviour[];
  /** Each call, with the exit that the callee's results would leave through. */
  readonly calls: { readonly callee: Header; readonly exit: Channel }[];
  readonly exits: Channel[];
}

interface Context {
  readonly variables: Variables;
  readonly gates: Scope<number>;
  readonly exit: Channel;
}

type Of<Kind> = BehaviourSyntax & { kind: Kind };

export function checkBody(header: Header, file: FileContext): Behaviour {
  const { gates, variables, exit, syntax } = header;
  const scope = new Scope<number>().extend(gates, [...gates.keys()], file.data.diagnostics);
  return runDeep(new BodyChecker(header, file).check(syntax.body, { variables, gates: scope, exit }));
}

class BodyChecker {
  private readonly data: DataChecker;
  private readonly diagnostics: Diagnostics;

  constructor(
    private readonly header: Header,
    private readonly file: FileContext,
  ) {
    this.data = file.data;
    this.diagnostics = file.data.diagnostics;
  }

  *check(node: BehaviourSyntax, context: Context): Deep<Behaviour> {
    const shape = yield* descend(this.shape(node, context));
    const behaviour = {
      ...shape,
      id: this.file.behaviours.length,
      span: node.span,
      owner: this.header.process,
    };
    this.file.behaviours.push(behaviour);
    return behaviour;
  }

  private *shape(node: BehaviourSyntax, context: Context): Deep<BehaviourShape> {
    const { formulas } = this.data;
    const { variables } = context;
    const { kind } = node;
    switch (kind) {
      case 'stop':
        return { kind };
      case 'exit': {
        const offers = node.results.map((result) =>
          'send' in result
            ? this.send(result.send, variables)
            : { type: this.data.type(result.any), span: result.span },
        );
        context.exit.use(offers, node.span);
        return { kind, offers };
      }
      case 'internal':
        return { kind, next: yield* this.check(node.next, context) };
      case 'wait':
        return {
          kind,
          cycles: formulas.integer(node.cycles, variables, 'a number of cycles'),
          next: yield* this.check(node.next, context),
        };
      case 'action':
        return yield* this.action(node, context);
      case 'guard':
        return {
          kind,
          condition: formulas.expect(node.condition, BOOL, variables),
          next: yield* this.check(node.next, context),
        };
      case 'hide': {
        const hidden = node.hidden.map(({ text }) => this.header.channels.push(new Channel(text)) - 1);
        const gates = context.gates.extend(node.hidden, hidden, this.diagnostics);
        const names = node.hidden.map(({ text }) => text);
        return { kind, hidden, names, next: yield* this.check(node.next, { ...context, gates }) };
      }
      case 'let': {
        const [definitions, inner] = formulas.definitions(node.bindings, variables);
        return { kind, definitions, next: yield* this.check(node.next, { ...context, variables: inner }) };
      }
      case 'sum': {
        const [chosen, inner] = this.data.declare(node.variables, variables);
        return {
          kind,
          variables: chosen,
          next: yield* this.check(node.next, { ...context, variables: inner }),
        };
      }
      case 'choice': {
        const alternatives: Behaviour[] = [];
        for (const alternative of node.alternatives)
          alternatives.push(yield* this.check(alternative, context));
        return { kind, alternatives };
      }
      case 'parallel': {
        const sync =
          node.sync === 'all' ? 'all' : node.sync.flatMap((gate) => this.gate(gate, context) ?? []);
        return {
          kind,
          sync,
          left: yield* this.check(node.left, context),
          right: yield* this.check(node.right, context),
        };
      }
      case 'disable':
        return {
          kind,
          left: yield* this.check(node.left, context),
          right: yield* this.check(node.right, context),
        };
      case 'enable': {
        const [accepted, inner] = this.data.declare(node.accepted, variables);
        const exit = new Channel();
        this.file.exits.push(exit);
        exit.use(accepted, node.span);
        const left = yield* this.check(node.left, { ...context, exit });
        return {
          kind,
          accepted,
          left,
          right: yield* this.check(node.right, { ...context, variables: inner }),
        };
      }
      case 'call':
        return this.call(node, context);
    }
  }

  private *action(node: Of<'action'>, context: Context): Deep<BehaviourShape> {
    const gate = this.gate(node.gate, context);
    const receives = node.offers.flatMap((offer) => ('receive' in offer ? [offer.receive] : []));
    const [received, variables] = this.data.declare(receives, context.variables);
    const offers = node.offers.map((offer): Offer => {
      if ('send' in offer) return this.send(offer.send, context.variables);
      const receive = received[receives.indexOf(offer.receive)];
      return { type: receive.type, span: receive.span, receive };
    });
    if (gate !== undefined) this.header.channels[gate].use(offers, node.span);
    const predicate = node.predicate && this.data.formulas.expect(node.predicate, BOOL, variables);
    return {
      kind: 'action',
      gate: gate ?? 0,
      offers,
      predicate,
      next: yield* this.check(node.next, { ...context, variables }),
    };
  }

  private send(expression: Expression, variables: Variables): Offer {
    if (this.data.formulas.isLiteral(expression, variables)) return new PendingOffer(expression, variables);
    const send = this.data.formulas.infer(expression, variables);
    return { type: send.type, span: send.span, send };
  }

  private call({ name, actuals: listed, args, span }: Of<'call'>, context: Context): BehaviourShape {
    const { callable } = this.header;
    const syntax = callable.lookup(name.text);
    if (!syntax) {
      const asEvent =
        context.gates.lookup(name.text) === undefined
          ? undefined
          : `an event needs something after it: '${name.text}; stop'`;
      const hint = asEvent ?? didYouMean(name.text, [...callable.names(), 'stop', 'exit']);
      this.diagnostics.error(
        name.span,
        `unknown process '${name.text}'`,
        hint ?? `define it: '${name.text} := …'`,
      );
      return { kind: 'stop' };
    }
    const callee = this.file.headers.get(syntax)!;
    const { parameters } = callee.process;
    const mismatch = (wanted: number, noun: string, given: number, names: readonly string[]): boolean => {
      const hint = wanted > 0 ? `its ${noun}s are ${names.join(', ')}` : undefined;
      if (wanted !== given)
        this.diagnostics.error(
          span,
          `'${name.text}' takes ${count(wanted, noun)}, but is given ${given}`,
          hint,
        );
      return wanted !== given;
    };
    // Where a call has no gate list, each gate is passed by its name.
    const gates = listed ?? callee.gates.map(({ text }) => ({ text, span: name.span }));
    const actuals = gates.flatMap((gate) => this.gate(gate, context) ?? []);
    const wrongGates = mismatch(
      callee.gates.length,
      'gate',
      gates.length,
      callee.gates.map(({ text }) => text),
    );
    const wrongValues = mismatch(
      parameters.length,
      'value',
      args.length,
      parameters.map((parameter) => parameter.name),
    );
    if (wrongGates || wrongValues || actuals.length < gates.length) return { kind: 'stop' };

    actuals.forEach((slot, i) => this.header.channels[slot].join(callee.channels[i]));
    this.file.calls.push({ callee, exit: context.exit });
    const values = args.map((arg, i) =>
      this.data.formulas.expect(arg, parameters[i].type, context.variables),
    );
    return { kind: 'call', callee: callee.process, actuals, args: values };
  }

  private gate({ text, span }: Name, { gates }: Context): number | undefined {
    const slot = gates.lookup(text);
    if (slot !== undefined) return slot;
    const hint =
      didYouMean(text, gates.names()) ??
      `add it to the gate list of '${this.header.process.name}', or hide it`;
    this.diagnostics.error(span, `unknown gate '${text}'`, hint);
    return undefined;
  }
}

import { count } from '../words.js';
import type { Span } from '../source.js';
import type { Expression } from '../syntax/expression.js';
import type { DataChecker } from './check-data.js';
import type { Formula, Offer } from './model.js';
import type { Variables } from './scope.js';
import type { GateSyntax } from './syntax.js';
import { ERROR_TYPE, sameType, type Type } from './types.js';

/** An offer whose type may have to wait for the other offers on its gate. */
export class PendingOffer implements Offer {
  type: Type = ERROR_TYPE;
  send?: Formula;
  readonly span: Span;

  constructor(
    readonly literal: Expression,
    readonly variables: Variables,
  ) {
    this.span = literal.span;
  }
}

interface Use {
  readonly offers: readonly Offer[];
  readonly span: Span;
}

/**
 * A gate, or the way out of a behaviour through `exit`: whatever must carry the same types at every use.
 * Passing a gate to a process joins two channels into one.
 */
export class Channel {
  private parent?: Channel;
  private readonly uses: Use[] = [];
  private readonly marks: GateSyntax[] = [];
  private settled?: Map<number, Type[]>;

  /** An exit has no name. Only a gate may carry different numbers of values. */
  constructor(private readonly name?: string) {}

  get declarations(): readonly GateSyntax[] {
    return this.root().marks;
  }

  declare(gate: GateSyntax): void {
    this.root().marks.push(gate);
  }

  use(offers: readonly Offer[], span: Span): void {
    this.root().uses.push({ offers, span });
  }

  join(other: Channel): void {
    const [kept, joined] = [this.root(), other.root()];
    if (kept === joined) return;
    joined.parent = kept;
    for (const use of joined.uses) kept.uses.push(use);
    kept.marks.push(...joined.marks);
  }

  /** Gives the literals their types and reports disagreements. Call it only after the last join. */
  settle(data: DataChecker): Type[][] {
    const root = this.root();
    root.settled ??= root.signatures(data);
    return [...root.settled.values()];
  }

  private signatures({ diagnostics, formulas }: DataChecker): Map<number, Type[]> {
    const lineOf = (span: Span): number => diagnostics.source.position(span.start).line;
    const isExit = this.name === undefined;
    const subject = isExit ? 'this exit must give' : `gate '${this.name}' carries`;
    const leaders = new Map<number, Offer[]>();
    const agree = (offer: Offer, position: number, arity: number): void => {
      const leader = (leaders.get(arity)![position] ??= offer);
      if (sameType(leader.type, offer.type)) return;
      const hint = offer.send && formulas.conversion(offer.send, leader.type);
      const message = `${subject} ${leader.type.name} (line ${lineOf(leader.span)}), but this is ${offer.type.name}`;
      diagnostics.error(offer.span, message, hint ?? 'use one type on both sides');
    };
    for (const { offers, span } of this.uses) {
      const [first] = this.uses;
      if (isExit && offers.length !== first.offers.length) {
        const message = `this gives ${count(offers.length, 'value')}, but line ${lineOf(first.span)} takes ${first.offers.length}`;
        diagnostics.error(
          span,
          message,
          "match 'exit(…)' with 'accept … in', writing 'any T' for a value that comes from elsewhere",
        );
      }
      if (!leaders.has(offers.length)) leaders.set(offers.length, []);
      offers.forEach((offer, i) => offer instanceof PendingOffer || agree(offer, i, offers.length));
    }
    for (const { offers } of this.uses) {
      offers.forEach((offer, i) => {
        if (!(offer instanceof PendingOffer)) return;
        offer.send = formulas.infer(offer.literal, offer.variables, leaders.get(offers.length)![i]?.type);
        offer.type = offer.send.type;
        agree(offer, i, offers.length);
      });
    }
    return new Map([...leaders].map(([arity, offers]) => [arity, offers.map(({ type }) => type)]));
  }

  private root(): Channel {
    let root = this.parent;
    while (root?.parent) root = root.parent;
    if (root) this.parent = root;
    return root ?? this;
  }
}

// The symbolic semantics of LOTOS/T: how long a term can wait, and what it can do then.
import type { Span } from '../../source.js';
import { allOf, anyOf, compare, negation, substituteIn, TRUE, variablesOf, type Guard } from '../guard.js';
import { Linear } from '../linear.js';
import { freshName } from '../symbolic-system.js';
import { EXIT, INTERNAL, NOW } from './syntax.js';
import { endlessGrowth, mapValues, renamed, STOP, ZERO, type Starter, type Term } from './terms.js';

const MAX_MOVES = 10_000;

export interface Move {
  readonly action: string;
  readonly guard: Guard;
  readonly next: Term;
  readonly span: Span;
}

export interface Offer {
  /** Whether the term can have waited until now. */
  readonly wait: Guard;
  /** False under a `[…] ->` that fails. Such a branch has no say in how long a choice waits. */
  readonly isThere: Guard;
  readonly moves: readonly Move[];
}

function canExit(term: Term): boolean {
  if (term.kind === 'parallel') return canExit(term.left) && canExit(term.right);
  if ('left' in term) return canExit(term.left) || canExit(term.right);
  return term.kind === 'exit' || ('body' in term && term.kind !== 'enable' && canExit(term.body));
}

/** The term after a delay. */
export function aged(term: Term, delay: Linear): Term {
  return mapValues(term, (value, name, waiting) =>
    name === NOW && (!waiting || canExit(waiting)) ? value.plus(delay) : value,
  );
}

function restricted(moves: readonly Move[], guard: Guard): Move[] {
  return moves.map((move) => ({ ...move, guard: allOf([guard, move.guard]) }));
}

function continued(moves: readonly Move[], wrap: (next: Term) => Term): Move[] {
  return moves.map((move) => ({ ...move, next: wrap(move.next) }));
}

export class Rules {
  constructor(
    private readonly starter: Starter,
    /** Whether a choice waits only as long as both of its sides can. */
    private readonly isPersistent: boolean,
  ) {}

  offer(term: Term): Offer {
    switch (term.kind) {
      case 'stop':
        return { wait: TRUE, isThere: TRUE, moves: [] };
      case 'exit':
        return {
          wait: TRUE,
          isThere: TRUE,
          moves: [{ action: EXIT, guard: TRUE, next: STOP, span: term.at.span }],
        };
      case 'prefix':
        return this.prefix(term);
      case 'when': {
        const guard = substituteIn(term.at.guard, term.scope);
        const { wait, isThere, moves } = this.offer(term.body);
        return {
          wait: anyOf([negation(guard), wait]),
          isThere: allOf([guard, isThere]),
          moves: restricted(moves, guard),
        };
      }
      case 'choice':
      case 'disable':
        return this.alternatives(term);
      case 'parallel':
        return this.parallel(term);
      case 'enable':
        return this.enable(term);
      case 'rename': {
        const offer = this.offer(term.body);
        const moves = continued(offer.moves, (next) => renamed(term.gates, next));
        return {
          ...offer,
          moves: moves.map((move) => ({ ...move, action: term.gates.get(move.action) ?? move.action })),
        };
      }
    }
  }

  /** It can wait while its action is still to come. */
  private prefix({ at, scope }: Term & { kind: 'prefix' }): Offer {
    const guard = substituteIn(at.guard, scope);
    const now = scope.get(NOW) ?? ZERO;
    let wait = guard;
    if (variablesOf(at.guard).includes(NOW)) {
      const later = freshName(NOW, new Set([...variablesOf(guard), ...now.variables]));
      const then = substituteIn(at.guard, new Map([...scope, [NOW, Linear.of(later)]]));
      wait = { kind: 'exists', names: [later], operand: allOf([compare(now, '<=', later), then]) };
    }
    const next = this.starter.start(
      at.next,
      new Map([...scope, ...at.records.map(({ text }) => [text, now] as const)]),
    );
    return { wait, isThere: TRUE, moves: [{ action: at.gate, guard, next, span: at.span }] };
  }

  private alternatives(term: Term & { kind: 'choice' | 'disable' }): Offer {
    const sides = [this.offer(term.left), this.offer(term.right)];
    if (term.kind === 'disable') sides[0] = { ...sides[0], isThere: TRUE };
    const isThere = anyOf(sides.map((side) => side.isThere));
    const wait = this.isPersistent
      ? allOf(sides.map((side) => side.wait))
      : anyOf([negation(isThere), ...sides.map((side) => allOf([side.isThere, side.wait]))]);
    // As in the paper, a side stays after its deadline: one part of a parallel side may still act, and time then stops.
    const [left, right] = sides.map((side) => side.moves);
    const going = (move: Move): Move =>
      term.kind === 'choice' || move.action === EXIT ? move : { ...move, next: { ...term, left: move.next } };
    return { wait, isThere, moves: [...left.map(going), ...right] };
  }

  private parallel(term: Term & { kind: 'parallel' }): Offer {
    const { gates } = term.at;
    const [left, right] = [this.offer(term.left), this.offer(term.right)];
    const isShared = ({ action }: Move): boolean =>
      action === EXIT || (action !== INTERNAL && (gates === 'all' || gates.includes(action)));
    const alone = ({ moves }: Offer): Move[] => moves.filter((move) => !isShared(move));
    const moves = [
      ...continued(alone(left), (next) => ({ ...term, left: next })),
      ...continued(alone(right), (next) => ({ ...term, right: next })),
    ];
    for (const first of left.moves.filter(isShared)) {
      const partners = restricted(
        right.moves.filter(({ action }) => action === first.action),
        first.guard,
      );
      moves.push(...continued(partners, (next) => ({ ...term, left: first.next, right: next })));
      if (moves.length > MAX_MOVES) throw endlessGrowth();
    }
    return { wait: allOf([left.wait, right.wait]), isThere: TRUE, moves };
  }

  /** The handover is an `i` that cannot wait. */
  private enable(term: Term & { kind: 'enable' }): Offer {
    const { wait, isThere, moves } = this.offer(term.body);
    const exits = moves.filter(({ action }) => action === EXIT).map(({ guard }) => guard);
    const isInTime = allOf([wait, anyOf([negation(anyOf(exits)), compare(term.still, '=', 0)])]);
    return {
      wait: isInTime,
      isThere,
      moves: restricted(moves, isInTime).map((move) =>
        move.action === EXIT
          ? { ...move, action: INTERNAL, next: this.starter.start(term.at, term.scope) }
          : { ...move, next: { ...term, body: move.next, still: ZERO } },
      ),
    };
  }
}

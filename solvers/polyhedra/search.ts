// Finds points: in a polyhedron, whole where they must be, and outside a union of polyhedra.
import { Linear, type Valuation } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Limits } from '../limits.js';
import {
  boundOn,
  formOfTerm,
  meet,
  negations,
  rewritten,
  satisfies,
  termsOf,
  type Bound,
  type Polyhedron,
  type Region,
  type Sorts,
} from './constraint.js';
import { cheapest, eliminate } from './eliminate.js';
import { Simplex, type Conflict } from './simplex.js';

/** Branch and bound need not end, so after this many branches elimination takes over. */
const MAX_BRANCHES = 60;

export class Search extends Simplex {
  private branches = 0;

  constructor(
    readonly isInteger: Sorts,
    limits: Limits,
  ) {
    super(limits);
  }

  /** A point of the stack and the polyhedron that is in no piece of `avoided`. */
  find(polyhedron: Polyhedron, avoided: Region = []): Valuation | undefined {
    const found = this.with(polyhedron, () => this.escape(avoided));
    return found instanceof Set ? undefined : found;
  }

  /** Branches on the faces of a piece that holds the current point, and jumps back over branches without blame. */
  private escape(avoided: Region): Valuation | Conflict {
    const point = this.conflict() ?? this.wholePoint() ?? new Set(this.stack.keys());
    if (point instanceof Set) return point;
    this.limits.work(avoided.length);
    let holder: Polyhedron | undefined;
    for (const piece of avoided)
      if ((!holder || piece.length < holder.length) && piece.every((each) => satisfies(point, each)))
        holder = piece;
    if (!holder) return point;
    const height = this.stack.length;
    const found = this.escapeThrough(holder, avoided);
    this.popTo(height);
    return found instanceof Set ? new Set([...found].filter((position) => position < height)) : found;
  }

  private escapeThrough(faces: Polyhedron, avoided: Region): Valuation | Conflict {
    const blame: Conflict = new Set();
    for (const face of faces) {
      for (const beyond of negations(face)) {
        const found = this.with([beyond], () => this.escape(avoided));
        if (!(found instanceof Set)) return found;
        for (const position of found) blame.add(position);
        if (!found.has(this.stack.length)) return blame;
      }
      this.push(face);
    }
    return blame;
  }

  /** Given that the stack has a real solution. */
  private wholePoint(): Valuation | undefined {
    this.branches = 0;
    const found = this.branchAndBound();
    if (found || this.branches <= MAX_BRANCHES) return found;
    const polyhedron = meet(this.stack);
    return polyhedron && this.pointByElimination(polyhedron);
  }

  /** Undefined also once it has given up, which `branches` then shows. */
  private branchAndBound(): Valuation | undefined {
    const point = this.solution();
    const [name, value] = [...point].find(([term, at]) => !at.isInteger && this.isInteger(term)) ?? [];
    if (!value) {
      if (this.stack.every((each) => each.kind !== 'congruence' || satisfies(point, each))) return point;
      this.branches = Infinity;
    }
    for (const kind of ['lower', 'upper'] as const) {
      if (++this.branches > MAX_BRANCHES) return undefined;
      const side = boundOn(formOfTerm(name!, this.isInteger), kind, value!, false);
      const found = this.with([side], () => (this.conflict() ? undefined : this.branchAndBound()));
      if (found) return found;
    }
    return undefined;
  }

  private pointByElimination(polyhedron: Polyhedron): Valuation | undefined {
    const names = termsOf(polyhedron);
    if (names.length === 0) return new Map();
    const name = cheapest(polyhedron, names, this.isInteger);
    for (const shadow of eliminate(polyhedron, name, this.isInteger, this.limits)) {
      const below = this.pointByElimination(shadow);
      if (below) return new Map([...below, [name, this.valueAbove(below, polyhedron, name)]]);
    }
    return undefined;
  }

  /** Extends a point of the polyhedron's projection to a point of the polyhedron. */
  private valueAbove(point: Valuation, polyhedron: Polyhedron, name: string): Rational {
    const onLine = ({ terms, constant }: Linear): Linear =>
      Linear.sum([
        Linear.of(constant),
        ...[...terms].map(([term, factor]) =>
          Linear.of(term === name ? name : (point.get(term) ?? 0)).scaled(factor),
        ),
      ]);
    const line = meet(polyhedron.map((each) => rewritten(each, onLine, this.isInteger)))!;
    const [lower, upper] = ['lower', 'upper'].map((side) =>
      line.find((each): each is Bound => each.kind === side),
    );
    let value = lower?.value ?? Rational.ZERO;
    if (lower?.isStrict)
      return upper ? value.plus(upper.value).over(Rational.of(2)) : value.plus(Rational.ONE);
    const fits = (): boolean => line.every((each) => satisfies(new Map([[name, value]]), each));
    for (; !fits(); this.limits.work()) value = value.plus(Rational.ONE);
    return value;
  }
}

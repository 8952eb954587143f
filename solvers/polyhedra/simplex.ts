// Exact feasibility over the reals, after Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for DPLL(T)".
import { Rational } from '../../spec/timed/rational.js';
import type { Limits } from '../limits.js';
import {
  formOfTerm,
  opposite,
  type Bound,
  type Constraint,
  type Form,
  type Polyhedron,
} from './constraint.js';

/** `value + slack·δ`, for a δ that is positive but as small as need be. It turns strict bounds into weak ones. */
interface Shifted {
  readonly value: Rational;
  readonly slack: Rational;
}

interface Edge extends Shifted {
  /** Its position on the stack. A variable's own non-negativity has none. */
  readonly position?: number;
}

/** A variable, or the value of a form. One with a row is basic; any other is within its bounds. */
interface Unknown {
  readonly rank: number;
  readonly form: Form;
  at: Shifted;
  lower?: Edge;
  upper?: Edge;
  row?: Map<Unknown, Rational>;
}

/** Positions on the stack whose constraints cannot hold together. */
export type Conflict = Set<number>;

const ORIGIN: Shifted = { value: Rational.ZERO, slack: Rational.ZERO };
const SLACKS = { lower: Rational.ONE, upper: Rational.ONE.negated() };
const HALF = Rational.of(1, 2);

function order(a: Shifted, b: Shifted): number {
  return a.value.compare(b.value) || a.slack.compare(b.slack);
}

function plusMultiple(base: Shifted, factor: Rational, { value, slack }: Shifted): Shifted {
  return {
    value: value.sign ? base.value.plus(factor.times(value)) : base.value,
    slack: slack.sign ? base.slack.plus(factor.times(slack)) : base.slack,
  };
}

function addTo(row: Map<Unknown, Rational>, factor: Rational, other: Iterable<[Unknown, Rational]>): void {
  for (const [unknown, coefficient] of other) {
    const added = factor.times(coefficient);
    const sum = row.get(unknown)?.plus(added) ?? added;
    if (sum.sign === 0) row.delete(unknown);
    else row.set(unknown, sum);
  }
}

function violatedEdge({ at, lower, upper }: Unknown): Edge | undefined {
  return lower && order(at, lower) < 0 ? lower : upper && order(at, upper) > 0 ? upper : undefined;
}

/** A stack of constraints. Congruences take a place on it, but are not looked at. */
export class Simplex {
  readonly stack: Constraint[] = [];
  private readonly replaced: (Edge | undefined)[] = [];
  private readonly unknowns = new Map<string, Unknown>();
  private readonly basics = new Set<Unknown>();
  /** The first bound that crossed its opposite. */
  private clash?: readonly [position: number, other?: number];
  private ranks = 0;

  constructor(readonly limits: Limits) {}

  push(constraint: Constraint): void {
    const position = this.stack.push(constraint) - 1;
    if (constraint.kind === 'congruence') return;
    const { kind, value, isStrict } = constraint;
    const unknown = this.unknownFor(constraint.form);
    const edge = { value, slack: isStrict ? SLACKS[kind] : Rational.ZERO, position };
    const old = (this.replaced[position] = unknown[kind]);
    if (old && order(edge, old) * SLACKS[kind].sign <= 0) return;
    unknown[kind] = edge;
    const { lower, upper } = unknown;
    if (lower && upper && order(lower, upper) > 0)
      this.clash ??= [position, (kind === 'lower' ? upper : lower).position];
    else if (!unknown.row && violatedEdge(unknown)) this.move(unknown, edge);
  }

  popTo(height: number): void {
    while (this.stack.length > height) {
      const constraint = this.stack.pop()!;
      if (constraint.kind === 'congruence') continue;
      const unknown = this.unknowns.get(constraint.form.key)!;
      unknown[constraint.kind] = this.replaced[this.stack.length];
      this.dropIfIdle(unknown);
    }
    if (this.clash && this.clash[0] >= height) this.clash = undefined;
  }

  /** Runs `work` with more constraints on the stack. */
  with<Result>(constraints: Polyhedron, work: () => Result): Result {
    const height = this.stack.length;
    for (const constraint of constraints) this.push(constraint);
    const result = work();
    this.popTo(height);
    return result;
  }

  /** Undefined if the stack's bounds have a real solution. Bland's rule keeps it from cycling. */
  conflict(): Conflict | undefined {
    const positions = (list: readonly (number | undefined)[]): Conflict =>
      new Set(list.filter((at) => at !== undefined));
    if (this.clash) return positions(this.clash);
    for (;;) {
      this.limits.work(1 + this.basics.size);
      let leaving: Unknown | undefined;
      for (const basic of this.basics)
        if ((!leaving || basic.rank < leaving.rank) && violatedEdge(basic)) leaving = basic;
      if (!leaving) return undefined;
      const target = violatedEdge(leaving)!;
      const mustRise = target === leaving.lower;
      const blocking = [target.position];
      let entering: Unknown | undefined;
      for (const [unknown, coefficient] of leaving.row!) {
        const edge = coefficient.sign > 0 === mustRise ? unknown.upper : unknown.lower;
        if (edge && order(unknown.at, edge) === 0) blocking.push(edge.position);
        else if (!entering || unknown.rank < entering.rank) entering = unknown;
      }
      if (!entering) return positions(blocking);
      this.pivot(leaving, entering, target);
    }
  }

  /** Whether the stack and these constraints have a real solution. */
  allows(constraints: Polyhedron): boolean {
    return this.with(constraints, () => !this.conflict());
  }

  /** The solution that the last call of `conflict` found. Variables that it leaves out are 0. */
  solution(): Map<string, Rational> {
    let delta = Rational.ONE;
    const valueOf = ({ value, slack }: Shifted): Rational =>
      slack.sign ? value.plus(slack.times(delta)) : value;
    for (const { at, lower, upper } of this.unknowns.values()) {
      while (lower && valueOf(at).compare(valueOf(lower)) < 0) delta = delta.times(HALF);
      while (upper && valueOf(at).compare(valueOf(upper)) > 0) delta = delta.times(HALF);
    }
    const point = new Map<string, Rational>();
    for (const { form, at } of this.unknowns.values())
      if (form.terms.length === 1) point.set(form.terms[0][0], valueOf(at));
    return point;
  }

  /** The same polyhedron without the bounds that the others, and the stack, imply. Earlier ones go first. */
  irredundant(polyhedron: Polyhedron): Polyhedron {
    const kept: Constraint[] = [];
    // Halving pushes each constraint log n times, not n times.
    const sift = (from: number, to: number): void => {
      if (to - from === 1) {
        const constraint = polyhedron[from];
        if (constraint.kind === 'congruence' || !this.implies(constraint)) kept.push(constraint);
        return;
      }
      const [middle, before] = [(from + to) >> 1, kept.length];
      this.with(polyhedron.slice(middle, to), () => sift(from, middle));
      this.with(kept.slice(before), () => sift(middle, to));
    };
    if (polyhedron.length > 0) sift(0, polyhedron.length);
    return kept;
  }

  implies(bound: Bound): boolean {
    return !this.allows([opposite(bound)]);
  }

  private unknownFor(form: Form): Unknown {
    const known = this.unknowns.get(form.key);
    if (known) return known;
    const parts =
      form.terms.length === 1
        ? []
        : form.terms.map(([name]) => this.unknownFor(formOfTerm(name, () => false)));
    const unknown: Unknown = { rank: this.ranks++, form, at: ORIGIN };
    this.unknowns.set(form.key, unknown);
    if (parts.length === 0) return Object.assign(unknown, { lower: ORIGIN });
    const row = (unknown.row = new Map());
    parts.forEach((part, index) => {
      const coefficient = Rational.of(form.terms[index][1]);
      addTo(row, coefficient, part.row ?? [[part, Rational.ONE]]);
      unknown.at = plusMultiple(unknown.at, coefficient, part.at);
    });
    this.basics.add(unknown);
    return unknown;
  }

  /** A row that nothing bounds would only slow every pivot. */
  private dropIfIdle(unknown: Unknown): void {
    if (!unknown.row || unknown.lower || unknown.upper) return;
    this.basics.delete(unknown);
    this.unknowns.delete(unknown.form.key);
  }

  private move(unknown: Unknown, to: Shifted): void {
    const step = plusMultiple(to, SLACKS.upper, unknown.at);
    for (const basic of this.basics) {
      const coefficient = basic.row!.get(unknown);
      if (coefficient) basic.at = plusMultiple(basic.at, coefficient, step);
    }
    unknown.at = to;
  }

  private pivot(leaving: Unknown, entering: Unknown, target: Shifted): void {
    const old = leaving.row!;
    const inverse = Rational.ONE.over(old.get(entering)!);
    this.move(entering, plusMultiple(entering.at, inverse, plusMultiple(target, SLACKS.upper, leaving.at)));
    old.delete(entering);
    const row = new Map([[leaving, inverse]]);
    addTo(row, inverse.negated(), old);
    leaving.row = undefined;
    this.basics.delete(leaving);
    for (const { row: other } of this.basics) {
      const coefficient = other!.get(entering);
      if (coefficient && other!.delete(entering)) addTo(other!, coefficient, row);
    }
    entering.row = row;
    this.basics.add(entering);
    this.dropIfIdle(entering);
  }
}

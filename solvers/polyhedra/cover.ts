// Short covers of a region. As in two-level logic minimisation, pieces grow until they are prime, and those that
// others cover are dropped.
import { LimitError } from '../../spec/diagnostics.js';
import { Linear } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import {
  areEquation,
  boundOn,
  excessOf,
  formOfTerm,
  inequality,
  isAsTight,
  meet,
  negations,
  rewritten,
  satisfies,
  termsOf,
  withTerm,
  type Bound,
  type Constraint,
  type Polyhedron,
  type Region,
} from './constraint.js';
import type { Search } from './search.js';

const MAX_PIECES = 2000;
const MAX_ROUNDS = 4;

export function checkPieces(count: number): void {
  if (count > MAX_PIECES) throw new LimitError(`a condition has more than ${MAX_PIECES} convex pieces`);
}

/** About how much there is to read. */
export function weightOf(constraint: Constraint): number {
  const { terms } = constraint.form;
  const factors = terms.filter(([, coefficient]) => coefficient !== 1n && coefficient !== -1n).length;
  return (
    terms.length + factors / 2 + (constraint.kind === 'congruence' ? 2 : Math.abs(constraint.value.sign) / 2)
  );
}

/** An equation is read once. */
function pieceWeight(piece: Polyhedron): number {
  const shareOf = (a: Constraint): number => (piece.some((b) => areEquation(a, b)) ? 0.5 : 1);
  return piece.reduce((sum, each) => sum + shareOf(each) * (1 + weightOf(each)), 0);
}

function regionWeight(region: Region): number {
  return region.reduce((sum, piece) => sum + 1 + pieceWeight(piece), 0);
}

function heaviestFirst(piece: Polyhedron): Polyhedron {
  return piece.toSorted((a, b) => weightOf(b) - weightOf(a));
}

function isPlainlyIn(inner: Polyhedron, outer: Polyhedron): boolean {
  return outer.every((loose) => inner.some((tight) => isAsTight(tight, loose)));
}

/** Drops the pieces that are inside another, face by face. */
export function absorbed(pieces: Region, search: Search): Region {
  let kept: Polyhedron[] = [];
  for (const piece of pieces) {
    search.limits.work(kept.length);
    if (kept.some((other) => isPlainlyIn(piece, other))) continue;
    kept = kept.filter((other) => !isPlainlyIn(other, piece));
    checkPieces(kept.push(piece));
  }
  return kept;
}

/** Drops one constraint after another, of those that `mayGo`, while the rest stay valid. */
function widened(
  piece: Polyhedron,
  isValid: (rest: Polyhedron, dropped: Constraint) => boolean,
  mayGo = piece,
): Polyhedron {
  for (const dropped of heaviestFirst(mayGo)) {
    const rest = piece.filter((each) => each !== dropped);
    if (isValid(rest, dropped)) piece = rest;
  }
  return piece;
}

/** The part of `whole` outside `removed`, or undefined if that takes more than `most` pieces. */
export function difference(
  whole: Region,
  removed: Region,
  search: Search,
  most = Infinity,
): Region | undefined {
  const pieces: Polyhedron[] = [];
  for (const piece of whole) {
    const obstacles = search.with(piece, () => removed.filter((each) => search.find(each)));
    const avoided = [...obstacles, ...pieces];
    for (let point = search.find(piece, avoided); point; point = search.find(piece, avoided)) {
      const fences: Constraint[] = [];
      const isFree = (rest: Polyhedron, among: Region): boolean =>
        search.with(rest, () => among.every((each) => !search.find(each)));
      const prime = search.with(piece, () => {
        for (const obstacle of obstacles) {
          if (isFree(fences, [obstacle])) continue;
          const face = heaviestFirst(obstacle).findLast((each) => !satisfies(point!, each))!;
          fences.push(negations(face).find((each) => satisfies(point!, each))!);
        }
        return widened(fences, (rest) => isFree(rest, obstacles));
      });
      avoided.push(prime);
      checkPieces(pieces.push(search.irredundant(meet([...piece, ...prime])!)));
      if (pieces.length > most) return undefined;
    }
  }
  return absorbed(pieces, search);
}

/** A short region that agrees with `region` wherever `care` holds. */
export function minimised(region: Region, care: Region, search: Search): Region {
  let best: Region = region
    .filter((piece) => care.some((cared) => search.find([...cared, ...piece])))
    .map((piece) => withEquationsSolved(search.irredundant(heaviestFirst(piece)), search));
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const next = new Round(best, care, search).cover();
    if (regionWeight(next) >= regionWeight(best))
      return round === 0 && next.length <= best.length ? next : best;
    best = next;
    if (best.length < 2) break;
  }
  return best;
}

class Round {
  private readonly faces: readonly Bound[];

  constructor(
    private readonly region: Region,
    private readonly care: Region,
    private readonly search: Search,
  ) {
    const bounds = region.flat().filter((each) => each.kind !== 'congruence');
    this.faces = [
      ...new Map(
        bounds.map((each) => [`${each.form.key} ${each.kind} ${each.value} ${each.isStrict}`, each]),
      ).values(),
    ];
  }

  cover(): Region {
    let primes: Polyhedron[] = [];
    for (const piece of this.region.toSorted((a, b) => pieceWeight(a) - pieceWeight(b)))
      if (!this.covers(primes, piece)) primes.push(this.prime(piece));
    for (const prime of primes.toSorted((a, b) => pieceWeight(b) - pieceWeight(a))) {
      const others = primes.filter((each) => each !== prime);
      if (this.covers(others, prime)) primes = others;
    }
    return primes.map((prime) => withEquationsSolved(prime, this.search));
  }

  private covers(region: Region, piece: Polyhedron): boolean {
    return this.care.every((cared) => !this.search.find([...cared, ...piece], region));
  }

  /** To merge with a neighbour, a piece borrows the neighbour's faces and drops its own. */
  private prime(piece: Polyhedron): Polyhedron {
    const { search } = this;
    const isValid = (rest: Polyhedron, dropped: Constraint): boolean =>
      negations(dropped).every((beyond) => this.covers(this.region, [...rest, beyond]));
    const own = widened(piece, isValid);
    const inside = search.find(own)!;
    const borrowed = search.with(own, () =>
      this.faces.filter(
        (face) =>
          satisfies(inside, face) &&
          !own.some((each) => isAsTight(each, face) && isAsTight(face, each)) &&
          search.implies(face),
      ),
    );
    if (borrowed.length === 0) return own;
    const merged = widened([...own, ...borrowed], isValid, own);
    if (merged.length === own.length + borrowed.length) return own;
    const grown = widened(merged, isValid, borrowed);
    return pieceWeight(grown) < pieceWeight(own) || !this.covers([own], grown) ? grown : own;
  }
}

/** Finds the equations that a piece implies, and uses them to shorten the rest, if that reads better. */
function withEquationsSolved(piece: Polyhedron, search: Search): Polyhedron {
  const { isInteger } = search;
  const floors = termsOf(piece).map((name) =>
    boundOn(formOfTerm(name, isInteger), 'lower', Rational.ZERO, false),
  );
  const isTight = ({ form, kind, value, isStrict }: Bound): boolean =>
    !isStrict && !search.allows([boundOn(form, kind, value, true)]);
  const tight = search.with(piece, () =>
    [...floors, ...piece].filter((each) => each.kind !== 'congruence' && isTight(each)),
  );
  if (tight.length === 0) return piece;
  let solved: [string, Linear][] = [];
  const reduced = (sum: Linear): Linear =>
    solved.reduce((sofar, [name, value]) => withTerm(sofar, name, value), sum);
  for (const bound of tight) {
    const excess = reduced(excessOf(bound));
    const name = [...excess.terms.keys()].sort().at(-1);
    if (name === undefined) continue;
    const value = Linear.of(name).minus(excess.scaled(Rational.ONE.over(excess.coefficient(name))));
    solved = [
      ...solved.map(([other, old]): [string, Linear] => [other, withTerm(old, name, value)]),
      [name, value],
    ];
  }
  const equations = meet(
    solved.flatMap(([name, value]) =>
      [Linear.of(name).minus(value), value.minus(Linear.of(name))].map((excess) =>
        inequality(excess, false, isInteger),
      ),
    ),
  );
  const shortened = (each: Constraint): Constraint | boolean => {
    const other = each.kind === 'congruence' ? each : rewritten(each, reduced, isInteger);
    return typeof other === 'boolean' || weightOf(other) <= weightOf(each) ? other : each;
  };
  const rest = meet(piece.map(shortened));
  if (!equations || !rest) return piece;
  const result = meet([
    ...equations,
    ...search.with(equations, () => search.irredundant(heaviestFirst(rest))),
  ])!;
  return pieceWeight(result) <= pieceWeight(piece) ? result : piece;
}

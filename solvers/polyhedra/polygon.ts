// Polyhedra in two variables, as corners to draw.
import { Rational } from '../../spec/timed/rational.js';
import { satisfies, valueOf, type Bound, type Polyhedron, type Region } from './constraint.js';

export interface Corner {
  readonly x: Rational;
  readonly y: Rational;
}

export interface Polygon {
  readonly corners: readonly Corner[];
  /** For each corner, whether a strict bound leaves out the side from it to the next. */
  readonly isOpen: readonly boolean[];
}

/** The names of the two variables. */
export type Axes = readonly [across: string, up: string];

function boundsOf(piece: Polyhedron): Bound[] {
  return piece.filter((each) => each.kind !== 'congruence');
}

function pointAt([across, up]: Axes, { x, y }: Corner): Map<string, Rational> {
  return new Map<string, Rational>().set(across, x).set(up, y);
}

/** The closure of a piece, cut to the box from the origin to `far`, by Sutherland and Hodgman's clipping. */
function polygonOf(piece: Polyhedron, axes: Axes, far: Corner): Polygon {
  const { ZERO } = Rational;
  const excess = (bound: Bound, corner: Corner): Rational => {
    const above = valueOf(bound.form, pointAt(axes, corner)).minus(bound.value);
    return bound.kind === 'lower' ? above : above.negated();
  };
  let corners = [{ x: ZERO, y: ZERO }, { ...far, y: ZERO }, far, { ...far, x: ZERO }];
  const next = (at: number): Corner => corners[(at + 1) % corners.length];
  for (const bound of boundsOf(piece)) {
    corners = corners.flatMap((from, at) => {
      const [to, here, there] = [next(at), excess(bound, from), excess(bound, next(at))];
      const kept = here.sign >= 0 ? [from] : [];
      if (here.sign * there.sign >= 0) return kept;
      const between = (axis: 'x' | 'y'): Rational =>
        from[axis].plus(to[axis].minus(from[axis]).times(here.over(here.minus(there))));
      return [...kept, { x: between('x'), y: between('y') }];
    });
  }
  corners = [...new Map(corners.map((corner) => [`${corner.x} ${corner.y}`, corner])).values()];
  const strict = boundsOf(piece).filter(({ isStrict }) => isStrict);
  const isOpen = corners.map((from, at) =>
    strict.some((bound) => !excess(bound, from).sign && !excess(bound, next(at)).sign),
  );
  return { corners, isOpen };
}

/** A piece with congruences is given as its single points, if the box has few enough. */
const MAX_LATTICE = 10_000n;

export function polygonsOf(region: Region, axes: Axes, far: Corner): Polygon[] {
  const [columns, rows] = [far.x.floor() + 1n, far.y.floor() + 1n];
  return region.flatMap((piece) => {
    if (boundsOf(piece).length === piece.length || columns * rows > MAX_LATTICE)
      return [polygonOf(piece, axes, far)].filter(({ corners }) => corners.length > 0);
    return Array.from({ length: Number(columns * rows) }, (_, at) => ({
      x: Rational.of(BigInt(at) % columns),
      y: Rational.of(BigInt(at) / columns),
    }))
      .filter((corner) => piece.every((each) => satisfies(pointAt(axes, corner), each)))
      .map((corner) => ({ corners: [corner], isOpen: [false] }));
  });
}

/** How far along each axis the region has corners of its own. */
export function reachOf(region: Region, axes: Axes): [x: number, y: number] {
  const beyond = Rational.of(10n ** 40n);
  const corners = region.flatMap((piece) => polygonOf(piece, axes, { x: beyond, y: beyond }).corners);
  const reach = (axis: 'x' | 'y'): number =>
    corners.reduce(
      (most, corner) => (corner[axis].toNumber() < 1e20 ? Math.max(most, corner[axis].toNumber()) : most),
      0,
    );
  return [reach('x'), reach('y')];
}

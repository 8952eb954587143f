// The slice of a condition that the window draws.
import type { Condition, Vacuity } from '../../checkers/parametric/budget.js';
import { ticks } from '../../figures/axes.js';
import type { Piece, Plane } from '../../figures/timed/view.js';
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { polygonsOf, reachOf, type Axes } from '../../solvers/polyhedra/polygon.js';
import type { Valuation } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import { valuationRecord } from './valuation.js';

export interface Slice {
  readonly condition: Condition;
  readonly vacuity: Vacuity;
  readonly assumed: Region;
  /** The parameters without a fixed value, and those of them that the user chose to plot. */
  readonly free: readonly string[];
  readonly chosen: readonly string[];
  /** Values for the parameters that are not plotted. */
  readonly given: Valuation;
  readonly holds?: boolean;
}

const MARGIN = 1.3;
const USUAL_TOP = 10;

/** Undefined without parameters, or if the condition multiplies the two that were chosen. */
export function planeOf({
  condition,
  vacuity,
  assumed,
  free,
  chosen,
  given,
  holds,
}: Slice): Plane | undefined {
  const { arithmetic } = condition;
  const mattering = [vacuity.proper, condition].map(({ region }) => arithmetic.variables(region));
  const ranked = [
    ...new Set([
      ...chosen,
      ...mattering.flatMap((names) => free.filter((name) => names.includes(name))),
      ...free,
    ]),
  ];
  const witness = condition.pointIn(vacuity.earnest, free) ?? arithmetic.point(vacuity.earnest, free);
  const heldBut = (...plotted: string[]): Valuation =>
    new Map(
      free
        .filter((name) => !plotted.includes(name))
        .map((name) => [name, given.get(name) ?? witness?.get(name) ?? Rational.ZERO]),
    );
  const isFlat = (...plotted: string[]): boolean =>
    arithmetic.isLinear(condition.fix(heldBut(...plotted)).region);
  const across = ranked[0];
  const up =
    chosen.length === 1 ? undefined : (chosen[1] ?? ranked.slice(1).find((name) => isFlat(across, name)));
  const axes: Axes = [across, up ?? ''];
  if (across === undefined || !isFlat(...axes)) return undefined;

  const held = heldBut(...axes);
  const inside = arithmetic.simplify(condition.fix(held).within(arithmetic.fix(assumed, held)));
  const proper = vacuity.proper.fix(held);
  const [earnest, vacuous] = [proper, proper.complement()].map((side) =>
    arithmetic.simplify(side.within(inside)),
  );
  const [x, y] = axes.map((name) => given.get(name)?.toNumber() ?? 0);
  const reach = reachOf([...earnest, ...vacuous], axes);
  const tops = [x, y].map((checked, axis) => {
    const isWhole = arithmetic.isInteger(axes[axis]);
    const top = ticks(Math.max(MARGIN * (reach[axis] || reach[1 - axis]) || USUAL_TOP, isWhole ? 4 : 0)).at(
      -1,
    )!;
    return checked <= top ? top : ticks(MARGIN * checked).at(-1)!;
  });
  const [right, top] = tops.map((value) => Rational.parse(value.toExponential())!);
  const pieces = (region: Region): Piece[] =>
    polygonsOf(region, axes, { x: right, y: up === undefined ? Rational.ONE : top }).map(
      ({ corners, isOpen }) => ({
        corners: corners.map((corner) => ({ x: corner.x.toNumber(), y: corner.y.toNumber() })),
        isOpen,
      }),
    );
  const axisOf = (parameter: string, at: number): Plane['across'] => ({
    parameter,
    top: tops[at],
    isWhole: arithmetic.isInteger(parameter),
  });
  return {
    across: axisOf(across, 0),
    up: up === undefined ? undefined : axisOf(up, 1),
    held: valuationRecord(held),
    pieces: pieces(earnest),
    vacuous: pieces(vacuous),
    checked: holds === undefined ? undefined : { x, y, holds },
  };
}

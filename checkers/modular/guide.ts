// What a walk through the whole program steers by.
import {
  componentsIn,
  failsIn,
  isTemporal,
  subformulas,
  type Formula,
  type Until,
} from '../../spec/sync/formula.js';
import type { Locals } from '../../spec/sync/program.js';
import type { ProductGraph } from './fair-graph.js';
import { FAR, type Violations } from './violations.js';

/** How far a state of the whole seems from a goal: 0 if it may be one, and `FAR` if there is no way. */
export type Estimate = (locals: Locals) => number;

/** It may hope for too much, but never rules out a real counterexample. */
export interface Guide {
  /** The automata that its estimates depend on. */
  readonly components: readonly number[];
  /** States of `components` to start in, if it knows any. */
  readonly starts: readonly Locals[];
  mayFail(formula: Formula, locals: Locals): boolean;
  toBreak(until: Until): Estimate;
  /** To a fair cycle, on a path on which the formula never holds. */
  toAvoid(formula: Formula): Estimate;
}

/** A formula checked on the projection onto some automata. */
export interface Trial {
  readonly components: readonly number[];
  /** As the projection numbers its automata. */
  readonly formula: Formula;
  readonly graph: ProductGraph;
  readonly violations: Violations;
  readonly holds: boolean;
}

const MAX_STARTS = 64;

/** Whatever fails in a state of the whole fails in its projection, and by a path that is no longer. */
export function guideBy({ components, formula, graph, violations }: Trial, original: Formula): Guide {
  const parts = subformulas(formula);
  const counterparts = new Map(subformulas(original).map((part, index) => [part, parts[index]]));
  const projected = <Part extends Formula>(part: Part): Part => (counterparts.get(part) ?? part) as Part;
  const own = new Uint32Array(components.length);
  let known: number | undefined;
  const numberOf = (locals: Locals): number => {
    for (let place = 0; place < own.length; place++) {
      if (own[place] !== locals[components[place]]) known = undefined;
      own[place] = locals[components[place]];
    }
    return (known ??= graph.number(own));
  };
  const lookUp =
    (distance: Int32Array): Estimate =>
    (locals) =>
      distance[numberOf(locals)];
  const failing = violations.of(formula);
  return {
    components,
    starts: graph.initial
      .filter((state) => failing[state])
      .slice(0, MAX_STARTS)
      .map(graph.locals),
    mayFail: (part, locals) => violations.of(projected(part))[numberOf(locals)] === 1,
    toBreak: (until) => lookUp(violations.toBreak(projected(until))),
    toAvoid: (part) => lookUp(violations.avoiding(projected(part)).distance),
  };
}

/** For a formula whose own automata are already too many to project onto. It sees one state at a time. */
export function shortSightedGuide(formula: Formula): Guide {
  const mayFail = (part: Formula, locals: Locals): boolean => failsIn(part, locals, true);
  return {
    components: componentsIn(formula),
    starts: [],
    mayFail,
    toBreak({ left, right }) {
      if (left.kind === 'constant' && left.value) return () => FAR;
      // For a disjunction to fail, each of its parts must.
      const parts = left.kind === 'or' && !isTemporal(left) ? left.operands : [left];
      return (locals) =>
        mayFail(right, locals) ? parts.filter((part) => !mayFail(part, locals)).length : FAR;
    },
    toAvoid: (part) => (locals) => (mayFail(part, locals) ? 0 : FAR),
  };
}

// Stable and extra-stable models, in the semantics of Benhamou and Siegel, "A New Semantics for Logic Programs
// Capturing and Extending the Stable Model Semantics".
import { NO_HEAD, type LogicProgram, type Rule } from '../../spec/asp/program.js';
import type { Limits } from '../limits.js';
import { andGate, defineAnd } from '../sat-gates.js';
import { SatSolver, type Literal } from '../sat.js';
import { digraphOf, stronglyConnected } from '../scc.js';
import { HornClosure } from './closure.js';

/** A maximal consistent set of assumptions `not a`. */
export interface Extension {
  /** What follows from the assumptions. */
  readonly atoms: readonly number[];
  /** The atoms that are not derived, and yet cannot be assumed absent. A stable model has none. */
  readonly undecided: readonly number[];
}

/** At most this many atoms of an unfounded set get a clause. One is enough to exclude the model. */
const MAX_LOOP_CLAUSES = 16;

/** For a closure to which no assumption can be added. */
export function extensionOf(program: LogicProgram, closure: HornClosure): Extension {
  return {
    atoms: [...program.atoms.keys()].filter((atom) => closure.isDerived(atom)),
    undecided: closure.assumable.filter((atom) => !closure.isDerived(atom) && !closure.isAssumedAbsent(atom)),
  };
}

/**
 * Gives each stable model once, as its atoms in order. Models of the program's completion are candidates.
 * One is stable if its atoms follow from assuming all others absent; if not, it yields a loop's clauses
 * (Lin and Zhao, "ASSAT: Computing Answer Sets of a Logic Program by SAT Solvers").
 */
export function* stableModels(program: LogicProgram, limits: Limits): Generator<number[]> {
  const closure = new HornClosure(program);
  limits.checkpoint(limits);
  const { rules } = closure;
  const solver = new SatSolver();
  const literals = program.atoms.map(() => solver.fresh());
  const supports = program.atoms.map((): { rule: Rule; body: Literal }[] => []);
  for (const rule of rules) {
    const parts = [...rule.positive.map((a) => literals[a]), ...rule.negative.map((a) => literals[a] ^ 1)];
    if (rule.head === NO_HEAD) solver.addClause(parts.map((part) => part ^ 1));
    else supports[rule.head].push({ rule, body: andGate(solver, parts) });
    limits.work();
  }
  supports.forEach((own, atom) => {
    defineAnd(
      solver,
      literals[atom] ^ 1,
      own.map(({ body }) => body ^ 1),
    );
    limits.work();
  });
  const { component } = stronglyConnected(
    digraphOf(supports.map((own) => own.flatMap(({ rule }) => rule.positive))),
  );
  const atoms = [...program.atoms.keys()];
  for (const search = solver.models(() => limits.checkpoint(limits)); !search.next().done;) {
    limits.work(rules.length);
    const model = atoms.filter((atom) => solver.isTrue(literals[atom]));
    closure.dropAssumptions();
    for (const atom of closure.assumable) if (!solver.isTrue(literals[atom])) closure.assumeAbsent(atom);
    const unfounded = model.filter((atom) => !closure.isDerived(atom));
    if (unfounded.length === 0) {
      yield model;
      continue;
    }
    const lowest = unfounded.reduce((least, atom) => Math.min(least, component[atom]), Infinity);
    const loop = new Set(unfounded.filter((atom) => component[atom] === lowest));
    const fromOutside = [...loop]
      .flatMap((atom) => supports[atom])
      .filter(({ rule }) => !rule.positive.some((atom) => loop.has(atom)))
      .map(({ body }) => body);
    for (const atom of [...loop].slice(0, MAX_LOOP_CLAUSES))
      solver.addClause([literals[atom] ^ 1, ...fromOutside]);
  }
}

/**
 * Gives each extension once, stable or not. The SAT solver finds consistent assumptions that lie in no
 * extension so far, and these are then grown until no more can be added.
 */
export function* extensions(program: LogicProgram, limits: Limits): Generator<Extension> {
  const closure = new HornClosure(program);
  const { assumable, rules } = closure;
  const solver = new SatSolver();
  const derived = program.atoms.map(() => solver.fresh());
  const absent: Literal[] = [];
  for (const atom of assumable) solver.add((absent[atom] = solver.fresh()) ^ 1, derived[atom] ^ 1);
  for (const { head, positive, negative } of rules)
    solver.addClause([
      ...(head === NO_HEAD ? [] : [derived[head]]),
      ...positive.map((atom) => derived[atom] ^ 1),
      ...negative.map((atom) => absent[atom] ^ 1),
    ]);
  while (solver.solve(Infinity, () => limits.checkpoint(limits))) {
    closure.dropAssumptions();
    for (const atom of assumable) if (solver.isTrue(absent[atom])) closure.assumeAbsent(atom);
    const refused = assumable.filter((atom) => {
      limits.work();
      return !closure.assumeAbsent(atom);
    });
    yield extensionOf(program, closure);
    solver.addClause(refused.map((atom) => absent[atom]));
  }
}

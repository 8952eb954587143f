import type { Limits } from '../../../solvers/limits.js';
import { LimitError, type Diagnostics } from '../../../spec/diagnostics.js';
import { isTemporal, subformulas, type Ctrl, type Looping } from '../../../spec/logic/ctrl/formula.js';
import type { Path } from '../../../spec/lts/state-space.js';
import type { Span } from '../../../spec/source.js';
import { LazyGraph } from '../../explore/graph.js';
import { MAX_SUSPECTS, resolve, type Search } from '../check.js';
import type { Resolution } from '../resolution.js';
import { witnessOf } from '../witness.js';
import type { Kripke } from './kripke.js';
import { move } from './steps.js';
import { CtrlTranslator } from './translate.js';
import { suspectsIn } from './vacuity.js';

export interface CtrlResult {
  readonly holds: boolean;
  /** In the Kripke structure's transition system: a counterexample, or an example if the formula asks for a path. */
  readonly path?: Path;
  /** Set if the verdict rests on an `AF∞` being false, and no single path shows that it is. */
  readonly needsForesight: boolean;
  readonly states: number;
  readonly transitions: number;
  /** The size of the Boolean equation system. */
  readonly variables: number;
}

/** `AF∞` or `EG⊣`. */
export const isInevitableLooping = (formula: Ctrl): formula is Looping =>
  formula.kind === 'looping' && formula.all !== formula.every;

/** Whether a path can be an example of it. */
function asksForPath(formula: Ctrl, positive = true): boolean {
  if ('regular' in formula) return formula.all !== positive;
  if (formula.kind === 'not') return asksForPath(formula.operand, !positive);
  if (formula.kind !== 'and' && formula.kind !== 'or') return false;
  const temporal = formula.operands.filter(isTemporal);
  return temporal.length === 1 && asksForPath(temporal[0], positive);
}

/** Decides formulas on one Kripke structure, of which it explores no more than the verdicts need. */
export class CtrlChecker {
  private readonly graph: LazyGraph;

  constructor(
    private readonly kripke: Kripke,
    private readonly diagnostics: Diagnostics,
    private readonly limits: Limits,
  ) {
    this.graph = new LazyGraph(kripke.space, limits);
  }

  /** A formula holds if it does in every initial state. */
  check(formula: Ctrl, search: Search = 'breadth'): CtrlResult {
    const [holds, resolution] = this.resolve(formula, search);
    const size = { ...this.kripke.size(this.graph), variables: resolution.variables };
    const loops = subformulas(formula).some(isInevitableLooping);
    const [byPaths, weaker] = loops ? this.resolve(formula, search, true, !holds) : [holds, resolution];
    const result = { holds, ...size, needsForesight: byPaths !== holds };
    const shown = result.needsForesight ? resolution : weaker;
    if (holds && !asksForPath(formula)) return result;
    if (!holds || !this.kripke.choosesStart) return { ...result, path: witnessOf(shown) };
    try {
      // No one path is an example for all initial states, so any will do.
      const [, inSome] = this.resolve(formula, search, false, result.needsForesight ? undefined : false);
      return { ...result, path: witnessOf(inSome) };
    } catch (error) {
      if (error instanceof LimitError) return result;
      throw error;
    }
  }

  /** For a formula that holds: the outermost conditions in it that are never met. */
  vacuousParts(formula: Ctrl): Span[] {
    const found: { span: Span; guards: Span }[] = [];
    for (const suspect of suspectsIn(formula).slice(0, MAX_SUSPECTS)) {
      const { start, end } = suspect.guards;
      try {
        if (
          !found.some(({ guards }) => guards.start <= start && end <= guards.end) &&
          this.resolve(suspect.formula(), 'breadth')[0]
        )
          found.push(suspect);
      } catch (error) {
        // The verdict stands even if this second question cannot be answered.
        if (error instanceof LimitError) break;
        throw error;
      }
    }
    return found.map(({ span }) => span);
  }

  private resolve(
    formula: Ctrl,
    search: Search,
    inEveryStart = true,
    byPaths?: boolean,
  ): [boolean, Resolution] {
    const { atoms, choosesStart } = this.kripke;
    const node = new CtrlTranslator(atoms, this.limits, byPaths).state(formula, true, true);
    return resolve(
      this.graph,
      choosesStart ? move(inEveryStart, formula.span, node) : node,
      this.diagnostics,
      search,
    );
  }
}

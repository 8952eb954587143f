// Deciding the many formulas that one declaration of a property stands for.
import type { Formula } from '../../spec/sync/formula.js';
import type { Decision, Prover, Scope } from './prove.js';

/** After this many that a quick try leaves open, the rest wait until those are settled. */
const MAX_OPEN = 64;

/**
 * Each gets a quick try before any gets a long one, so that one hard formula does not hide another's fault. It stops
 * at the first that fails or stays unknown. Those that are then still open have no decision.
 */
export function decideAll(
  prover: Prover,
  formulas: readonly Formula[],
  scope: Scope,
): (Decision | undefined)[] {
  const decisions: (Decision | undefined)[] = formulas.map(() => undefined);
  let open = 0;
  for (let index = 0; formulas.length > 1 && index < formulas.length && open < MAX_OPEN; index++) {
    const decision = prover.decide(formulas[index], scope, 1);
    if (decision.verdict === 'unknown') open++;
    else decisions[index] = decision;
    if (decision.verdict === 'fails') return decisions;
  }
  for (const [index, formula] of formulas.entries())
    if ((decisions[index] ??= prover.decide(formula, scope)).verdict !== 'holds') break;
  return decisions;
}

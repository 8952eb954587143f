// Warnings for a property that holds, but says less than it seems to.
import type { Prover } from '../../checkers/modular/prove.js';
import { LimitError } from '../../spec/diagnostics.js';
import { isTemporal } from '../../spec/sync/formula.js';
import type { Caveat, Instance } from './finding.js';
import type { LoadedSync } from './load.js';
import { someNames } from './story.js';

const LET_REST =
  "look for a deadlock with --deadlock, and give an automaton that may rest a move such as 'done -> done'";

export class Caveats {
  /** It is the same for every property, so it is sought and warned of once. */
  private unfairness?: { readonly caveat?: Caveat };

  constructor(
    private readonly loaded: LoadedSync,
    private readonly prover: Prover,
  ) {}

  /** The weightiest for some instances that all hold. */
  of(instances: readonly Instance[]): Caveat | undefined {
    const unfair = instances.some(({ formula }) => isTemporal(formula))
      ? (this.unfairness ??= { caveat: this.lackOfFairPaths() }).caveat
      : undefined;
    return unfair?.isVacuous ? unfair : (this.flawOfProof(instances) ?? unfair);
  }

  private lackOfFairPaths(): Caveat | undefined {
    const { program, diagnostics } = this.loaded;
    let found: ReturnType<Prover['fairness']>;
    try {
      found = this.prover.fairness();
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
    }
    if (!found) {
      const message = 'no fair path was found. If there is none, every temporal property holds';
      diagnostics.warning(program[0].span, message, LET_REST);
      return { text: 'It may do so vacuously: no fair path was found.', isVacuous: false };
    }
    const { stuck } = found;
    if (!stuck) return undefined;
    const plight = `${this.names(stuck)} cannot ${stuck.length > 1 ? 'all ' : ''}move for ever`;
    const message = `there is no fair path, so every temporal property holds: ${plight}`;
    diagnostics.warning(program[stuck[0]].span, message, LET_REST);
    return { text: 'It does so vacuously: there is no fair path.', isVacuous: true };
  }

  private flawOfProof(instances: readonly Instance[]): Caveat | undefined {
    const { diagnostics } = this.loaded;
    const proofs = instances.flatMap(({ decision, ...property }) =>
      decision?.verdict === 'holds' ? { ...property, ...decision } : [],
    );
    const leaning = proofs.find(({ vacuity }) => vacuity.deadEnds);
    if (leaning) {
      diagnostics.warning(
        leaning.span,
        `${leaning.name} holds only on fair paths: on ${this.names(leaning.components)}, a path breaks it and then leaves an automaton stuck`,
        'let every automaton go on from such a state, or add to --components those that rule the path out',
      );
      return { text: 'It does so only on fair paths: one that breaks it may get stuck.', isVacuous: true };
    }
    const idle = proofs.find(({ vacuity }) => vacuity.premises.length > 0);
    if (!idle) return undefined;
    for (const span of idle.vacuity.premises)
      diagnostics.warning(
        span,
        `${idle.name} holds vacuously: this condition is never met`,
        'check its names',
      );
    return { text: `It does so vacuously: a premise of ${idle.name} is never true.`, isVacuous: true };
  }

  private names(components: readonly number[]): string {
    return someNames(components.map((component) => this.loaded.program[component].name));
  }
}

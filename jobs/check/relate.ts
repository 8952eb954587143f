// `weft compare --symbolic`. Two systems of equations are related state by state. Other models go by their quotients.
import type { Difference, Relation } from '../../checkers/equivalence/compare.js';
import { programSystems } from '../../checkers/intensional/encode.js';
import { Pair, type Relating } from '../../checkers/symbolic/bisimulation.js';
import { circuitSystems, showAlike } from '../../checkers/symbolic/encode/circuit.js';
import { shortDifference } from '../../checkers/symbolic/traces.js';
import type { Count } from '../../figures/check/view.js';
import type { Limits } from '../../solvers/limits.js';
import type { Lts } from '../../spec/lts/lts.js';
import { FALSE } from '../../solvers/bdd/bdd.js';
import { countOf } from '../../solvers/bdd/inspect.js';
import { didYouMean, InputError, LimitError } from '../../spec/diagnostics.js';
import type { Program } from '../../spec/intensional/program.js';
import { meaningOf } from '../../spec/lts/labels.js';
import { explainPrograms } from '../intensional/explain.js';
import { namesOf } from '../intensional/load.js';
import { countValue } from './limits.js';
import { quotientOf, systemFor, type SymbolicSettings } from './symbolic-graph.js';
import { diagramsFor, type NewBdd, type SymbolicModel } from './symbolic-model.js';

export { loadSymbolicModel } from './symbolic-model.js';

/** Quotients that are built only to explain a verdict stop at this size. */
const MAX_WITNESS_CLASSES = 2000;

export interface RelatedFigures {
  readonly pairs?: Count;
  readonly nodes: number;
  /** For programs: the signals that are present in each instant of the trace. */
  readonly instants?: readonly Readonly<Record<string, boolean>>[];
}

export interface Related {
  /** Absent if the relation holds. It is empty if no trace was found to show the difference. */
  readonly difference?: Difference;
  readonly figures: RelatedFigures;
  /** The trace as people read it, and sentences to follow it. */
  readonly steps?: readonly string[];
  readonly remarks?: readonly string[];
}

/** Where the relation has no verdict, or no trace for it, the two quotients are added to `graphs`. */
export function compareSymbolically(
  models: readonly SymbolicModel[],
  names: readonly string[],
  relation: Relation,
  settings: SymbolicSettings & { readonly maxNodes: number },
  limits: Limits,
  graphs: Lts[],
): Related | undefined {
  const related = relate(models, names, relation, diagramsFor(settings, limits));
  if (related && (!related.difference || related.difference.trace)) return related;
  const isStrong = relation.startsWith('strong');
  const equivalence = isStrong
    ? 'strong'
    : relation === 'divbranching' || relation === 'tau-star'
      ? relation
      : 'branching';
  try {
    const systems = models.map((model) => systemFor(model, equivalence, settings));
    const difference =
      settings.reachableFirst &&
      shortDifference(systems, { isStrong, isMutual: isMutual(relation), keyOf: meaningOf });
    if (difference) return { difference, figures: { nodes: systems[0].bdd.peak + systems[1].bdd.peak } };
    const bound = related ? limits.within(MAX_WITNESS_CLASSES) : limits;
    for (const system of systems) graphs.push(quotientOf(system, equivalence, settings, bound).graph);
    return undefined;
  } catch (error) {
    if (!related || !(error instanceof LimitError)) throw error;
    graphs.length = 0;
    return related;
  }
}

/** Undefined where only the quotients can decide. `names` are what the two are called. */
function relate(
  [a, b]: readonly SymbolicModel[],
  names: readonly string[],
  relation: Relation,
  newBdd: NewBdd,
): Related | undefined {
  if (a.program && b.program) {
    const programs = [a.program, b.program];
    refuseUnlike(programs, names);
    const systems = programSystems(newBdd(), programs);
    const pair = new Pair(systems);
    const relating = decide(pair, relation);
    if (!relating) return undefined;
    const related = relatedOf(pair, relating);
    if (relating.holds) return related;
    const { instants, ...told } = explainPrograms(
      pair,
      systems,
      programs,
      names,
      relating.divergence,
      isMutual(relation),
    );
    return { ...related, ...told, figures: { ...related.figures, instants } };
  }
  if (!a.circuit || !b.circuit || !showAlike(a.circuit, b.circuit)) return undefined;
  const pair = new Pair(circuitSystems(newBdd, [a.circuit, b.circuit]));
  const relating = decide(pair, relation);
  return relating && relatedOf(pair, relating);
}

const isMutual = (relation: Relation): boolean => !/(simulation|trace)$/.test(relation);

/** The strong relations imply the others, and are the same as those if no step is internal. */
function decide(pair: Pair, relation: Relation): Relating | undefined {
  const relating = pair.relate(isMutual(relation));
  const isStrong =
    relation.startsWith('strong') || pair.sides.every(({ equations }) => equations.internal === FALSE);
  return relating.holds || (isStrong && (relating.divergence || !relation.endsWith('trace')))
    ? relating
    : undefined;
}

function relatedOf({ joint }: Pair, { holds, divergence, pairs }: Relating): Related {
  const { bdd, bits, equations } = joint;
  const difference: Difference = divergence
    ? {
        trace: divergence.transitions.map(equations.labelOf),
        performer: divergence.performer === 0 ? 'first' : 'second',
      }
    : {};
  return {
    difference: holds ? undefined : difference,
    figures: { pairs: countValue(countOf(bdd, pairs, bits)), nodes: bdd.peak },
  };
}

function refuseUnlike(programs: readonly Program[], names: readonly string[]): void {
  const signals = programs.map(namesOf);
  for (const side of [0, 1]) {
    const extra = signals[side].find((name) => !signals[1 - side].includes(name));
    const unmatched = signals[1 - side].filter((name) => !signals[side].includes(name));
    if (extra !== undefined)
      throw InputError.of(
        `${names[side]} has a signal '${extra}' that ${names[1 - side]} has not`,
        didYouMean(extra, unmatched) ?? `give the two the same signals, or add --hide ${extra}`,
      );
  }
}

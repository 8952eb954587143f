// The method of `weft check` for the properties in a `.sync` file: it proves them on a few automata each.
import { decideAll } from '../../checkers/modular/family.js';
import { Prover, type Scope } from '../../checkers/modular/prove.js';
import { InputError, LimitError } from '../../spec/diagnostics.js';
import { conjunctsOf, isTemporal, type Property } from '../../spec/sync/formula.js';
import type { CheckOptions, Finding, Method } from '../check/examination.js';
import { modularFlag } from './applies.js';
import { findingOf, type Instance } from './finding.js';
import { loadSync, select } from './load.js';
import { inWords } from './story.js';

const FAIRNESS =
  'Only fair paths count: those on which every automaton moves again and again. A path into a deadlock is not one, so check --deadlock too.';

export const examineModularly: Method = async (path, options, context, limits) => {
  const loaded = loadSync(path, options.param, context);
  const { program, properties, diagnostics } = loaded;
  const chosen = select('--property', 'property', options.property, properties).map(
    (index) => properties[index],
  );
  const named = select('--components', 'automaton', options.components, program);
  if (properties.length === 0) {
    const flag = modularFlag(options);
    if (flag) throw InputError.of(`${flag} means nothing for ${path}, which has no property`);
    return (await import('../check/explicit.js')).examineExplicitly(path, options, context, limits);
  }
  refuseIdleOptions(path, options);
  const scope: Scope = options.whole
    ? { named: [...program.keys()] }
    : { named, maxComponents: options.maxComponents };
  const prover = new Prover(program, limits);

  let fairness: 'some' | 'none' | 'unsure' | undefined;
  function lacksFairPath(): boolean {
    fairness ??= checkFairness();
    return fairness === 'none';
  }
  function checkFairness(): typeof fairness {
    let found: ReturnType<Prover['fairness']>;
    try {
      found = prover.fairness();
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
    }
    if (found && !found.stuck) return 'some';
    const names = found?.stuck?.map((component) => program[component].name);
    diagnostics.warning(
      program[found?.stuck?.[0] ?? 0].span,
      names
        ? `there is no fair path, so every temporal property holds: ${inWords(names)} cannot ${names.length > 1 ? 'all ' : ''}move for ever`
        : 'no fair path was found. If there is none, every temporal property holds',
      "look for a deadlock with --deadlock, and give an automaton that may rest a move such as 'done -> done'",
    );
    return names ? 'none' : 'unsure';
  }

  function decide(members: readonly Property[]): Finding {
    const parts = members.flatMap((property) => {
      const conjuncts = options.whole ? [property.formula] : conjunctsOf(property.formula);
      return conjuncts.map((formula, index) => ({
        ...property,
        formula,
        name: conjuncts.length > 1 ? `${property.name}, part ${index + 1}` : property.name,
      }));
    });
    const decisions = decideAll(
      prover,
      parts.map(({ formula }) => formula),
      scope,
    );
    const instances = parts.map((part, index): Instance => ({ ...part, decision: decisions[index] }));
    const holds = decisions.every((decision) => decision?.verdict === 'holds');
    if (
      decisions.some(
        (decision) => decision?.verdict === 'fails' && decision.counterexample.runs[0].loop !== undefined,
      )
    )
      fairness ??= 'some';
    return findingOf(loaded, instances, holds && options.vacuity ? warnOfVacuity(instances) : undefined);
  }

  /** Returns the reason, if there is one. */
  function warnOfVacuity(instances: readonly Instance[]): string | undefined {
    if (instances.some(({ formula }) => isTemporal(formula)) && lacksFairPath())
      return 'there is no fair path';
    const proofs = instances.flatMap(({ decision, ...property }) =>
      decision?.verdict === 'holds' ? { ...property, ...decision } : [],
    );
    const leaning = proofs.find(({ vacuity }) => vacuity.deadEnds);
    if (leaning) {
      const names = inWords(leaning.components.map((component) => program[component].name));
      diagnostics.warning(
        leaning.span,
        `${leaning.name} holds only on fair paths: on ${names}, a path breaks it and then leaves an automaton stuck`,
        'let every automaton go on from such a state, or add to --components those that rule the path out',
      );
      return 'a path that breaks it may end in a deadlock';
    }
    const idle = proofs.find(({ vacuity }) => vacuity.premises.length > 0);
    for (const span of idle?.vacuity.premises ?? [])
      diagnostics.warning(
        span,
        `${idle!.name} holds vacuously: this condition is never met`,
        'check its names',
      );
    return idle && `a premise of ${idle.name} is never true`;
  }

  const families = new Map<string, Property[]>();
  for (const property of chosen.length > 0 ? chosen : properties) {
    if (!families.has(property.family)) families.set(property.family, []);
    families.get(property.family)!.push(property);
  }
  return {
    properties: [...families].map(([family, members]) => ({
      name: members.length === 1 ? members[0].name : family,
      decide: () => decide(members),
    })),
    assumptions: [FAIRNESS],
    diagnostics: () => diagnostics.all,
  };
};

/** An option that is silently ignored could pass for part of a verdict. */
function refuseIdleOptions(path: string, options: CheckOptions): void {
  const { top, range, hide, circuit, units, latency, pipelined, resetPort, unreset } = options;
  const { confluence, compositional, equations, search, whole, components, maxComponents } = options;
  const given = {
    '--top': top !== undefined,
    '--range': range.length > 0,
    '--hide': hide.length > 0,
    '--circuit': circuit,
    '--units, --latency or --pipelined': [...units, ...latency, ...pipelined].length > 0,
    '--reset-port or --unreset': resetPort !== undefined || unreset !== 'any',
    '--confluence': confluence,
    '--compositional': compositional,
    '--equations': equations,
    '--search': search !== 'breadth',
  };
  const [flag] = Object.entries(given).find(([, applies]) => applies) ?? [];
  if (flag)
    throw InputError.of(
      `${flag} means nothing for the properties in ${path}`,
      'they are checked unless --deadlock, --livelock or --formula is given',
    );
  if (whole && (components.length > 0 || maxComponents !== undefined))
    throw InputError.of('--whole cannot be combined with --components or --max-components', 'choose one');
}

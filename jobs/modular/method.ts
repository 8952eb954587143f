// The method of `weft check` for the properties in a `.sync` file: it proves them on a few automata each.
import { isDeepStrictEqual } from 'node:util';
import { decideAll } from '../../checkers/modular/family.js';
import { Prover, type Scope } from '../../checkers/modular/prove.js';
import { InputError } from '../../spec/diagnostics.js';
import { conjunctsOf, type Property } from '../../spec/sync/formula.js';
import type { CheckOptions, Finding, Method } from '../check/examination.js';
import { CHECK, LIMIT_OPTIONS } from '../check/schema.js';
import { resolveOptions } from '../options.js';
import { flagName } from '../schema.js';
import { modularFlag } from './applies.js';
import { Caveats } from './caveats.js';
import { findingOf, type Instance } from './finding.js';
import { loadSync, select } from './load.js';
import { smallProductView } from './model.js';
import { MODULAR_OPTIONS } from './schema.js';

const FAIRNESS =
  'Only fair paths count: those on which every automaton moves again and again. A path into a deadlock is not one, so check --deadlock too.';

const SERVED = new Set([
  ...['property', 'param', 'vacuity', 'output'],
  ...Object.keys({ ...MODULAR_OPTIONS, ...LIMIT_OPTIONS }),
]);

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
    const method = options.symbolic
      ? (await import('../check/symbolic.js')).examineSymbolically
      : (await import('../check/explicit.js')).examineExplicitly;
    return method(path, options, context, limits);
  }
  refuseIdleOptions(path, options);
  const scope: Scope = options.whole
    ? { named: [...program.keys()] }
    : { named, maxComponents: options.maxComponents };
  const prover = new Prover(program, limits);

  const caveats = new Caveats(loaded, prover);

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
    return findingOf(loaded, instances, holds && options.vacuity ? caveats.of(instances) : undefined);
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
    graph: () => smallProductView(program, limits),
  };
};

/** An option that is silently ignored could pass for part of a verdict. */
function refuseIdleOptions(path: string, options: CheckOptions): void {
  const usual = resolveOptions(CHECK.options, {});
  for (const key of Object.keys(usual) as (keyof CheckOptions)[])
    if (!SERVED.has(key) && !isDeepStrictEqual(options[key], usual[key]))
      throw InputError.of(
        `${flagName(key, CHECK.options[key])} means nothing for the properties in ${path}`,
        'to ask about the whole instead, add --deadlock, --livelock or --formula',
      );
  if (options.whole && (options.components.length > 0 || options.maxComponents !== undefined))
    throw InputError.of('--whole cannot be combined with --components or --max-components', 'choose one');
}

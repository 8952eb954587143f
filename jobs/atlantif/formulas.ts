// Checks each formula on the smallest state space of a module that cannot change its verdict.
import type { Keeps } from '../../checkers/atlantif/run-spaces.js';
import { InexactZones } from '../../checkers/atlantif/zone-graph.js';
import { sensitiveStep } from '../../checkers/logic/stuttering.js';
import { Diagnostics, type Diagnostic } from '../../spec/diagnostics.js';
import { atomsIn, isTemporal, operandsOf, type Ctrl } from '../../spec/logic/ctrl/formula.js';
import { CtrlFile } from '../../spec/logic/ctrl/read.js';
import { partsOf, type Formula, type Regular } from '../../spec/logic/formula.js';
import type { Quantity } from '../../spec/lts/state-space.js';
import { stateSubject } from '../check/ctrl-states.js';
import type { Examination, Finding, Method } from '../check/examination.js';
import { examineExplicitly } from '../check/explicit.js';
import { chosenProperties, libraryLoader, loadProperties } from '../check/formulas.js';
import { loadModel } from '../check/models.js';
import { hasExtension } from '../schema.js';

/** `AG`, `EF` and `E[… U …]` of plain conditions ask only about finite runs. `given` are settled by a configuration. */
function ctrlNeeds(formula: Ctrl, given: readonly Quantity[]): Keeps | undefined {
  if (atomsIn(formula).some(({ reads }) => reads.some((quantity) => !given.includes(quantity))))
    return undefined;
  const needs = (part: Ctrl): (Keeps | undefined)[] => {
    if (!('regular' in part)) return operandsOf(part).flatMap(needs);
    const { regular } = part;
    if (part.kind !== 'modality' || part.all !== part.every || operandsOf(part).some(isTemporal))
      return [undefined];
    if (regular.kind !== 'star' || regular.body.kind !== 'test') return [undefined];
    const test = regular.body.formula;
    return [test.kind === 'constant' ? 'configurations' : 'traces'];
  };
  const all = needs(formula);
  return all.includes(undefined) ? undefined : all.includes('traces') ? 'traces' : 'configurations';
}

function isPlain(part: Formula | Regular): boolean {
  return !['modality', 'loop', 'fixpoint', 'call'].includes(part.kind) && partsOf(part).every(isPlain);
}

/** Whether it only asks which sequences of events there are. Under a modality, only more of the same kind may come. */
function isAboutTraces(formula: Formula, box?: boolean): boolean {
  if (isPlain(formula)) return true;
  switch (formula.kind) {
    case 'modality':
      return (
        formula.box === (box ?? formula.box) &&
        isPlain(formula.regular) &&
        isAboutTraces(formula.body, formula.box)
      );
    case 'not':
      return isAboutTraces(formula.operand, box === undefined ? box : !box);
    case 'quantifier':
      return formula.universal === (box ?? formula.universal) && isAboutTraces(formula.body, box);
    case 'and':
    case 'or':
      return (
        (box === undefined || box === (formula.kind === 'and')) &&
        [formula.left, formula.right].every((part) => isAboutTraces(part, box))
      );
    default:
      return false;
  }
}

function mclNeeds(formula: Formula): Keeps | undefined {
  if (sensitiveStep(formula) || !isAboutTraces(formula)) return undefined;
  // What forbids sequences still holds where there are fewer.
  return isAboutTraces(formula, true) ? 'more traces' : 'traces';
}

/** From the cheapest to the classes, which serve every formula. */
function attemptsFor(keeps: Keeps | undefined): (Keeps | undefined)[] {
  return keeps ? [keeps, ...attemptsFor(keeps === 'more traces' ? 'traces' : undefined)] : [undefined];
}

export const examineFormulas: Method = async (path, options, context, limits) => {
  // It reports any mistake in the options and the formulas. Nothing is explored until a property is decided.
  const exact = await examineExplicitly(path, options, context, limits);
  if (options.formula === undefined) return exact;
  const diagnostics = new Diagnostics(context.read(options.formula));
  const model = await loadModel(path, options, context, limits);
  const chosen = <Each>(properties: readonly { name?: string; formula: Each }[]): Each[] =>
    chosenProperties(properties, options.property, diagnostics).map(({ formula }) => formula);
  const needs = hasExtension(options.formula, ['.ctrl'])
    ? chosen(
        new CtrlFile(diagnostics, libraryLoader(context, '.ctrl')).properties(
          stateSubject(model, path, false).quantities,
        ),
      ).map((formula) => ctrlNeeds(formula, model.space.propositions!))
    : chosen(loadProperties(diagnostics, model.vocabulary!, context)).map(mclNeeds);

  // A livelock comes before the formulas.
  const wanted = [...(options.livelock ? [undefined] : []), ...needs];
  const examinations = new Map<Keeps | undefined, Examination>([[undefined, exact]]);
  for (const keeps of new Set(wanted.flatMap(attemptsFor))) {
    const request = { ...options, keeps };
    if (keeps) examinations.set(keeps, await examineExplicitly(path, request, context, limits));
  }
  const decide = (at: number, [keeps, ...others]: (Keeps | undefined)[]): Finding => {
    try {
      return examinations.get(keeps)!.properties[at].decide();
    } catch (error) {
      if (error instanceof InexactZones && others.length > 0) return decide(at, others);
      throw error;
    }
  };
  const diagnosticsOf = (): Diagnostic[] => [...examinations.values()].flatMap((each) => each.diagnostics());
  return {
    properties: exact.properties.map(({ name }, at) => ({
      name,
      decide: () => decide(at, attemptsFor(wanted[at])),
    })),
    assumptions: wanted.includes(undefined) ? exact.assumptions : [],
    diagnostics: () => [...new Map(diagnosticsOf().map((found) => [JSON.stringify(found), found])).values()],
  };
};

// From a module's text to the checked module. The rules that follow runs across units are the checkers'.
import { didYouMean, type Diagnostics } from '../diagnostics.js';
import { joinSpans } from '../source.js';
import type { Name } from '../syntax/cursor.js';
import { ActionChecker } from './check-actions.js';
import { Definitions } from './definitions.js';
import {
  actionsIn,
  type Communication,
  type Module,
  type Offer,
  type Synchronizer,
  type Type,
  type Unit,
  type Variable,
} from './module.js';
import { parseModule } from './parse.js';
import { synchronisationSets } from './sets.js';
import type { UnitSyntax } from './syntax.js';
import { Scope, Typing } from './typing.js';
import { areCompatible } from './values.js';

type Nested = UnitSyntax & { readonly parent?: number };

/** Throws an `InputError`. Warnings stay in `diagnostics`. */
export function readModule(diagnostics: Diagnostics): Module {
  const syntax = parseModule(diagnostics);
  const definitions = new Definitions(diagnostics, syntax);
  const nested: Nested[] = [];
  const flatten = (unit: UnitSyntax, parent?: number): void => {
    const index = nested.push({ ...unit, parent }) - 1;
    for (const subunit of unit.subunits) flatten(subunit, index);
  };
  for (const unit of syntax.units) flatten(unit);
  const named = definitions.byName(nested, 'unit');
  const unitOf = ({ text, span }: Name): number => {
    const unit =
      named.get(text) ??
      definitions.reject(span, `there is no unit '${text}'`, didYouMean(text, named.keys()));
    if (unit.states.length === 0)
      definitions.reject(
        span,
        `unit ${text} has no state, so it cannot be active`,
        "give it one with 'from'",
      );
    return nested.indexOf(unit);
  };
  const unitsOf = (names: readonly Name[]): number[] => [
    ...new Set(names.flatMap((name) => definitions.attempt(() => unitOf(name)) ?? [])),
  ];

  definitions.byName(
    syntax.synchronizers.map(({ gate }) => ({ name: gate })),
    'synchronizer',
  );
  const synchronizers = syntax.synchronizers.map(({ gate, tag, formula, stop, start }): Synchronizer => {
    if (tag === 'visible' && ['i', 'tau', 'τ'].includes(gate.text))
      diagnostics.error(
        gate.span,
        `'${gate.text}' is the label of internal steps`,
        `write 'sync ${gate.text}: hidden is'`,
      );
    const sets = definitions.attempt(() => synchronisationSets(formula, unitOf)) ?? [];
    return { gate: gate.text, tag, sets, stop: unitsOf(stop), start: unitsOf(start), span: gate.span };
  });
  if (syntax.init.length === 0)
    diagnostics.error(syntax.name.span, 'no unit is active at the start', "name those that are after 'init'");
  const init = unitsOf(syntax.init);
  // A faulty definition would only echo in everything that uses it.
  diagnostics.stopIfFailed();

  const { variables, scopes } = declareVariables(nested, definitions);
  diagnostics.stopIfFailed();
  const { timing } = syntax;
  const units = nested.map(({ name, parent, states }, index): Unit => {
    definitions.byName(states, 'state');
    const typing = new Typing(definitions, new Scope(scopes[index], variables.length));
    const checker = new ActionChecker({
      definitions,
      typing,
      timing,
      synchronizers,
      unit: name.text,
      states: states.map((state) => state.name.text),
    });
    return {
      name: name.text,
      index,
      parent,
      variables: variables.filter(({ unit }) => unit === index),
      states: states.map((state) => ({
        name: state.name.text,
        action: checker.transition(state.action),
        span: state.name.span,
      })),
      span: name.span,
    };
  });
  diagnostics.stopIfFailed();
  const module: Module = {
    name: syntax.name.text,
    source: diagnostics.source,
    timing,
    types: [...definitions.types.values()],
    functions: [...definitions.functions.values()],
    synchronizers,
    init,
    initSpan: joinSpans(syntax.init[0].span, syntax.init.at(-1)!.span),
    units,
    variables,
  };
  warnOfLoneCommunications(module, diagnostics);
  return module;
}

function declareVariables(
  units: readonly Nested[],
  definitions: Definitions,
): { variables: Variable[]; scopes: Map<string, Variable>[] } {
  const variables: Variable[] = [];
  const scopes: Map<string, Variable>[] = [];
  for (const [unit, { parent, variables: declared }] of units.entries()) {
    const scope = (scopes[unit] = new Map(parent === undefined ? [] : scopes[parent]));
    for (const {
      name: { text, span },
      ...syntax
    } of declared)
      definitions.attempt(() => {
        if (scope.has(text))
          definitions.reject(
            span,
            `unit ${units[scope.get(text)!.unit].name.text} already has a variable '${text}'`,
          );
        if (definitions.valueNames.includes(text))
          definitions.reject(span, `there is already a constructor or function '${text}'`);
        const type = definitions.type(syntax.type);
        const value =
          syntax.initial &&
          new Typing(definitions, new Scope(scope, variables.length)).expression(syntax.initial, type);
        const initial =
          value &&
          definitions.constant(
            value,
            type,
            variables.map((each) => each.initial),
          );
        variables.push({ name: text, index: variables.length, type, unit, initial, span });
        scope.set(text, variables.at(-1)!);
      });
  }
  return { variables, scopes };
}

const typeOf = (offer: Offer): Type => (offer.kind === 'send' ? offer.value : offer.pattern).type;

/** A communication that no partner can ever meet is legal, but seldom meant. */
function warnOfLoneCommunications({ units, synchronizers }: Module, diagnostics: Diagnostics): void {
  const offered = units.map(({ states }) =>
    states.flatMap(({ action }) => actionsIn(action)).filter((each) => each.kind === 'communicate'),
  );
  const agree = (a: Communication, b: Communication): boolean =>
    a.gate === b.gate &&
    a.offers.length === b.offers.length &&
    a.offers.every((offer, at) => areCompatible(typeOf(offer), typeOf(b.offers[at])));
  for (const { index, name } of units)
    for (const own of offered[index]) {
      const { gate, sets } = synchronizers[own.gate];
      const joined = sets.filter((set) => set.includes(index));
      const lacks = (unit: number): boolean => !offered[unit].some((other) => agree(own, other));
      if (joined.length === 0)
        diagnostics.warning(own.span, `this never happens: the synchronizer of '${gate}' leaves out ${name}`);
      else if (joined.every((set) => set.some(lacks)))
        diagnostics.warning(
          own.span,
          `this never happens: ${units[joined[0].find(lacks)!].name} has no '${gate}' with offers of the same types`,
        );
    }
}

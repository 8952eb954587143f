// AF and EG by the subset construction. The subset is a parameter of one equation, so only those that the model leads
// to are ever made, and the tests that hold in a state pick one successor rather than one for each of their subsets.
import { isTemporal, type Ctrl } from '../../../spec/logic/ctrl/formula.js';
import { derived, NAT, reference } from '../../../spec/logic/data.js';
import type { Data, Environment, Variable } from '../../../spec/logic/formula.js';
import { slotSet, slotsIn } from '../../../spec/process/usage.js';
import type { Span } from '../../../spec/source.js';
import type { Equation, Node } from '../equations.js';
import { call, junction, recursive, truth } from '../unfold.js';
import type { Guarded } from './guarded.js';
import { move, test } from './steps.js';

/** How the tests of a regular formula are decided. */
export interface Tests {
  holds(formula: Ctrl, label: string): boolean;
  state(formula: Ctrl, positive: boolean, all: boolean): Node;
}

interface Inevitability {
  /** `EG` in place of `AF`. */
  readonly dual: boolean;
  /** What must hold where a sequence ends. Or the head of an equation to pass through there, before another begins. */
  readonly next: Node | Omit<Equation, 'kind' | 'body'>;
  readonly sign: Equation['sign'];
  readonly span: Span;
}

/** Sets of guarded equations, one bit each: those that the path so far has led to, and those after the next step. */
const NOW: Variable = { name: 'subset', type: NAT, slot: -1 };
const NEXT: Variable = { name: 'next subset', type: NAT, slot: -2 };

export function inevitably(
  { tests, equations }: Guarded,
  decide: Tests,
  { dual, next, sign, span }: Inevitability,
): Node {
  const valueOf = (environment: Environment, { slot }: Variable): bigint => environment[slot] as bigint;
  const data = (variables: readonly Variable[], compute: (...sets: bigint[]) => bigint | boolean): Data =>
    derived(
      'int',
      span,
      'subset',
      variables.map((variable) => reference(variable, span)),
      (environment) => compute(...variables.map((variable) => valueOf(environment, variable))),
    );
  const when = (variable: Variable, holds: (set: bigint) => boolean, then: Node, otherwise: Node): Node => ({
    kind: 'test',
    condition: data([variable], holds),
    then,
    otherwise,
  });
  const withNext = (value: Data, body: Node): Node => ({
    kind: 'let',
    definitions: [{ variable: NEXT, value }],
    body,
  });
  const after = (set: bigint, passes: (test: number) => boolean): bigint =>
    slotSet(
      slotsIn(set).flatMap((i) =>
        equations[i].steps.flatMap(([own, target]) => (passes(own) ? [target] : [])),
      ),
    );
  const accepting = slotSet([...equations.keys()].filter((i) => equations[i].accepts));
  const temporal = tests.map(isTemporal);

  /** One step on every path. The temporal tests that can matter are decided first, one after the other. */
  function onward(self: Equation): Node {
    const moved = when(
      NEXT,
      (set) => set > 0n,
      move(!dual, span, call(self, [data([NEXT], (set) => set)])),
      truth(dual),
    );
    const { action, ...step } = test(!dual, span, () => true, moved);
    const match: typeof action.match = (label, environment) => {
      if (!action.match(label, environment)) return undefined;
      const passed = after(
        valueOf(environment, NOW),
        (own) => !temporal[own] && decide.holds(tests[own], label.text),
      );
      return { ...environment, [NEXT.slot]: valueOf(environment, NEXT) | passed };
    };
    const plain: Node = { ...step, action: { ...action, reads: [NOW, NEXT], binds: [NEXT], match } };
    const decided = tests.reduce((rest: Node, formula, own): Node => {
      if (!temporal[own]) return rest;
      const targets = (set: bigint): bigint => after(set, (other) => other === own);
      const branch = (holds: boolean, body: Node): Node =>
        junction(dual, decide.state(formula, holds === dual, !dual), body);
      const passed = withNext(
        data([NOW, NEXT], (now, so) => so | targets(now)),
        rest,
      );
      return when(
        NOW,
        (set) => targets(set) > 0n,
        junction(!dual, branch(true, passed), branch(false, rest)),
        rest,
      );
    }, plain);
    return withNext(
      data([], () => 0n),
      decided,
    );
  }

  const main = recursive({ name: 'X', parameters: [NOW], span, sign }, (self) => {
    const step = onward(self);
    const accepts = (set: bigint): boolean => (set & accepting) > 0n;
    if (!('kind' in next)) {
      const again = recursive({ ...next, parameters: [NOW] }, () => step);
      return when(NOW, accepts, call(again, [data([NOW], (set) => set | 1n)]), step);
    }
    const goesOn = (set: bigint): boolean => after(set, () => true) > 0n;
    return when(NOW, accepts, when(NOW, goesOn, junction(dual, step, next), next), step);
  });
  return call(main, [data([], () => 1n)]);
}

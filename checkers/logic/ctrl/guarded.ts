// A regular formula in guarded form: X = EF{p} X' or EF{q} X'' or … or Y, which is an automaton without empty steps.
import type { Limits } from '../../../solvers/limits.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { printCtrl, testsIn, type Ctrl, type Interval } from '../../../spec/logic/ctrl/formula.js';
import type { Action } from '../../../spec/logic/formula.js';
import { childrenOf, TRUE_NODE, type Equation, type Node } from '../equations.js';
import { junction, MAX_NODES, unfold } from '../unfold.js';

export interface GuardedEquation {
  /** Whether it has the operand Y: the sequence may end here. */
  readonly accepts: boolean;
  readonly steps: readonly (readonly [test: number, target: number])[];
}

export interface Guarded {
  readonly tests: readonly Ctrl[];
  /** The first is the main one. */
  readonly equations: readonly GuardedEquation[];
}

/** `[regular] next` or `<regular> next`, where `step` gives the same for one test. */
export function unfoldInterval(
  regular: Interval,
  box: boolean,
  next: Node,
  sign: Equation['sign'],
  step: (test: Ctrl, after: Node) => Node,
): Node {
  let nodes = 0;
  const before = (part: Interval, after: Node): Node => {
    if (++nodes > MAX_NODES)
      throw new LimitError(`a regular formula unfolds to more than ${MAX_NODES} operators`);
    if (part.kind === 'test') return step(part.formula, after);
    if (part.kind !== 'repeat') return unfold(part, box, after, sign, before);
    let rest = after;
    for (let left = part.most; left > 0; left--)
      rest = left > part.least ? junction(box, after, before(part.body, rest)) : before(part.body, rest);
    return rest;
  };
  return before(regular, next);
}

export function guardedForm(regular: Interval, limits: Limits): Guarded {
  const written = testsIn(regular);
  const byText = new Map(written.map((test) => [printCtrl(test), test]));
  const numbers = new Map([...byText.keys()].map((text, number) => [text, number]));
  const numberOf = new Map(written.map((test) => [test, numbers.get(printCtrl(test))!]));
  const testAt = new Map<Node, number>();
  const root = unfoldInterval(regular, false, TRUE_NODE, 'mu', (test, next) => {
    const node: Node = { kind: 'step', all: false, action: {} as Action, next };
    testAt.set(node, numberOf.get(test)!);
    return node;
  });

  const variables = new Map<Node, number>([[root, 0]]);
  const equations: GuardedEquation[] = [];
  for (const [start] of variables) {
    const unguarded = new Set([start]);
    for (const node of unguarded)
      if (node.kind !== 'step') for (const child of childrenOf(node)) unguarded.add(child);
    limits.work(unguarded.size);
    const steps = [...unguarded]
      .filter((node) => node.kind === 'step')
      .sort((a, b) => testAt.get(a)! - testAt.get(b)!);
    for (const { next } of steps) if (!variables.has(next)) variables.set(next, variables.size);
    equations.push({
      accepts: unguarded.has(TRUE_NODE),
      steps: steps.map((step) => [testAt.get(step)!, variables.get(step.next)!]),
    });
  }
  return { tests: [...byText.values()], equations: withoutDuplicates(equations, limits).equations };
}

/** Merges equations with the same right side until there are none. `kept` holds the old numbers of those that stay. */
export function withoutDuplicates(
  given: readonly GuardedEquation[],
  limits: Limits,
): { equations: GuardedEquation[]; kept: number[] } {
  let [equations, kept] = [[...given], [...given.keys()]];
  for (let renamed = [...kept]; ;) {
    const sides = new Map<string, number>();
    const merged: GuardedEquation[] = [];
    const firsts: number[] = [];
    const numbers = renamed;
    renamed = equations.map(({ accepts, steps }, i) => {
      const distinct = new Map(
        steps.map(([test, target]) => [`${test} ${numbers[target]}`, [test, numbers[target]] as const]),
      );
      const sorted = [...distinct.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
      const side = `${accepts} ${sorted.join(' ')}`;
      limits.work(8 + steps.length);
      if (!sides.has(side)) {
        sides.set(side, merged.push({ accepts, steps: sorted }) - 1);
        firsts.push(kept[i]);
      }
      return sides.get(side)!;
    });
    if (merged.length === equations.length) return { equations: merged, kept };
    [equations, kept] = [merged, firsts];
  }
}

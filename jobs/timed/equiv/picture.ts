import type { AutomatonPicture } from '../../../figures/timed/view.js';
import type { Arithmetic } from '../../../solvers/polyhedra/arithmetic.js';
import { describe } from '../../../solvers/polyhedra/describe.js';
import type { Source } from '../../../spec/source.js';
import type { Guard } from '../../../spec/timed/guard.js';
import { INTERNAL } from '../../../spec/timed/lotost/syntax.js';
import type { Entry, SymbolicState, SymbolicSystem } from '../../../spec/timed/symbolic-system.js';
import { guardText } from '../../../spec/timed/write-guard.js';

/** In a larger system, tidying the guards would take longer than the comparison. */
const MAX_TIDIED = 100;

function assignments({ values }: Entry): string {
  const changes = [...values].filter(([name, value]) => name !== String(value));
  return changes.length > 0 ? ` {${changes.map(([name, value]) => `${name} := ${value}`).join(', ')}}` : '';
}

/** An idle state's delay leads to its active state, which has the same name with a prime. */
export function systemPicture(
  system: SymbolicSystem,
  source: Source,
  arithmetic: Arithmetic,
  marked: ReadonlySet<object>,
): AutomatonPicture {
  const textOf = (guard: Guard, { delay, variables }: SymbolicState): string | undefined => {
    const order = [delay, ...variables, ...system.parameters];
    const text = guardText(
      system.states.length > MAX_TIDIED ? guard : describe(arithmetic, arithmetic.of(guard), { order }),
    );
    return text === 'true' ? undefined : text;
  };
  const states = system.states.map(({ name }, index) => ({
    name: index === system.initial.to ? name + assignments(system.initial) : name,
    isInitial: index === system.initial.to,
  }));
  const edges = system.states.flatMap((state, idle) => {
    const wait = textOf(state.wait, state);
    if (state.edges.length === 0 && wait === undefined) return [];
    const active = states.push({ name: `${state.name}'`, isInitial: false }) - 1;
    const isMarked = state.edges.some((edge) => marked.has(edge));
    return [
      { from: idle, to: active, action: `e(${state.delay})`, guard: wait, isMarked },
      ...state.edges.map((edge) => ({
        from: active,
        to: edge.to,
        action: edge.action + assignments(edge),
        guard: textOf(edge.guard, state),
        isInternal: edge.action === INTERNAL,
        isMarked: marked.has(edge),
        span: edge.span,
      })),
    ];
  });
  return { name: source.name, file: source.path, states, edges };
}

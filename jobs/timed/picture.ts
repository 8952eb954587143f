import type { AutomatonPicture } from '../../figures/timed/view.js';
import { TAU, type Ptia, type PtiaEdge } from '../../spec/timed/ptia.js';
import { guardText } from '../../spec/timed/write-guard.js';
import { repeatText } from '../../spec/timed/write-ptia.js';

/** `marked` are the edges on a trace, or at fault. */
export function pictureOf(automaton: Ptia, marked: ReadonlySet<PtiaEdge> = new Set()): AutomatonPicture {
  const accepting = new Set(automaton.accepting);
  return {
    name: automaton.name,
    file: automaton.source?.path,
    states: automaton.states.map((name, state) => ({
      name,
      isInitial: state === automaton.initial,
      isAccepting: accepting.has(state),
    })),
    edges: automaton.edges.map((edge) => {
      const guard = guardText(edge.guard);
      return {
        from: edge.from,
        to: edge.to,
        action: edge.repeat ? `${edge.action}, ${repeatText(edge.repeat)}` : edge.action,
        guard: guard === 'true' ? undefined : guard,
        isInternal: edge.action === TAU,
        isMarked: marked.has(edge),
        span: edge.span,
      };
    }),
  };
}

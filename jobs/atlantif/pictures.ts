// A module's units as automata, with an edge for each path through an action.
import type { AutomatonPicture } from '../../figures/timed/view.js';
import { historyOf, type Moment } from '../../simulators/atlantif/simulator.js';
import type { Action, Communication, Module } from '../../spec/atlantif/module.js';
import type { Source, Span } from '../../spec/source.js';

interface Route {
  /** Its conditions and waits. */
  readonly notes: readonly string[];
  readonly communication?: Communication;
  readonly jump?: { readonly state: number; readonly span: Span };
}

/** Past this many paths, those with the same communication and jump are drawn as one. */
const MAX_ROUTES = 24;

function follow(action: Action, routes: readonly Route[], source: Source): Route[] {
  const [done, open] = [routes.filter(({ jump }) => jump), routes.filter(({ jump }) => !jump)];
  const text = ({ span }: { span: Span }): string => source.excerpt(span, 30);
  const noting = (note: string): Route[] =>
    open.map((route) => ({ ...route, notes: [...route.notes, note] }));
  const after = ((): Route[] => {
    switch (action.kind) {
      case 'to':
        return open.map((route) => ({ ...route, jump: action }));
      case 'wait':
        return noting(text(action));
      case 'communicate':
        return open.map((route) => ({ ...route, communication: action }));
      case 'sequence':
        return action.actions.reduce((before, part) => follow(part, before, source), open);
      case 'select':
        return action.branches.flatMap((branch) => follow(branch, open, source));
      case 'if': {
        const condition = text(action.condition);
        const negation = action.condition.kind === 'variable' ? `not ${condition}` : `not (${condition})`;
        return [
          ...follow(action.then, noting(condition), source),
          ...follow(action.otherwise, noting(negation), source),
        ];
      }
      case 'case':
        return action.arms.flatMap(({ pattern, body }) =>
          follow(body, noting(`${text(action.subject)} is ${text(pattern)}`), source),
        );
      case 'while':
        return [
          ...open,
          ...follow(action.body, noting(text(action.condition)), source).filter(({ jump }) => jump),
        ];
      default:
        return open;
    }
  })();
  const keyOf = ({ communication, jump }: Route): string => `${communication?.span.start} ${jump?.state}`;
  const few =
    after.length > MAX_ROUTES
      ? new Map(after.map((route) => [keyOf(route), { ...route, notes: [] }])).values()
      : after;
  return [...done, ...few];
}

/** The communications of a run that failed are marked. */
export function unitPictures({ units, synchronizers, source }: Module, failure?: Moment): AutomatonPicture[] {
  const taken = new Map<Communication | undefined, Set<number>>();
  for (const { parts } of (failure ? historyOf(failure) : []).flatMap(
    ({ last }) => last.chain?.meetings ?? [],
  ))
    for (const { proposal, next } of parts)
      taken.set(proposal.communication, (taken.get(proposal.communication) ?? new Set<number>()).add(next!));
  return units
    .filter(({ states }) => states.length > 0)
    .map(({ name, states }) => ({
      name,
      states: states.map((state, at) => ({ name: state.name, isInitial: at === 0 })),
      edges: states.flatMap(({ action }, from) =>
        follow(action, [{ notes: [] }], source).flatMap(({ notes, communication, jump }) => {
          if (!jump) return [];
          const { gate, tag } = communication
            ? synchronizers[communication.gate]
            : { gate: 'jump', tag: 'silent' };
          const offers = communication?.offers.map(({ span }) => source.excerpt(span, 24)) ?? [];
          const window =
            communication?.window &&
            `${communication.isMust ? 'must ' : ''}in ${source.excerpt(communication.window.span, 40)}`;
          return {
            from,
            to: jump.state,
            action: [gate, ...offers].join(' '),
            guard: [...notes, ...(window ? [window] : [])].join('; ') || undefined,
            isInternal: tag !== 'visible',
            isMarked: taken.get(communication)?.has(jump.state),
            span: (communication ?? jump).span,
          };
        }),
      ),
    }));
}

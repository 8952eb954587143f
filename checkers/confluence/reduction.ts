// A state space in which confluent transitions go first. It is branching bisimilar to the whole, and has the same deadlocks.
import type { Limits } from '../../solvers/limits.js';
import { IntList } from '../../spec/int-list.js';
import { TAU } from '../../spec/lts/lts.js';
import {
  INTERNAL,
  sameState,
  type PackedState,
  type Path,
  type StateSpace,
} from '../../spec/lts/state-space.js';
import { LazyGraph } from '../explore/graph.js';
import type { ConfluenceHints } from './compositional.js';
import { Confluence } from './maximal.js';

/** In `priorities`. */
const NONE = -1;

/** Its states are numbers of the whole space's states. */
export class ConfluentReduction {
  private readonly graph: LazyGraph;
  private readonly confluence: Confluence;
  /** By state: 1 more than the target of its preferred confluent transition, or `NONE`. */
  private readonly priorities = new IntList();
  /** By state: 1 more than the state in which its chain of preferred transitions ends. */
  private readonly ends = new IntList();

  constructor(
    whole: StateSpace,
    limits: Limits,
    private readonly hints?: ConfluenceHints,
  ) {
    const graph = (this.graph = new LazyGraph(whole, limits));
    const possible = (source: number, target: number): boolean => {
      let found = false;
      const wanted = graph.states.get(target);
      hints!.possible.successors(
        graph.states.get(source),
        (_, state) => (found ||= sameState(state, wanted)),
      );
      return found;
    };
    this.confluence = new Confluence(graph, hints && possible);
  }

  /** A state with a confluent transition keeps only that one. With `compress`, a chain of them is skipped whole. */
  space(compress = true): StateSpace {
    const { graph } = this;
    const next = new Uint32Array(1);
    const landing = (state: number): number => (compress ? this.endOf(state) : state);
    return {
      width: 1,
      initial: () => Uint32Array.of(landing(0)),
      terminated: ([state]) => graph.space.terminated?.(graph.states.get(state)) ?? false,
      successors: ([state], visit) => {
        // The end of a chain keeps all its transitions, or a cycle of confluent ones would hide the rest.
        if (this.endOf(state) !== state) return visit(INTERNAL, Uint32Array.of(this.preferred(state)));
        for (let edge = graph.first(state); edge < graph.end(state); edge++) {
          next[0] = landing(graph.edges.target.items[edge]);
          visit(graph.labels.labels[graph.edges.label.items[edge]], next);
        }
      },
    };
  }

  /** A path of the compressed space as one of the whole, with the skipped transitions put back. */
  expand(path: Path): Path {
    const { graph } = this;
    const [labels, states] = [[] as string[], [] as PackedState[]];
    const step = (label: string, state: number): void => {
      labels.push(label);
      states.push(graph.states.get(state));
    };
    const slide = (from: number): number => {
      let state = from;
      while (state !== this.endOf(from)) step(INTERNAL, (state = this.preferred(state)));
      return state;
    };
    let [state, loop] = [slide(0), undefined as number | undefined];
    path.labels.forEach((label, i) => {
      if (i === path.loop) loop = labels.length;
      const matches = (edge: number): boolean =>
        graph.labels.labels[graph.edges.label.items[edge]] === label &&
        this.endOf(graph.edges.target.items[edge]) === path.states[i][0];
      let edge = graph.first(state);
      while (!matches(edge)) edge++;
      step(label, graph.edges.target.items[edge]);
      state = slide(graph.edges.target.items[edge]);
    });
    return { labels, states, loop };
  }

  private endOf(start: number): number {
    const { ends } = this;
    if (ends.get(start) === 0) {
      const chain = new Set<number>();
      let state = start;
      while (ends.get(state) === 0 && !chain.has(state)) {
        chain.add(state);
        if (this.preferred(state) !== NONE) state = this.preferred(state);
      }
      const end = ends.get(state) || state + 1;
      for (const member of chain) ends.set(member, end);
    }
    return ends.items[start] - 1;
  }

  private preferred(state: number): number {
    if (this.priorities.get(state) === 0) this.priorities.set(state, this.choose(state) + 1 || NONE);
    const entry = this.priorities.items[state];
    return entry === NONE ? NONE : entry - 1;
  }

  /** What a component vouches for needs no equations. Otherwise it is the confluent transition with the lowest target. */
  private choose(state: number): number {
    const { graph, hints } = this;
    let vouched = NONE;
    hints?.certain.successors(graph.states.get(state), (_, target) => {
      if (vouched === NONE || vouched === state) vouched = graph.states.add(target);
    });
    graph.limits.reached(graph.states.size, graph.edges.label.length);
    if (vouched !== NONE && vouched !== state) return vouched;
    for (
      let edge = graph.first(state);
      edge < graph.end(state) && graph.edges.label.items[edge] === TAU;
      edge++
    ) {
      const target = graph.edges.target.items[edge];
      if (target !== state && this.confluence.isConfluent(state, target)) return target;
    }
    return NONE;
  }
}

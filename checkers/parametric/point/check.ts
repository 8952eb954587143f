// Decides a question at fixed values, on the automata as they were written: no acceleration, and no polyhedra.
import type { Limits } from '../../../solvers/limits.js';
import { digraphOf, stronglyConnected } from '../../../solvers/scc.js';
import { alphabetOf } from '../../../spec/timed/ptia.js';
import { Rational } from '../../../spec/timed/rational.js';
import { Numbering } from '../numbering.js';
import { leadingTo } from '../graph.js';
import { acceptingIn, completeAt, hasFinalStates, recurringIn, type Question } from '../question.js';
import { cutAt, intersection, sample, type Point } from './intervals.js';
import { movesOf, Walker, type Move, type Stretch } from './stretches.js';

/** An endless run repeats `cycle` for ever. */
export interface Run {
  readonly stem: readonly Move[];
  readonly cycle: readonly Move[];
}

export interface Violation {
  readonly model: Run;
  /** How a never-claim accepts it. */
  readonly claim?: Run;
}

/** A never-claim is in one state. An automaton of valid runs is in all that it can be in. */
type Node = readonly [model: number, claim: readonly number[]];

interface Step {
  readonly from: number;
  readonly to: number;
  readonly delay: Rational;
  readonly model: Stretch;
  readonly claim?: Stretch;
}

export function violationAt(question: Question, point: Point, limits: Limits): Violation | undefined {
  const { system, claim, kind } = question;
  const { automaton } = system;
  const visible = new Set(alphabetOf(claim));
  const final = acceptingIn(claim);
  const observer = new Walker(claim, { visible, final, recurring: recurringIn(claim) }, point, limits);
  const watched = claim.states.flatMap((_, state) => observer.from(state).visible);
  const horizon = endsOf(watched).reduce((most, end) => (end.compare(most) > 0 ? end : most), Rational.ZERO);
  const wantsLongest = kind === 'never' && watched.every(({ total }) => !total.high);
  const walking = {
    visible,
    final: completeAt(automaton),
    recurring: recurringIn(automaton),
    horizon,
    wantsLongest,
  };
  const walker = new Walker(automaton, walking, point, limits);
  const hopeful = leadingTo(final, claim.edges);
  const prefixes = question.prefixes || !hasFinalStates(automaton);

  const nodes = new Numbering<Node>(limits);
  const leaving: Step[][] = [];
  nodes.of([automaton.initial, [claim.initial]]);
  for (const [from, [state, watching]] of nodes.items.entries()) {
    if (!claim.isBuchi) {
      const end = walker.from(state).final;
      const accepted = watching.map((own) => observer.from(own).final).find((stretch) => stretch);
      const isBad =
        kind === 'never'
          ? accepted && (end || prefixes)
          : !accepted && (end || (prefixes && watching.length === 0));
      if (isBad) {
        const found = violation(pathTo(leaving, 0, from), []);
        const longer = ({ stem }: Run, last?: Stretch): Run => ({
          stem: [...stem, ...(last ? movesOf(last) : [])],
          cycle: [],
        });
        return { model: longer(found.model, end), claim: accepted && longer(found.claim, accepted) };
      }
    }
    const steps: Step[] = (leaving[from] = []);
    const offers = watching.flatMap((own) => observer.from(own).visible);
    for (const model of walker.from(state).visible) {
      const matching = offers.filter(({ last }) => last!.edge.action === model.last!.edge.action);
      const add = (delay: Rational, states: readonly number[], match?: Stretch): number =>
        steps.push({ from, to: nodes.of([model.state, states]), delay, model, claim: match });
      if (kind === 'never')
        for (const match of matching) {
          const both = intersection(model.total, match.total);
          if (both) add(sample(both), [match.state], match);
        }
      else
        for (const cell of cutAt(endsOf(matching), point.isDiscrete)) {
          const both = intersection(model.total, cell);
          if (!both) continue;
          const states = matching.filter(
            (match) => hopeful.has(match.state) && intersection(match.total, cell),
          );
          add(
            sample(both),
            [...new Set(states.map((match) => match.state))].sort((a, b) => a - b),
          );
        }
    }
  }
  return claim.isBuchi ? lasso(leaving) : undefined;
}

function endsOf(stretches: readonly Stretch[]): Rational[] {
  return stretches.flatMap(({ total: { low, high } }) => (high ? [low, high] : [low]));
}

function violation(stem: readonly Step[], cycle: readonly Step[]): Required<Violation> {
  const run = (side: 'model' | 'claim'): Run => {
    const moves = (step: Step): Move[] => (step[side] ? movesOf(step[side], step.delay) : []);
    return { stem: stem.flatMap(moves), cycle: cycle.flatMap(moves) };
  };
  return { model: run('model'), claim: run('claim') };
}

/** A cycle with a step on which the claim recurs, and one on which the model does. */
function lasso(leaving: readonly (readonly Step[])[]): Violation | undefined {
  const { component } = stronglyConnected(digraphOf(leaving.map((steps) => steps.map(({ to }) => to))));
  const inner = leaving.flat().filter(({ from, to }) => component[from] === component[to]);
  const fair = new Map(
    inner.filter(({ model }) => model.hasPassed).map((step) => [component[step.from], step]),
  );
  const recurring = inner.filter(({ from, claim }) => claim!.hasPassed && fair.has(component[from]));
  const first = recurring.find(({ from, to }) => from === to) ?? recurring.at(0);
  if (!first) return undefined;
  const path = (from: number, goal: number): Step[] => pathTo(leaving, from, goal);
  const second = fair.get(component[first.from])!;
  const cycle = first.model.hasPassed ? [first] : [first, ...path(first.to, second.from), second];
  return violation(path(0, first.from), [...cycle, ...path(cycle.at(-1)!.to, first.from)]);
}

/** A shortest one, which must exist. */
function pathTo(leaving: readonly (readonly Step[])[], start: number, goal: number): Step[] {
  const entries = new Map<number, Step | undefined>([[start, undefined]]);
  for (const node of entries.keys()) {
    if (node === goal) {
      const path: Step[] = [];
      for (let step = entries.get(node); step; step = entries.get(step.from)) path.push(step);
      return path.reverse();
    }
    for (const step of leaving[node] ?? []) if (!entries.has(step.to)) entries.set(step.to, step);
  }
  throw new Error('a node that was reached has no path');
}

// Which automaton to add to a projection that is too coarse.
import { Stepper } from '../../simulators/sync/steps.js';
import type { Limits } from '../../solvers/limits.js';
import { INTERNAL } from '../../spec/lts/state-space.js';
import { FALSE } from '../../spec/sync/formula.js';
import { project, rising, type Program, type Step } from '../../spec/sync/program.js';
import { counterexampleOf, type Run } from './counterexample.js';
import { GraphBuilder } from './fair-graph.js';
import type { Trial } from './guide.js';
import { FAR, Violations } from './violations.js';

/** An automaton that can follow the counterexample counts as this many times farther away. */
const COMPLIANCE = 3;

const partnersOf = (program: Program, component: number): number[] =>
  program[component].moves.flatMap(({ conditions }) => conditions.map(({ partner }) => partner));

/**
 * The partner that is nearest to the `origin` and cannot follow the projection's counterexample. Nearness counts, or
 * the projection could grow one way round a ring while the answer lies on the other side.
 */
export function nextComponent(
  program: Program,
  trial: Trial,
  origin: readonly number[],
  limits: Limits,
): number {
  const { components, formula, violations } = trial;
  const distances = new Map(origin.map((component) => [component, 0]));
  for (const [component, distance] of distances) {
    if (!components.includes(component)) continue;
    for (const partner of partnersOf(program, component))
      if (!distances.has(partner)) distances.set(partner, distance + 1);
  }
  const candidates = [...distances].filter(([component]) => !components.includes(component));
  // The rest cannot touch these, but may leave the whole without a fair path.
  if (candidates.length === 0) return program.findIndex((_, component) => !components.includes(component));
  if (candidates.length === 1) return candidates[0][0];

  const { runs } = counterexampleOf(project(program, components), formula, violations, limits);
  const involved = new Set(
    runs
      .flatMap(({ steps }) => steps.flat())
      .flatMap(({ component, rule }) =>
        program[components[component]].moves.flatMap((move) =>
          move.rule === rule ? move.conditions.map(({ partner }) => partner) : [],
        ),
      ),
  );
  let [best, least] = [-1, Infinity];
  for (const [candidate, distance] of candidates) {
    if (distance >= least) break;
    const follows = runs.every((run) => canFollow(program, components, run, candidate, limits));
    const score = follows ? COMPLIANCE * distance + (involved.has(candidate) ? 0.5 : 1) : distance;
    if (score < least) [best, least] = [candidate, score];
  }
  return best;
}

/** Whether a run of the projection onto `components` is that of a fair path once `extra` joins them. */
function canFollow(
  program: Program,
  components: readonly number[],
  run: Run,
  extra: number,
  limits: Limits,
): boolean {
  const { start, steps, loop } = run;
  if (loop === undefined) return true;
  const kept = rising([...components, extra]);
  const place = kept.indexOf(extra);
  const stepper = new Stepper(project(program, kept), limits);
  const states = [Array.from(start).toSpliced(place, 0, 0)];
  const widened = (component: number): number => component + Number(component >= place);
  for (const step of steps) {
    const next = [...states.at(-1)!];
    for (const { component, to } of step) next[widened(component)] = to;
    states.push(next);
  }
  const matches = (step: Step, wanted: Step): boolean => {
    const own = step.filter(({ component }) => component !== place);
    return (
      own.length === wanted.length &&
      own.every(({ component, to }, i) => component === widened(wanted[i].component) && to === wanted[i].to)
    );
  };

  // A state is a place in the run and a state of the extra automaton, after a first one that leads to each start.
  const builder = new GraphBuilder(2);
  builder.table.add(Uint32Array.of(steps.length, 0));
  for (const initial of program[extra].initial) builder.connect(0, INTERNAL, Uint32Array.of(0, initial));
  for (let state = 1; state < builder.table.size; state++) {
    const [at, own] = builder.table.get(state);
    const locals = states[at].with(place, own);
    stepper.stepsOf(place, locals, (step) => {
      if (step.length === 1) builder.connect(state, step[0].team, Uint32Array.of(at, step[0].to));
    });
    stepper.stepsOf(widened(steps[at][0].component), locals, (step) => {
      const to = step.find(({ component }) => component === place)?.to ?? own;
      if (matches(step, steps[at]))
        builder.connect(state, step[0].team, Uint32Array.of(at + 1 < steps.length ? at + 1 : loop, to));
    });
  }
  return new Violations(builder.graph(kept.length), limits).avoiding(FALSE).distance[0] !== FAR;
}

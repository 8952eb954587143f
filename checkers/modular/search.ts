// Looks for a counterexample in a program that is too large to explore. Walks gather real states and steps into a
// small graph. A formula of ACTL that fails in a part of the whole fails in the whole, so luck decides only whether
// one is found.
import { after } from '../../simulators/sync/steps.js';
import type { Limits } from '../../solvers/limits.js';
import { Random } from '../../spec/random.js';
import { FALSE, isTemporal, type Formula, type Until } from '../../spec/sync/formula.js';
import type { Program, Step } from '../../spec/sync/program.js';
import { counterexampleOf, type Counterexample } from './counterexample.js';
import { GraphBuilder } from './fair-graph.js';
import type { Estimate, Guide } from './guide.js';
import { FAR, Violations } from './violations.js';
import { Walker, type Policy } from './walk.js';

export interface Refutation {
  readonly counterexample: Counterexample;
  /** The size of the part of the whole in which it was found. */
  readonly states: number;
  readonly transitions: number;
}

const CHOICES = ['text', 'turn', 'rule', 'lot', 'rule', 'move'] as const;
/** The most rules that are banned in turn, to see whether a counterexample gets shorter. */
const MAX_SHORTENINGS = 24;
/** The most walks for one policy. A nested formula can ask for one from every state of a path. */
const MAX_WALKS = 400;

export interface Effort {
  /** The policies to try, by their numbers. The same numbers give the same result. */
  readonly policies: readonly [first: number, end: number];
  /** Once each kind of choice has had its turn, no policy starts after this many steps in all. */
  readonly steps: number;
}

export interface SearchResult {
  /** Set if a counterexample was found. It looks for a shorter one first. */
  readonly refutation?: () => Refutation;
  /** Whether a walk broke the formula, but could not go on fairly. */
  readonly metDeadEnd: boolean;
}

export function refute(
  program: Program,
  formula: Formula,
  guide: Guide,
  effort: Effort,
  limits: Limits,
): SearchResult {
  const [first, end] = effort.policies;
  const tryWith = (policy: Policy): Attempt => new Attempt(program, formula, guide, policy, limits);
  let [steps, metDeadEnd] = [0, false];
  for (
    let number = first;
    number < end && (steps < effort.steps || number < first + CHOICES.length);
    number++
  ) {
    const policy = policyOf(program, number);
    const attempt = tryWith(policy);
    const found = attempt.run();
    if (found)
      return {
        refutation: () => shortened(found, policy, guide, (other) => tryWith(other).run()),
        metDeadEnd,
      };
    steps += attempt.walker.steps;
    metDeadEnd ||= attempt.metDeadEnd;
  }
  return { metDeadEnd };
}

function policyOf(program: Program, number: number): Policy {
  const random = new Random(number);
  const round = Math.floor(number / CHOICES.length);
  const rules = new Set(program.flatMap(({ moves }) => moves.map(({ rule }) => rule)));
  const size = program.reduce((sum, { states }) => sum + Math.min(states.length, 20), 0);
  const patience = (100 + 4 * size) * (1 + (round >> 2));
  return {
    seed: number,
    choice: CHOICES[number % CHOICES.length],
    banned: new Set(
      round > 1 && random.chance(0.4) ? [...rules].filter(() => random.chance(1.5 / rules.size)) : [],
    ),
    settles: (number + round) % 2 === 1,
    delay: round > 1 && random.chance(0.3) ? random.below(patience) : 0,
    patience,
  };
}

const stepsOf = ({ counterexample }: Refutation): Step[] => counterexample.runs.flatMap(({ steps }) => steps);

/** How much of a counterexample is to be read. */
const lengthOf = ({ counterexample }: Refutation): number =>
  counterexample.runs.reduce(
    (sum, { steps, turn, waits }) => sum + (waits ? steps.length : turn + steps.length / 100),
    0,
  );

/** Most of a first counterexample is what the other automata happened to do. */
function shortened(
  found: Refutation,
  first: Policy,
  guide: Guide,
  attempt: (policy: Policy) => Refutation | undefined,
): Refutation {
  let [best, policy] = [found, first];
  const keepIfShorter = (change: Partial<Policy>): void => {
    const other = attempt({ ...policy, ...change });
    if (other && lengthOf(other) < lengthOf(best)) [best, policy] = [other, { ...policy, ...change }];
  };
  if (policy.delay > 0) keepIfShorter({ delay: 0 });
  if (policy.choice !== 'text') keepIfShorter({ choice: 'text' });
  const others = stepsOf(best)
    .flat()
    .filter(({ component }) => !guide.components.includes(component));
  for (const rule of [...new Set(others.map((move) => move.rule))].slice(0, MAX_SHORTENINGS))
    keepIfShorter({ banned: new Set([...policy.banned, rule]) });
  return best;
}

class Attempt {
  readonly walker: Walker;
  metDeadEnd = false;
  private readonly part: GraphBuilder;
  private known?: Violations;
  private walks = 0;

  constructor(
    private readonly program: Program,
    private readonly formula: Formula,
    private readonly guide: Guide,
    policy: Policy,
    private readonly limits: Limits,
  ) {
    this.walker = new Walker(program, guide.components, policy, limits);
    this.part = new GraphBuilder(program.length);
    const random = new Random(policy.seed);
    const start = Uint32Array.from(program, ({ initial }) =>
      policy.seed === 0 ? initial[0] : random.pick(initial),
    );
    if (guide.starts.length > 0) {
      const own = random.pick(guide.starts);
      guide.components.forEach((component, place) => (start[component] = own[place]));
    }
    this.part.table.add(start);
  }

  run(): Refutation | undefined {
    const { formula } = this;
    if (!this.breaks(formula, 0)) return undefined;
    const violations = this.violations();
    if (violations.start(formula) === undefined) return undefined;
    const { states, target } = violations.graph;
    const counterexample = counterexampleOf(this.program, formula, violations, this.limits);
    return { counterexample, states, transitions: target.length };
  }

  private violations(): Violations {
    return (this.known ??= new Violations(this.part.graph(this.program.length), this.limits));
  }

  /** Adds the paths on which a formula fails from a state, if it finds them. */
  private breaks(formula: Formula, state: number): boolean {
    if (!this.guide.mayFail(formula, this.part.table.get(state))) return false;
    if (formula.kind === 'until')
      return this.breaksSoon(formula, state) || (!formula.weak && this.avoids(formula.right, state));
    if (!('operands' in formula) || !isTemporal(formula)) return true;
    return formula.operands[formula.kind === 'and' ? 'some' : 'every']((operand) =>
      this.breaks(operand, state),
    );
  }

  private breaksSoon(until: Until, state: number): boolean {
    const path = this.walk(state, 'reach', this.guide.toBreak(until));
    if (!path) return false;
    const end = path.at(-1)!;
    if (!this.breaks(until.left, end) || !this.breaksAll(until.right, path)) return false;
    const goesOn = this.violations().avoiding(FALSE).distance[end] !== FAR || this.avoids(FALSE, end);
    this.metDeadEnd ||= !goesOn && until === this.formula;
    return goesOn;
  }

  private avoids(formula: Formula, state: number): boolean {
    const estimate = this.guide.toAvoid(formula);
    const stem = this.walk(state, 'reach', estimate);
    const cycle = stem && this.walk(stem.at(-1)!, 'loop', estimate);
    return cycle !== undefined && this.breaksAll(formula, [...stem!, ...cycle]);
  }

  /** The guide has kept to states in which the formula may fail, which settles it unless it is temporal. */
  private breaksAll(formula: Formula, states: readonly number[]): boolean {
    if (!isTemporal(formula)) return true;
    // A path from a later state serves the earlier ones too.
    return states
      .toReversed()
      .every((state) => this.violations().of(formula)[state] || this.breaks(formula, state));
  }

  /** The states of a walk, from the given one on. */
  private walk(start: number, kind: 'reach' | 'loop', estimate: Estimate): number[] | undefined {
    const { part } = this;
    const steps = ++this.walks > MAX_WALKS ? undefined : this.walker[kind](part.table.get(start), estimate);
    if (!steps) return undefined;
    const states = [start];
    for (const step of steps) {
      const state = states.at(-1)!;
      states.push(part.connect(state, step[0].team, after(part.table.get(state), step)));
      this.limits.work(this.program.length >> 4);
    }
    if (steps.length > 0) this.known = undefined;
    return states;
  }
}

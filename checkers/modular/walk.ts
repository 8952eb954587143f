// Walks through the whole program that store no more than their own steps.
import { Stepper } from '../../simulators/sync/steps.js';
import type { Limits } from '../../solvers/limits.js';
import { mixSeed, Random } from '../../spec/random.js';
import type { Locals, Move, Program, Step } from '../../spec/sync/program.js';
import type { Estimate } from './guide.js';
import { FAR } from './violations.js';

/** How a walk chooses. Different policies find different faults, so a search tries many. */
export interface Policy {
  readonly seed: number;
  /** Among an automaton's moves: by the text's order, by a chance order of rules or of single moves, in turn, or by lot. */
  readonly choice: 'text' | 'rule' | 'move' | 'turn' | 'lot';
  /** The rules that only the guide's automata may use. */
  readonly banned: ReadonlySet<number>;
  /** Whether an automaton that has left its initial state goes first. That keeps few things under way at once. */
  readonly settles: boolean;
  /** How many steps it takes before it heads for a goal. */
  readonly delay: number;
  /** How many steps it goes on without progress. */
  readonly patience: number;
}

/** Of the steps of one automaton in one state, only so many are compared. */
const MAX_CHOICES = 64;
/** A walk gives up after this many times its patience, whatever its progress. */
const ROUNDS = 8;

export class Walker {
  /** How many steps it has taken. */
  steps = 0;
  private readonly stepper: Stepper;
  private readonly random: Random;
  private readonly guided: ReadonlySet<number>;
  private readonly lastTaken = new Map<Move, number>();
  private locals = new Uint32Array();
  /** The automata, with the one that has waited longest first. */
  private queue: number[] = [];

  constructor(
    private readonly program: Program,
    components: readonly number[],
    private readonly policy: Policy,
    private readonly limits: Limits,
  ) {
    this.random = new Random(policy.seed);
    this.guided = new Set(components);
    this.stepper = new Stepper(program, limits, (moves) =>
      moves
        .filter(({ component, rule }) => this.guided.has(component) || !policy.banned.has(rule))
        .sort((a, b) => this.rank(a) - this.rank(b)),
    );
  }

  /** Steps to a state whose estimate is 0. */
  reach(start: Locals, estimate: Estimate): Step[] | undefined {
    const { delay, patience } = this.policy;
    const path: Step[] = [];
    this.begin(start);
    let [best, since] = [Infinity, 0];
    for (let now = estimate(start); now !== FAR && since++ < 3 * patience; now = estimate(this.locals)) {
      if (now === 0 && path.length >= delay) return delay > 0 ? path : this.causes(path);
      if (now < best && path.length >= delay) [best, since] = [now, 0];
      // The projection's shortest way may not exist in the whole, so for a while the walk roams.
      const roams = path.length < delay || Math.floor(since / patience) === 1;
      const cost = (step: Step, most: number): number => {
        const next = changes(step) ? this.estimateAfter(step, estimate) : FAR;
        return next === FAR || next > most ? Infinity : 0;
      };
      const step =
        (roams
          ? undefined
          : (this.choose(this.guided, (own) => cost(own, now - 1)) ??
            this.choose(this.queue, (own) => cost(own, now)))) ??
        this.choose(this.queue, (own) => cost(own, Infinity));
      if (!step) return now === 0 ? path : undefined;
      path.push(this.take(step));
    }
    return undefined;
  }

  /** Steps that end in a cycle in which every automaton moves, and on which the estimate is never `FAR`. */
  loop(start: Locals, estimate: Estimate): Step[] | undefined {
    const { program, policy } = this;
    const path: Step[] = [];
    this.begin(start);
    // States are known by a hash. A collision only wastes the walk, as its steps are checked afterwards.
    let hash = 0;
    const firstSeen = new Map([[hash, 0]]);
    const lastMoved = new Int32Array(program.length).fill(-1);
    const cost = (step: Step): number => {
      const next = this.estimateAfter(step, estimate);
      return next === FAR ? Infinity : Math.sign(next);
    };
    const isAway = (component: number): boolean =>
      !program[component].initial.includes(this.locals[component]);
    let streak = 0;
    while (
      path.length < ROUNDS * policy.patience &&
      path.length - lastMoved[this.queue[0]] < policy.patience
    ) {
      const settling = policy.settles && streak < 4 * program.length + 16;
      const urgent = settling
        ? this.choose(this.queue.filter(isAway), (step) => (changes(step) ? cost(step) : Infinity))
        : undefined;
      streak = urgent ? streak + 1 : 0;
      const step = urgent ?? this.choose(this.queue, cost, path.length > policy.patience);
      if (!step) return undefined;
      for (const { component, from, to } of step) {
        hash += keyOf(component, to) - keyOf(component, from);
        lastMoved[component] = path.length;
      }
      path.push(this.take(step));
      const seen = firstSeen.get(hash);
      if (seen === undefined) firstSeen.set(hash, path.length);
      else if (lastMoved[this.queue[0]] >= seen) return path;
    }
    return undefined;
  }

  private begin(start: Locals): void {
    this.locals = Uint32Array.from(start);
    this.queue = [...this.program.keys()];
  }

  /** The cheapest step of the first of these automata that has one at a finite cost. `isSteady` draws no lots. */
  private choose(
    components: Iterable<number>,
    cost: (step: Step) => number,
    isSteady = false,
  ): Step | undefined {
    let best: Step | undefined;
    let [least, compared] = [Infinity, 0];
    const compare = (step: Step): boolean => {
      const total = cost(step) + this.preference(step, isSteady);
      if (total < least) [best, least] = [step, total];
      return ++compared === MAX_CHOICES;
    };
    for (const component of components) {
      compared = 0;
      this.limits.work();
      this.stepper.stepsOf(component, this.locals, compare);
      if (best) break;
    }
    return best;
  }

  /** From 0 up to 1. The least goes first. */
  private preference(step: Step, isSteady: boolean): number {
    const { choice } = this.policy;
    if (choice === 'lot' && !isSteady) return this.random.fraction();
    const inTurn = choice === 'turn' || choice === 'lot';
    let sum = 0;
    for (const move of step)
      sum += inTurn ? (this.lastTaken.get(move) ?? 0) / (this.steps + 1) : this.rank(move);
    return sum / step.length;
  }

  private rank({ component, from, to, rule }: Move): number {
    const { choice, seed } = this.policy;
    // A move that changes nothing is the cheapest way to be fair.
    if (choice === 'text') return from === to ? 0 : 1 - 1 / (rule + 2);
    const own = choice === 'rule' ? 0 : keyOf(component, mixSeed(from) ^ to) % 2 ** 32;
    return mixSeed(mixSeed(mixSeed(seed) ^ rule) ^ own) / 2 ** 32;
  }

  private estimateAfter(step: Step, estimate: Estimate): number {
    const { locals } = this;
    for (const { component, to } of step) locals[component] = to;
    const next = estimate(locals);
    for (const { component, from } of step) locals[component] = from;
    return next;
  }

  private take(step: Step): Step {
    const { queue } = this;
    this.steps++;
    for (const move of step) {
      this.locals[move.component] = move.to;
      this.lastTaken.set(move, this.steps);
      queue.push(...queue.splice(queue.indexOf(move.component), 1));
    }
    return step;
  }

  /** The steps that those of the guide's automata depend on. They are a path too, and look the same to the guide. */
  private causes(path: readonly Step[]): Step[] {
    const needed = new Set(this.guided);
    const isCause = (step: Step): boolean => {
      if (!step.some(({ component }) => needed.has(component))) return false;
      for (const { component } of step) needed.add(component);
      return true;
    };
    return path.toReversed().filter(isCause).reverse();
  }
}

const changes = (step: Step): boolean => step.some(({ from, to }) => from !== to);

/** 38 bits, so that a sum over every automaton is exact. */
function keyOf(component: number, state: number): number {
  const low = mixSeed(mixSeed(component) ^ state);
  return low + (mixSeed(low ^ component) >>> 26) * 2 ** 32;
}

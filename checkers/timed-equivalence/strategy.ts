// Why two systems differ at fixed values: a move of one, and a further move for every answer of the other.
import type { Region } from '../../solvers/polyhedra/arithmetic.js';
import { compare } from '../../spec/timed/guard.js';
import type { Valuation } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import type { Bisimulation, Knowledge } from './bisimulation.js';
import { both, other, SIDES, type Both, type Side } from './pairs.js';

export interface Step {
  /** Since that side's last action. */
  readonly delay: Rational;
  /** Absent if the side only waits. */
  readonly edge?: number;
}

export interface Answer extends Step {
  readonly then: Attack;
}

/** In an untimed comparison an answer's delay is one of many that all lose. */
export interface Attack extends Step {
  readonly side: Side;
  readonly answers: readonly Answer[];
}

interface Position {
  readonly pair: number;
  readonly values: Valuation;
  /** In an untimed comparison, after a wait and its answer. */
  readonly waited?: Both<Rational>;
}

type Reply = Step & { readonly next: Position };
type Plan = Step & { readonly side: Side; readonly replies: readonly Reply[] };

/** `solved` has a value for every parameter, and differs. Every play ends, since each action leads to an earlier stage. */
export function strategyOf(solved: Bisimulation): Attack {
  const attacks = new Map<string, Attack>();
  const pending: { answers: Answer[]; replies: readonly Reply[] }[] = [];
  const attackAt = (position: Position): Attack => {
    const key = `${position.pair} ${[...position.values].join(' ')} ${position.waited?.join(' ')}`;
    if (!attacks.has(key)) {
      const { replies, ...move } = new Planner(solved, position).plan();
      const answers: Answer[] = [];
      attacks.set(key, { ...move, answers });
      pending.push({ answers, replies });
      solved.comparison.limits.reached(attacks.size, 0);
    }
    return attacks.get(key)!;
  };
  const first = attackAt({ pair: 0, values: new Map() });
  for (const { answers, replies } of pending)
    for (const { next, ...step } of replies) answers.push({ ...step, then: attackAt(next) });
  return first;
}

class Planner {
  private readonly known: Knowledge;

  constructor(
    private readonly solved: Bisimulation,
    private readonly position: Position,
  ) {
    const { stages, comparison } = solved;
    const { step } = stages[position.pair].find(({ differs }) =>
      comparison.arithmetic.contains(differs, position.values),
    )!;
    this.known = (pair) =>
      stages[pair].findLast((stage) => stage.step < step)?.differs ?? comparison.arithmetic.none;
  }

  plan(): Plan {
    const plans = SIDES.flatMap((side) => this.actions(side));
    const simplest = plans.sort((a, b) => a.replies.length - b.replies.length).at(0);
    if (simplest?.replies.length === 0 || (simplest && this.solved.comparison.isUntimed)) return simplest;
    return this.wait() ?? simplest!;
  }

  private actions(side: Side): Plan[] {
    const { solved, position } = this;
    const { delays, pairs } = solved.graph;
    const { arithmetic, isUntimed } = solved.comparison;
    const pair = pairs[position.pair];
    const answerer = other(side);
    const waited = position.waited ?? both(() => Rational.ZERO);
    const from = (who: Side, region: Region): Region =>
      arithmetic.and(region, arithmetic.of(compare(delays[who], '>=', waited[who])));
    return [...pair.guards[side].keys()].flatMap((edge) => {
      const winning = from(side, solved.unanswered(pair, side, edge, this.known));
      const delay = this.delayIn(side, isUntimed ? this.at(answerer, waited[answerer], winning) : winning);
      if (!delay) return [];
      const replies = pair.links.flatMap(({ edges, to, values }) => {
        if (edges[side] !== edge) return [];
        const possible = from(answerer, pair.guards[answerer][edges[answerer]]);
        const answer = this.delayIn(answerer, this.at(answerer, delay, possible))
          ? delay
          : isUntimed && this.delayIn(answerer, possible);
        if (!answer) return [];
        const now = new Map([...position.values, [delays[side], delay], [delays[answerer], answer]]);
        const next = {
          pair: to,
          values: new Map([...values].map(([name, value]) => [name, value.valueAt(now)])),
        };
        return { edge: edges[answerer], delay: answer, next };
      });
      return { side, edge, delay, replies };
    });
  }

  private wait(): Plan | undefined {
    const { solved, position } = this;
    const { arithmetic, isUntimed } = solved.comparison;
    const pair = solved.graph.pairs[position.pair];
    const attacks = isUntimed
      ? solved
          .attacks(pair, this.known)
          .flat()
          .map((each) => arithmetic.fix(each, position.values))
      : [];
    for (const side of SIDES) {
      const delay = this.delayIn(side, solved.winningWaits(pair, side, arithmetic.or(...attacks)));
      if (!delay) continue;
      // One answer for each attack that some answer needs.
      const replies: Reply[] = [];
      let left = pair.waits[other(side)];
      for (const attack of attacks.map((each) => this.at(side, delay, each))) {
        const answer = this.delayIn(other(side), arithmetic.and(left, attack));
        const waited = answer && both((who) => (who === side ? delay : answer));
        if (answer) replies.push({ delay: answer, next: { ...position, waited } });
        left = arithmetic.minus(left, attack);
      }
      return { side, delay, replies };
    }
    return undefined;
  }

  private at(side: Side, delay: Rational, region: Region): Region {
    return this.solved.comparison.arithmetic.fix(region, new Map([[this.solved.graph.delays[side], delay]]));
  }

  private delayIn(side: Side, region: Region): Rational | undefined {
    const { arithmetic } = this.solved.comparison;
    const name = this.solved.graph.delays[side];
    return arithmetic.point(arithmetic.fix(region, this.position.values), [name])?.get(name);
  }
}

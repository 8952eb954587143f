// The weakest condition for timed or untimed bisimilarity, after Nakata, Higashino and Taniguchi. Their recursion takes
// a visited pair as true, which is wrong when a loop gives a variable a new value. This iterates their equations to the
// greatest fixed point instead, by growing the set of values for which each pair differs.
import type { Arithmetic, Region } from '../../solvers/polyhedra/arithmetic.js';
import { digraphOf, stronglyConnected } from '../../solvers/scc.js';
import { LimitError } from '../../spec/diagnostics.js';
import { allOf, compare } from '../../spec/timed/guard.js';
import { Linear, type Valuation } from '../../spec/timed/linear.js';
import {
  both,
  other,
  pairGraph,
  SIDES,
  type Both,
  type Comparison,
  type Link,
  type Pair,
  type PairGraph,
  type Side,
} from './pairs.js';

/** A set that is still growing and in many pieces after a few rounds is not worth simplifying as a whole. */
const TIDY_ROUNDS = 3;
const TIDY_PIECES = 8;
/** Once so few points are left undecided, each is solved alone, in fewer dimensions. */
const FEW_POINTS = 4;
const LATER = '#later';

/** Where a pair is known to differ, as of a step of the iteration. */
export interface Stage {
  readonly step: number;
  readonly differs: Region;
}

/** Says where each pair is known to differ. */
export type Knowledge = (pair: number) => Region;

export class Bisimulation {
  readonly graph: PairGraph;
  /** By pair, growing. Each stage follows from those with earlier steps. */
  readonly stages: readonly Stage[][];
  /** Whether `solve` gave up on a loop. */
  isUnsettled = false;
  private readonly arithmetic: Arithmetic;

  constructor(
    readonly comparison: Comparison,
    readonly fixed: Valuation = new Map(),
  ) {
    this.arithmetic = comparison.arithmetic;
    this.graph = pairGraph(comparison, fixed);
    this.stages = this.graph.pairs.map(() => []);
  }

  /** The parameters for which the systems are known to differ so far. */
  get differs(): Region {
    return this.latest(0);
  }

  /** The negation of the weakest condition, exact within `assumed`. A pair with variables is refined at most `maxRounds` times. */
  solve(assumed: Region, maxRounds = Infinity): Region {
    const { effort } = this.comparison;
    try {
      return this.iterate(assumed, maxRounds);
    } finally {
      if (effort) effort.isCharged = false;
      this.isUnsettled ||= effort?.isSpent ?? false;
    }
  }

  private iterate(assumed: Region, maxRounds: number): Region {
    const { arithmetic, stages } = this;
    const { effort } = this.comparison;
    const { pairs } = this.graph;
    const { component, cyclic } = stronglyConnected(
      digraphOf(pairs.map(({ links }) => links.map(({ to }) => to))),
    );
    const order = [...pairs.keys()].sort((a, b) => component[a] - component[b] || b - a);
    const sources = pairs.map(() => new Set<number>());
    for (const [from, { links }] of pairs.entries()) for (const { to } of links) sources[to].add(from);
    const stale = new Set(order);
    const mayNotSettle = pairs.some(
      ({ variables }, index) => variables.length > 0 && cyclic[component[index]],
    );
    if (effort) effort.isCharged = mayNotSettle;
    let [step, tried] = [0, 0];
    for (let round = 1; stale.size > 0 && !arithmetic.includes(this.differs, assumed); round++) {
      const isLoopBusy = [...stale].some((index) => cyclic[component[index]]);
      if (mayNotSettle && isLoopBusy && stages[0].length > tried) {
        tried = stages[0].length;
        const differs = this.pointByPoint(assumed, maxRounds);
        if (differs) return differs;
      }
      for (const index of order) {
        // What leads into a busy loop is brought up to date only now and then, in rounds 1, 2, 4, 8 and so on.
        if (isLoopBusy && !cyclic[component[index]] && (round & (round - 1)) !== 0) continue;
        if (!stale.delete(index)) continue;
        this.comparison.limits.work(64);
        const before = this.latest(index);
        const now = this.difference(pairs[index], (to) => this.latest(to));
        // Parameters that already tell the systems apart need no more work, and may be the ones that would never settle.
        if (arithmetic.includes([...before, ...this.differs], arithmetic.and(now, assumed))) continue;
        this.isUnsettled = pairs[index].variables.length > 0 && stages[index].length >= maxRounds;
        if (this.isUnsettled)
          throw new LimitError(
            `a loop that changes a variable had not settled after ${maxRounds} rounds (see --max-rounds)`,
          );
        const differs =
          round > TIDY_ROUNDS && now.length > TIDY_PIECES
            ? this.joined(before, now)
            : arithmetic.simplify(now);
        stages[index].push({ step: step++, differs });
        for (const source of sources[index]) stale.add(source);
      }
    }
    return this.differs;
  }

  /** The whole answer, if the parameters that `differs` reads have only a few values outside it. */
  private pointByPoint(assumed: Region, maxRounds: number): Region | undefined {
    const { arithmetic, comparison, differs } = this;
    const read = arithmetic.variables(differs);
    const names = read.filter((name) =>
      comparison.systems.some(({ parameters }) => parameters.includes(name)),
    );
    let left = names.length > 0 ? arithmetic.smallComplement(differs, FEW_POINTS) : undefined;
    if (!left) return undefined;
    const points: { values: Valuation; region: Region }[] = [];
    while (!arithmetic.isEmpty(left)) {
      if (points.length === FEW_POINTS) return undefined;
      const point: Valuation = arithmetic.point(left, names)!;
      const values = new Map(names.map((name) => [name, point.get(name)!]));
      const region = arithmetic.of(allOf([...values].map(([name, value]) => compare(name, '=', value))));
      points.push({ values, region });
      left = arithmetic.minus(left, region);
    }
    const found = points.map(({ values, region }) => {
      const alone = new Bisimulation(comparison, new Map([...this.fixed, ...values]));
      return arithmetic.and(region, alone.solve(arithmetic.fix(assumed, values), maxRounds));
    });
    return arithmetic.or(differs, ...found);
  }

  /** The delays of `side` at which it can take an edge that the other side has no good answer to. */
  unanswered(pair: Pair, side: Side, edge: number, known: Knowledge): Region {
    const { arithmetic } = this;
    const answerer = other(side);
    let left = pair.guards[side][edge];
    for (const link of pair.links) {
      if (link.edges[side] !== edge) continue;
      const [possible, losing] = [pair.guards[answerer][link.edges[answerer]], this.after(link, known)];
      // The timed form never negates `losing`, which may be in many pieces.
      left = this.comparison.isUntimed
        ? arithmetic.minus(left, this.eventually(answerer, arithmetic.minus(possible, losing)))
        : arithmetic.or(arithmetic.minus(left, possible), arithmetic.and(left, losing));
    }
    return left;
  }

  /** By side and edge: the delays after which that edge wins, now or (if untimed) later. */
  attacks(pair: Pair, known: Knowledge): Both<Region[]> {
    return both((side) =>
      pair.guards[side].map((_, edge) => this.eventually(side, this.unanswered(pair, side, edge, known))),
    );
  }

  /** The delays of `side` that the other side cannot match, or only to lose to one of `attacks`. */
  winningWaits({ waits }: Pair, side: Side, attacks: Region): Region {
    const { arithmetic } = this;
    const safe = arithmetic.minus(waits[other(side)], attacks);
    const { isUntimed } = this.comparison;
    return arithmetic.minus(
      waits[side],
      isUntimed ? arithmetic.exists([this.graph.delays[other(side)]], safe) : safe,
    );
  }

  private difference(pair: Pair, known: Knowledge): Region {
    const { arithmetic } = this;
    const { delays } = this.graph;
    const attacks = this.attacks(pair, known).flat();
    if (this.comparison.isUntimed) {
      const any = arithmetic.simplify(arithmetic.or(...attacks));
      return arithmetic.or(
        ...SIDES.map((side) => arithmetic.exists([delays[side]], this.winningWaits(pair, side, any))),
      );
    }
    // An attack lies within its own side's wait, so it wins whether or not the other side can wait as long.
    const waits = SIDES.map((side) => this.winningWaits(pair, side, arithmetic.none));
    return arithmetic.exists([delays[0]], arithmetic.or(...waits, ...attacks));
  }

  private joined(before: Region, now: Region): Region {
    const { arithmetic } = this;
    return arithmetic.or(
      before,
      arithmetic.simplify(now.filter((piece) => !arithmetic.includes(before, [piece]))),
    );
  }

  private latest(pair: number): Region {
    return this.stages[pair].at(-1)?.differs ?? this.arithmetic.none;
  }

  private after({ to, values }: Link, known: Knowledge): Region {
    return values.size === 0 ? known(to) : this.arithmetic.substitute(known(to), new Map(values));
  }

  /** In an untimed comparison, what can be done after a longer delay counts too. */
  private eventually(side: Side, region: Region): Region {
    if (!this.comparison.isUntimed) return region;
    const { arithmetic } = this;
    const delay = this.graph.delays[side];
    const later = arithmetic.substitute(region, new Map([[delay, Linear.of(LATER)]]));
    const ordered = arithmetic.and(later, arithmetic.of(compare(delay, '<=', LATER)));
    return arithmetic.simplify(arithmetic.exists([LATER], ordered));
  }
}

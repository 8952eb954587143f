// Weak simulation, solved on demand as a greatest fixed point.
import { BesSolver, TRUE, type EquationKind, type EquationSystem } from '../../solvers/bes.js';
import type { Limits } from '../../solvers/limits.js';
import { PairTable } from '../../solvers/state-table.js';
import type { IntList } from '../../spec/int-list.js';
import { TAU, type Lts } from '../../spec/lts/lts.js';
import { conjunction, FormulaTooLarge, MAX_FORMULA_DEPTH, unlessTooLarge } from './formula-text.js';
import { InternalClosure } from './quotient.js';

const CHALLENGE: EquationKind = { conjunctive: true, greatest: true, linear: false, marked: false };
const ANSWER: EquationKind = { ...CHALLENGE, conjunctive: false };

/** A pair of states is a challenge. A transition of the first (complemented, ~) and a state ask for an answer. */
export class Simulation implements EquationSystem {
  private readonly pairs = new PairTable();
  private readonly solver: BesSolver;
  private readonly closure: InternalClosure;
  private readonly answers = new Map<number, Map<number, number[]>>();

  constructor(
    private readonly lts: Lts,
    private readonly limits: Limits,
  ) {
    for (const constant of [0, 1]) this.pairs.number(constant, -1);
    this.solver = new BesSolver(this, limits);
    this.closure = new InternalClosure(lts);
  }

  /** Whether `t` can answer each visible step of `s`, for ever. */
  holds(s: number, t: number): boolean {
    return this.solver.solve(this.challenge(s, t));
  }

  /** After `holds` has failed: a formula that is true in `s` and false in `t`. */
  formula(s: number, t: number, modality: (label: string) => string): string | undefined {
    const known = new Map<number, string>();
    const explain = (challenge: number, depth: number): string => {
      if (depth > MAX_FORMULA_DEPTH) throw new FormulaTooLarge();
      let answer = this.solver.reason(challenge);
      while (this.kind(answer) === CHALLENGE) answer = this.solver.reason(answer);
      if (!known.has(answer)) {
        const label = this.lts.labels[this.lts.label[~this.pairs.word(answer, 0)]];
        known.set(
          answer,
          `${modality(label)} ${conjunction(this.replies(answer).map((reply) => explain(reply, depth + 1)))}`,
        );
      }
      return known.get(answer)!;
    };
    return unlessTooLarge(() => explain(this.challenge(s, t), 0));
  }

  kind(variable: number): EquationKind {
    return (this.pairs.word(variable, 0) | 0) < 0 ? ANSWER : CHALLENGE;
  }

  expand(variable: number, operands: IntList): void {
    const { pairs } = this;
    const { first, label, target } = this.lts;
    const [s, t] = [pairs.word(variable, 0), pairs.word(variable, 1)];
    if (this.kind(variable) === ANSWER) for (const reply of this.replies(variable)) operands.push(reply);
    else
      for (let edge = first[s]; edge < first[s + 1]; edge++)
        operands.push(label[edge] === TAU ? this.challenge(target[edge], t) : pairs.number(~edge, t));
    this.limits.reached(pairs.size, this.solver.operands);
  }

  private replies(answer: number): number[] {
    const [edge, t] = [~this.pairs.word(answer, 0), this.pairs.word(answer, 1)];
    if (!this.answers.has(t)) this.answers.set(t, this.closure.visibleSteps(this.closure.of([t])));
    return (this.answers.get(t)!.get(this.lts.label[edge]) ?? []).map((reply) =>
      this.challenge(this.lts.target[edge], reply),
    );
  }

  private challenge(s: number, t: number): number {
    return s === t ? TRUE : this.pairs.number(s, t);
  }
}

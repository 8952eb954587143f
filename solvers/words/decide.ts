// Decides whether conditions on words can hold together, by the cheapest means that answers: sample values, algebra,
// clauses with wide products and quotients uninterpreted, all values if they are few, and at last clauses with
// everything spelt out.
import { LimitError } from '../../spec/diagnostics.js';
import { Random } from '../../spec/random.js';
import { Algebra } from './algebra.js';
import { Blaster, TooManyGates } from './blast.js';
import { costOf, exhaust } from './exhaust.js';
import type { Words } from './store.js';
import { ones, partsOf, symbolsOf, Valuation, type Word } from './word.js';

/** A solution, or why there is none. */
export type Answer = Valuation | 'impossible' | 'undecided';

const SAMPLES = 12;
const RECENT_SOLUTIONS = 6;
/** In conflicts of the SAT solver. */
const EFFORT = { quick: 600, fair: 2000, thorough: 20_000 } as const;
export type Effort = keyof typeof EFFORT;

/** In gates, to try all values. */
const TRIALS: Record<Effort, number> = { quick: 3e6, fair: 5e7, thorough: 5e8 };
const GATES_PER_WORK = 300;
/** No question about words has fewer. */
const FEWEST_GATES = 500;

const CHECKPOINT_WORK = 30;

class OutOfEffort extends LimitError {
  constructor() {
    super('the search for an invariant used up its effort; a higher --max-states gives it more');
  }
}

function unlessTooLarge<Result>(blast: () => Result): Result | undefined {
  try {
    return blast();
  } catch (error) {
    if (error instanceof TooManyGates) return undefined;
    throw error;
  }
}

export class Decider {
  readonly algebra: Algebra;
  private spent = 0;
  private budget = Infinity;
  private readonly random = new Random(1);
  private readonly samples: Valuation[];
  private readonly recent: Valuation[] = [];
  private readonly answers = new Map<string, 'possible' | 'impossible' | Effort>();
  private readonly supports = new Map<Word, ReadonlySet<Word>>();

  constructor(
    readonly words: Words,
    readonly poll: () => void = () => undefined,
  ) {
    this.algebra = new Algebra(words);
    this.samples = Array.from(
      { length: SAMPLES },
      (_, i) => new Valuation(({ width }) => this.sampleValue(width, i / SAMPLES)),
    );
  }

  /** In units of roughly a microsecond, but the same on every machine. */
  get work(): number {
    return this.spent + this.words.requests;
  }

  /** From now on `checkpoint` throws `OutOfEffort` once this much more work has been done. */
  allow(work: number): void {
    this.budget = this.work + work;
  }

  readonly checkpoint = (): void => {
    this.poll();
    this.spent += CHECKPOINT_WORK;
    if (this.work > this.budget) throw new OutOfEffort();
  };

  /** True only if it is proved. */
  implies(facts: readonly Word[], claim: Word, effort: Effort = 'thorough'): boolean {
    return !this.allows(facts, this.words.not(claim), effort);
  }

  equal(facts: readonly Word[], a: Word, b: Word, effort?: Effort): boolean {
    if (a === b || a.width !== b.width) return a === b;
    const differ = this.witnesses(facts).some((witness) => witness.of(a) !== witness.of(b));
    if (differ) return false;
    // The words of a memory differ only in when they were written, so what was written is compared once.
    const isAlike = a.op === 'mux' && b.op === 'mux' && a.args[0] === b.args[0] && a.args[2] === b.args[2];
    return (
      (isAlike && this.equal(facts, a.args[1], b.args[1], effort)) ||
      this.implies(facts, this.words.eq(a, b), effort)
    );
  }

  /** False only if it is proved that the condition cannot hold. Facts that have no bearing on it are not looked at. */
  allows(facts: readonly Word[], condition: Word, effort: Effort = 'quick'): boolean {
    if (condition.value !== undefined) return condition.value === 1n;
    if (facts.includes(condition)) return true;
    if (facts.includes(this.words.not(condition))) return false;
    const conditions = [...this.bearingOn(facts, this.support(condition)), condition];
    const key = conditions.map(({ id }) => id).join();
    let known = this.answers.get(key);
    if (
      known === undefined ||
      (known !== 'possible' && known !== 'impossible' && EFFORT[known] < EFFORT[effort])
    ) {
      const answer = this.solve(conditions, effort);
      known = answer === 'undecided' ? effort : answer === 'impossible' ? answer : 'possible';
      this.answers.set(key, known);
    }
    return known !== 'impossible';
  }

  /** The facts that are tied to these symbols, directly or through each other. */
  bearingOn(facts: readonly Word[], symbols: ReadonlySet<Word>): Word[] {
    const tied = new Set<Word>();
    const reached = new Set<Word>();
    for (let before = -1; tied.size > before;) {
      before = tied.size;
      for (const fact of facts) {
        if (tied.has(fact)) continue;
        const support = [...this.support(fact)];
        if (!support.some((symbol) => symbols.has(symbol) || reached.has(symbol))) continue;
        tied.add(fact);
        for (const symbol of support) reached.add(symbol);
      }
    }
    return facts.filter((fact) => tied.has(fact));
  }

  /** The solutions that are at hand. There may be none. */
  witnesses(facts: readonly Word[]): Valuation[] {
    return [...this.samples, ...this.recent].filter((sample) => facts.every((fact) => sample.of(fact)));
  }

  solve(conditions: readonly Word[], effort: Effort): Answer {
    const [witness] = this.witnesses(conditions);
    if (witness) return witness;
    const normals = conditions.map((condition) => this.algebra.normal(condition));
    if (normals.some((normal) => normal.value === 0n || normals.includes(this.words.not(normal))))
      return 'impossible';
    let answer = this.search(conditions, false, EFFORT.quick);
    if (answer === 'undecided' && normals.some((normal, i) => normal !== conditions[i]))
      answer = this.search(normals, false, EFFORT.quick);
    if (answer === 'undecided') answer = this.tryAll(conditions, TRIALS.quick);
    if (answer !== 'undecided' || effort === 'quick') return answer;
    const merged = this.sweep(conditions);
    answer = this.search(merged, false, EFFORT[effort]);
    if (answer === 'undecided') answer = this.tryAll(merged, TRIALS[effort]);
    const isLinear = ![...partsOf(merged)].some(({ op }) => /^(mul|udiv|urem|.*After)$/.test(op));
    return answer !== 'undecided' || isLinear ? answer : this.search(merged, true, EFFORT[effort]);
  }

  support(word: Word): ReadonlySet<Word> {
    let symbols = this.supports.get(word);
    if (!symbols) this.supports.set(word, (symbols = symbolsOf([word])));
    return symbols;
  }

  private search(conditions: readonly Word[], exact: boolean, conflicts: number): Answer {
    this.checkpoint();
    const blaster = new Blaster(exact);
    if (!unlessTooLarge(() => conditions.map((condition) => blaster.require(condition)))) return 'undecided';
    const { solver } = blaster;
    const before = this.spent + 3 * solver.variables;
    const account = (): void => {
      this.spent = before + solver.work / 2;
      this.checkpoint();
    };
    const found = solver.solve(conflicts, account);
    account();
    if (!found) return found === false ? 'impossible' : 'undecided';
    const symbols = [...symbolsOf(conditions)];
    return this.confirmed(conditions, new Map(symbols.map((symbol) => [symbol, blaster.valueOf(symbol)])));
  }

  private tryAll(conditions: readonly Word[], trials: number): Answer {
    const symbols = [...symbolsOf(conditions)];
    const width = symbols.reduce((sum, symbol) => sum + symbol.width, 0);
    if (costOf(width, FEWEST_GATES) > trials) return 'undecided';
    const blaster = new Blaster(true);
    const inputs = symbols.flatMap((symbol) => blaster.bits(symbol));
    const [goal] = unlessTooLarge(() => blaster.bits(this.words.all(conditions))) ?? [];
    const { net } = blaster;
    this.spent += 3 * net.length;
    if (goal === undefined || costOf(width, net.length) > trials) return 'undecided';
    this.spent += costOf(width, net.length) / GATES_PER_WORK;
    this.checkpoint();
    const bits = exhaust(inputs, net, goal);
    const take = ({ width: count }: Word): bigint =>
      bits!.splice(0, count).reduceRight((sum, bit) => 2n * sum + BigInt(bit), 0n);
    return bits
      ? this.confirmed(conditions, new Map(symbols.map((each) => [each, take(each)])))
      : 'impossible';
  }

  /** Values that an uninterpreted operator allowed may be no solution. */
  private confirmed(conditions: readonly Word[], values: ReadonlyMap<Word, bigint | undefined>): Answer {
    const solution = new Valuation((symbol) => values.get(symbol) ?? this.random.bits(symbol.width));
    if (!conditions.every((condition) => solution.of(condition))) return 'undecided';
    if (this.recent.unshift(solution) > RECENT_SOLUTIONS) this.recent.pop();
    return solution;
  }

  /** Merges, from the inside out, the parts of the last condition that the other conditions make equal. */
  private sweep(conditions: readonly Word[]): Word[] {
    const { words } = this;
    const facts = conditions.slice(0, -1);
    const witnesses = this.witnesses(facts);
    const samples = witnesses.length >= 3 ? witnesses : [...witnesses, ...this.samples];
    const alike = new Map<string, Word[]>();
    const merged = new Map<Word, Word>();
    let attempts = 200;
    const isEqual = (a: Word, b: Word): boolean =>
      a === b || (attempts-- > 0 && this.implies(facts, words.eq(a, b), 'quick'));
    for (const part of [...partsOf(conditions.slice(-1))].sort((a, b) => a.id - b.id)) {
      const args = part.args.map((arg) => merged.get(arg)!);
      const word = args.length > 0 ? words.rebuild(part, args) : part;
      const values = samples.map((sample) => sample.of(word));
      const key = `${word.width} ${values.join()}`;
      const isSteady = values.every((value) => value === values[0]);
      const others = alike.get(key) ?? (isSteady ? [words.constant(values[0], word.width)] : []);
      const twin = others.slice(0, 3).find((other) => isEqual(other, word));
      merged.set(part, twin ?? word);
      if (!twin) alike.set(key, [...others, word]);
    }
    return [...facts, merged.get(conditions.at(-1)!)!];
  }

  /** `plainness` is the chance of a value at which guards tend to turn. */
  private sampleValue(width: number, plainness: number): bigint {
    const { random } = this;
    if (!random.chance(plainness)) return random.bits(width);
    return random.pick([0n, 0n, 0n, 1n, 1n, 2n, 3n, ones(width)]) & ones(width);
  }
}

// Compares sets of states that have the same control, and widens one to take in another. Only `covers` has to be
// right: whatever `widen` guesses is put to it.
import type { Decider } from '../../../solvers/words/decide.js';
import { isCommutative, ones, partsOf, symbolsOf, type Word } from '../../../solvers/words/word.js';
import { assuming, type Facts } from './facts.js';

/** The states that the words take for those values of their symbols that meet the facts. */
export interface Pattern {
  readonly words: readonly Word[];
  readonly facts: Facts;
}

/** Words over a wider pattern's own, about which it may be worth keeping facts. */
export interface Hints {
  readonly guards: readonly Word[];
  readonly values: readonly Word[];
  /** Numbers at which a counter may stop. */
  readonly limits: readonly Word[];
  readonly equations: readonly Word[];
}

type Binding = Map<Word, Word>;

/** After this many widenings a pattern only loses relations and facts, so that it comes to rest. */
const INVENTIVE_ROUNDS = 12;
const MAX_UNIFIED = 60;

export class Generaliser {
  constructor(private readonly decider: Decider) {}

  /** Whether each state of `special` is proved to be one of `general`, with symbols bound as `binding` says. */
  covers(general: Pattern, special: Pattern, binding = this.bind(general, special)): boolean {
    const { decider } = this;
    const apply = this.applying(binding);
    const words = general.words.map(apply);
    const witnesses = decider.witnesses(special.facts);
    const differs = (word: Word, i: number): boolean =>
      word !== special.words[i] &&
      witnesses.some((witness) => witness.of(word) !== witness.of(special.words[i]));
    return (
      !words.some(differs) &&
      general.facts.every((fact) => decider.implies(special.facts, apply(fact), 'quick')) &&
      words.every((word, i) => decider.equal(special.facts, word, special.words[i], 'fair'))
    );
  }

  /** A pattern that covers both. `round` counts how often `old` has been widened.  */
  widen(old: Pattern, added: Pattern, round: number, hints: (words: readonly Word[]) => Hints): Pattern {
    const inventive = round < INVENTIVE_ROUNDS;
    const [a, b] = [old, added].map((side) => (inventive ? this.unified(side) : side));
    const widening = new Widening(this.decider, a, b, this.bind(a, b), inventive);
    const wider = widening.result(hints);
    if (
      this.covers(wider, old, widening.sides[0].binding) &&
      this.covers(wider, added, widening.sides[1].binding)
    )
      return wider;
    return { words: old.words.map(({ width }) => this.decider.words.symbol(width)), facts: [] };
  }

  /** The same states, with one word for those that only the facts make equal: the facts may not outlast a widening. */
  private unified({ words, facts }: Pattern): Pattern {
    const { decider } = this;
    const distinct = [...new Set(words)].filter(({ value }) => value === undefined);
    if (facts.length === 0 || distinct.length > MAX_UNIFIED) return { words, facts };
    distinct.sort((a, b) => a.depth - b.depth);
    const example = decider.solve(facts, 'quick');
    if (typeof example === 'string') return { words, facts };
    const simplest = new Map(
      distinct.map((word) => {
        const others = [decider.words.constant(example.of(word), word.width), ...distinct];
        return [word, others.find((other) => decider.equal(facts, other, word, 'quick'))];
      }),
    );
    return { words: words.map((word) => simplest.get(word) ?? word), facts };
  }

  private applying(binding: Binding): (word: Word) => Word {
    return this.decider.words.substitution((part) => binding.get(part));
  }

  /** A guess at what the symbols of `general` stand for in `special`. Any that it leaves out stands for itself. */
  private bind(general: Pattern, special: Pattern): Binding {
    const { words } = this.decider;
    const binding: Binding = new Map();
    const visited = new Set<Word>();
    const resemblance = (a: Word, b: Word, depth = 3): number => {
      if (a.op === 'symbol')
        return binding.has(a) ? (binding.get(a) === b ? 2 : -2) : Number(a.width === b.width) / 2;
      if (a.op !== b.op || a.value !== b.value) return -1;
      if (depth === 0 || a.args.length !== b.args.length) return 1;
      const score = (args: readonly Word[]): number =>
        a.args.reduce((sum, arg, i) => sum + resemblance(arg, args[i], depth - 1), 1);
      return isCommutative(a.op) ? Math.max(score(b.args), score(b.args.toReversed())) : score(b.args);
    };
    const match = (a: Word, b: Word): void => {
      if (a.width !== b.width || a.value !== undefined || binding.has(a) || visited.has(a)) return;
      if (a.op === 'symbol') return void binding.set(a, b);
      if (a.op === 'concat') {
        let low = a.width;
        return a.args.forEach((arg) => match(arg, words.slice(b, (low -= arg.width), arg.width)));
      }
      if (a.op === 'not') return match(a.args[0], words.not(b));
      if (a.op === 'add' && a.args[1].value !== undefined)
        return match(a.args[0], words.binary('sub', b, a.args[1]));
      if (a.op !== b.op || a.param !== b.param || a.args.length !== b.args.length) return;
      visited.add(a);
      const fit = (args: readonly Word[]): number =>
        resemblance(a.args[0], args[0]) + resemblance(a.args[1], args[1]);
      const args =
        isCommutative(a.op) && fit(b.args.toReversed()) > fit(b.args) ? b.args.toReversed() : b.args;
      a.args.forEach((arg, i) => match(arg, args[i]));
    };
    const order = [...general.words.keys()].sort((i, j) => general.words[i].depth - general.words[j].depth);
    for (const i of order) match(general.words[i], special.words[i]);
    return binding;
  }
}

interface Side extends Pattern {
  /** What the symbols of the wider pattern stand for here. */
  readonly binding: Binding;
  /** The other way: the words of the wider pattern that stand for words of this one. */
  readonly names: Map<Word, Word>;
}

/** Keeps each word of the old pattern that fits the added one. The others become relations to these, or new symbols. */
class Widening {
  readonly sides: readonly Side[];
  private readonly chosen: Word[] = [];
  /** The new symbols. */
  private readonly fresh: Word[] = [];
  private readonly pairs = new Map<string, Word>();

  constructor(
    private readonly decider: Decider,
    private readonly old: Pattern,
    private readonly added: Pattern,
    binding: Binding,
    private readonly inventive: boolean,
  ) {
    this.sides = [
      { ...old, binding: new Map(), names: new Map() },
      { ...added, binding, names: new Map() },
    ];
  }

  result(hints: (words: readonly Word[]) => Hints): Pattern {
    const { old, added, chosen } = this;
    const apply = this.decider.words.substitution((part) => this.sides[1].binding.get(part));
    const open: number[] = [];
    old.words.forEach((word, i) => {
      if (this.decider.equal(added.facts, apply(word), added.words[i], 'fair')) this.choose(i, word);
      else open.push(i);
    });
    for (const symbol of symbolsOf(chosen.filter(Boolean))) this.name(symbol, [symbol, apply(symbol)]);
    const size = (i: number): number => Math.max(old.words[i].depth, added.words[i].depth);
    open.sort((i, j) => size(i) - size(j) || old.words[i].width - old.words[j].width);
    // In a large memory, words are related only by being the same.
    const searches = open.length < 200;
    for (const i of open)
      this.choose(
        i,
        this.pairs.get(this.pairKey(i)) ?? (searches ? this.relation(i) : undefined) ?? this.symbolFor(i),
      );
    return { words: chosen, facts: this.facts(this.inventive ? this.conjectures(hints(chosen)) : []) };
  }

  private pairKey(i: number): string {
    return `${this.old.words[i].id} ${this.added.words[i].id}`;
  }

  private choose(i: number, word: Word): void {
    this.chosen[i] = word;
    this.pairs.set(this.pairKey(i), word);
    if (word.value === undefined) this.name(word, [this.old.words[i], this.added.words[i]]);
  }

  private name(word: Word, values: readonly Word[]): void {
    this.sides.forEach(({ names }, side) => {
      if (values[side].value === undefined && !names.has(values[side])) names.set(values[side], word);
    });
  }

  private symbolFor(i: number, low = 0): Word {
    const { words } = this.decider;
    const symbol = words.symbol(this.old.words[i].width - low);
    for (const side of this.sides) side.binding.set(symbol, words.slice(side.words[i], low, symbol.width));
    this.fresh.push(symbol);
    return symbol;
  }

  private valueOn({ binding }: Side, word: Word): Word {
    return this.decider.words.substitution((part) => binding.get(part))(word);
  }

  /** A word of one side in terms of the wider pattern, if all of its symbols have a name there. */
  private translate({ names }: Side, word: Word): Word | undefined {
    const parts = partsOf([word], (part) => !names.has(part));
    if ([...parts].some((part) => part.op === 'symbol' && !names.has(part))) return undefined;
    return this.decider.words.substitution((part) => names.get(part))(word);
  }

  /** A word over the symbols so far that has the value at `i` on both sides. */
  private relation(i: number): Word | undefined {
    const { decider, sides } = this;
    const { words, algebra } = decider;
    const { width } = this.old.words[i];
    const fits = (word: Word): boolean =>
      sides.every((side) =>
        decider.equal(
          side.facts,
          this.valueOn(side, word),
          words.slice(side.words[i], 0, word.width),
          'quick',
        ),
      );
    const distinct = [...new Set(this.chosen)].filter((word) => word && word.value === undefined);
    const others =
      distinct.length > 100 ? distinct.filter((word) => word.width !== width).slice(0, 100) : distinct;
    const same = others.find((word) => word.width === width && fits(word));
    if (same) return same;
    const narrower = others
      .filter((word) => word.width < width && word.width > 1)
      .sort((a, b) => b.width - a.width);
    const extended = narrower
      .flatMap((word) => [false, true].map((signed) => words.resize(word, width, signed)))
      .find(fits);
    if (extended) return extended;
    if (this.inventive) {
      const copied = sides
        .toReversed()
        .flatMap((side) => this.translate(side, side.words[i]) ?? [])
        .find(fits);
      if (copied) return copied;
      // Counters that step together, up or down.
      const stride = algebra.difference(this.added.words[i], this.old.words[i]);
      const base = this.translate(sides[0], this.old.words[i]);
      for (const counter of stride && base ? this.fresh : []) {
        const [before, after] = sides.map(({ binding }) => binding.get(counter)!);
        const start = this.translate(sides[0], before);
        if (!start || counter.width < 2 || !algebra.difference(after, before)) continue;
        const counted = words.resize(words.binary('sub', counter, start), width);
        const undone = words.resize(words.binary('sub', start, counter), width);
        const stepped = [
          words.binary('add', base!, counted),
          words.binary('sub', base!, counted),
          words.binary('add', base!, undone),
          words.binary('sub', base!, undone),
        ].find(fits);
        if (stepped) return stepped;
      }
    }
    const low = narrower.find(fits);
    return low && words.concat([this.symbolFor(i, low.width), low]);
  }

  /** A guard may be decided, and a counter bounded. And two words that have drifted apart may still give the same value, as x and x - y do modulo y. */
  private conjectures({ guards, values, limits, equations }: Hints): Word[] {
    const { decider, chosen, old } = this;
    const { words } = decider;
    const agreements = values.flatMap((value) =>
      [...decider.support(value)].flatMap((symbol) => {
        const origin = old.words[chosen.lastIndexOf(symbol)];
        const twins = chosen.filter(
          (word, i) => old.words[i] === origin && word !== symbol && origin.value === undefined,
        );
        return twins.map((twin) =>
          words.eq(value, words.substitution((part) => (part === symbol ? twin : undefined))(value)),
        );
      }),
    );
    const counters = this.fresh.filter((symbol) => {
      const [before, after] = this.sides.map(({ binding }) => binding.get(symbol)!);
      return symbol.width > 1 && before.value !== undefined && after.value === before.value + 1n;
    });
    const bounds = counters
      .slice(0, 4)
      .flatMap((symbol) =>
        limits
          .filter(({ value, width }) => width >= symbol.width && value! < ones(symbol.width))
          .map((limit) => words.not(words.binary('ult', words.slice(limit, 0, symbol.width), symbol))),
      );
    return [...guards, ...guards.map((guard) => words.not(guard)), ...agreements, ...bounds, ...equations];
  }

  /** The facts of either side that hold on both, and the bounds that a counter has moved away from. */
  private facts(conjectures: readonly Word[]): Facts {
    const { decider, sides } = this;
    const { words } = decider;
    const candidates = [...this.old.facts, ...conjectures];
    for (const side of this.inventive ? sides : sides.slice(0, 1))
      candidates.push(...side.facts.flatMap((fact) => this.translate(side, fact) ?? []));
    for (const symbol of this.inventive && this.fresh.length < 100 ? this.fresh : []) {
      const [before, after] = sides.map(({ binding }) => binding.get(symbol)!);
      candidates.push(words.not(words.is(symbol, 0)));
      const start = this.translate(sides[0], before);
      if (start && symbol.width > 1 && decider.algebra.difference(after, before) !== undefined)
        candidates.push(
          words.not(words.binary('ult', start, symbol)),
          words.not(words.binary('ult', symbol, start)),
        );
    }
    const holding = [...new Set(candidates)].filter((fact) =>
      sides.every((side) => decider.implies(side.facts, this.valueOn(side, fact), 'quick')),
    );
    const facts = holding.reduce((all, fact) => assuming(words, all, fact), [] as Facts);
    return decider.bearingOn(facts, symbolsOf(this.chosen));
  }
}

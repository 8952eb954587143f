// Random MCL, each formula with its text and with its meaning as the paper defines it: sets of states, relations
// between them, and fixed points by iteration. It shares nothing with the checker.
import { sizeOf } from './graphs.js';

export const LABELS = ['a', 'b', 'i', 'i', 'g !0', 'g !1', 'g !2'];
const VALUES = [0, 1, 2];

/** `meaning(edges)` lists whether each state satisfies it. */
export function randomFormula(random, depth = 4) {
  const { text, meaning } = new Generator(random).state(depth, { data: [], fixpoints: [], sign: undefined });
  return { text, meaning: (edges) => meaning({ edges, states: [...Array(sizeOf(edges)).keys()] }, {}) };
}

function fixpoint(start, step) {
  for (let value = start; ;) {
    const next = step(value);
    if (JSON.stringify(next) === JSON.stringify(value)) return value;
    value = next;
  }
}

const not = (set) => set.map((holds) => !holds);
const or = (a, b) => a.map((holds, s) => holds || b[s]);
const all = ({ states }, value) => states.map(() => value);
const star = (m, once, after) => fixpoint(all(m, false), (set) => or(after, once(set)));
const closed = (scope) => ({ ...scope, fixpoints: [], sign: undefined });

class Generator {
  names = 0;

  constructor(random) {
    this.random = random;
  }

  choose(...options) {
    return this.random.pick(options.filter(Boolean))();
  }

  number({ data }) {
    const name = data.length > 0 && this.random.below(4) > 0 && this.random.pick(data);
    const k = this.random.below(3);
    if (!name) return { text: `${k}`, value: () => k };
    return k === 0
      ? { text: `((${name} + 1) mod 3)`, value: (e) => (e[name] + 1) % 3 }
      : { text: name, value: (e) => e[name] };
  }

  action(scope, depth = 2) {
    const [x, y] = [this.number(scope), `v${this.names++}`];
    const plain = (text, test) => () => ({ text, test });
    return this.choose(
      plain('true', () => true),
      plain('true', () => true),
      plain('tau', (label) => label === 'i'),
      plain('a', (label) => label === 'a'),
      plain('"b"', (label) => label === 'b'),
      plain("'g !.*'", (label) => label[0] === 'g'),
      plain(`{g !${x.text}}`, (label, e) => label === `g !${x.value(e)}`),
      plain(
        `(not not {g ?${y}:nat where ${y} < ${x.text}})`,
        (label, e) => label[0] === 'g' && label[3] < x.value(e),
      ),
      depth > 0 &&
        (() => {
          const inner = this.action(scope, depth - 1);
          return { text: `(not ${inner.text})`, test: (label, e) => !inner.test(label, e) };
        }),
      depth > 0 &&
        (() => {
          const [p, q] = [this.action(scope, depth - 1), this.action(scope, depth - 1)];
          const [word, join] = this.random.pick([
            ['or', (a, b) => a || b],
            ['and', (a, b) => a && b],
            ['implies', (a, b) => !a || b],
          ]);
          return {
            text: `(${p.text} ${word} ${q.text})`,
            test: (label, e) => join(p.test(label, e), q.test(label, e)),
          };
        }),
    );
  }

  /** `before(m, e, set)` gives the states from which one of its sequences leads into the set. */
  regular(depth, scope, iterates, weak) {
    const part = (inner = scope) => this.regular(depth - 1, inner, iterates, weak);
    const step = (m, test, set) =>
      m.states.map((s) => m.edges.some(([from, label, to]) => from === s && test(label) && set[to]));
    const silent = (m, set) => star(m, (x) => step(m, (label) => label === 'i', x), set);
    const action = () => {
      const { text, test } = this.action(scope);
      const strong = (m, e, set) => step(m, (label) => test(label, e), set);
      const observed = (m, e, set) =>
        silent(
          m,
          or(
            step(m, (label) => label !== 'i' && test(label, e), silent(m, set)),
            test('i', e) ? set : all(m, false),
          ),
        );
      return { text, before: weak ? observed : strong };
    };
    if (depth <= 0) return action();
    const unary = (wrap, before) => () => {
      const [p, x, y] = [part(), this.number(scope), this.number(scope)];
      return {
        text: wrap(p.text, x.text, y.text),
        before: (m, e, set) => before(m, (s) => p.before(m, e, s), set, x.value(e), y.value(e)),
      };
    };
    const times = (once, set, n) => (n === 0 ? set : once(times(once, set, n - 1)));
    const test = () => this.state(depth - 2, closed(scope));
    return this.choose(
      action,
      () => ({ text: 'nil', before: (m, e, set) => set }),
      ...Array(3).fill(() => {
        const [p, q] = [part(), part()];
        return {
          text: `(${p.text} . ${q.text})`,
          before: (m, e, set) => p.before(m, e, q.before(m, e, set)),
        };
      }),
      () => {
        const [p, q] = [part(), part()];
        return {
          text: `(${p.text} | ${q.text})`,
          before: (m, e, set) => or(p.before(m, e, set), q.before(m, e, set)),
        };
      },
      unary(
        (p) => `(${p}?)`,
        (m, once, set) => or(set, once(set)),
      ),
      unary(
        (p, x) => `(${p}{${x}})`,
        (m, once, set, x) => times(once, set, x),
      ),
      unary(
        (p, x, y) => `(${p}{${x} ... ${y}})`,
        (m, once, set, x, y) =>
          VALUES.filter((n) => n >= x && n <= y).reduce(
            (sum, n) => or(sum, times(once, set, n)),
            all(m, false),
          ),
      ),
      ...Array(3).fill(iterates && unary((p) => `(${p}*)`, star)),
      iterates &&
        unary(
          (p) => `(${p}+)`,
          (m, once, set) => once(star(m, once, set)),
        ),
      iterates &&
        unary(
          (p, x) => `(${p}{${x} ...})`,
          (m, once, set, x) => times(once, star(m, once, set), x),
        ),
      () => {
        const [c, p, q] = [test(), part(), this.random.below(2) ? part() : undefined];
        const before = (m, e, set) => {
          const [yes, no] = [p.before(m, e, set), q ? q.before(m, e, set) : set];
          return c.meaning(m, e).map((holds, s) => (holds ? yes : no)[s]);
        };
        return { text: `if ${c.text} then ${p.text} ${q ? `else ${q.text} ` : ''}end if`, before };
      },
      iterates &&
        (() => {
          const [c, p] = [test(), part()];
          const before = (m, e, set) =>
            fixpoint(all(m, false), (x) => {
              const again = p.before(m, e, x);
              return c.meaning(m, e).map((holds, s) => (holds ? again : set)[s]);
            });
          return { text: `while ${c.text} do ${p.text} end while`, before };
        }),
      () => {
        const [name, x] = [`v${this.names++}`, this.number(scope)];
        const [p, q] = [part(), part({ ...scope, data: [...scope.data, name] })];
        const before = (m, e, set) =>
          x.value(e) === 0 ? p.before(m, e, set) : q.before(m, { ...e, [name]: x.value(e) }, set);
        return { text: `case ${x.text} is 0 -> ${p.text} | ${name}:nat -> ${q.text} end case`, before };
      },
    );
  }

  /** Only fixed points of the innermost sign are in scope, which keeps the formula alternation-free. */
  state(depth, scope) {
    const { random } = this;
    const part = (inner = scope) => this.state(depth - 1, inner);
    const signed = (greatest) =>
      scope.sign === greatest ? scope : { ...scope, fixpoints: [], sign: greatest };
    const withData = (name, inner = scope) => ({ ...inner, data: [...inner.data, name] });
    const call = () => {
      const [name, x] = [random.pick(scope.fixpoints), this.number(scope)];
      return { text: `${name} (${x.text})`, meaning: (m, e) => e[name][x.value(e)] };
    };
    if (depth <= 0 || random.below(12) === 0) {
      if (scope.fixpoints.length > 0 && random.below(4) > 0) return call();
      const [x, y, truth] = [this.number(scope), this.number(scope), random.below(2) === 0];
      if (random.below(3) === 0)
        return { text: `(${x.text} <= ${y.text})`, meaning: (m, e) => all(m, x.value(e) <= y.value(e)) };
      return { text: `${truth}`, meaning: (m) => all(m, truth) };
    }
    const box = random.below(2) === 0;
    const dual = (set) => (box ? not(set) : set);
    const name = `v${this.names++}`;
    const connective = () => {
      const [p, q] = [part(), part()];
      return {
        text: `(${p.text} ${box ? 'and' : 'or'} ${q.text})`,
        meaning: (m, e) => dual(or(dual(p.meaning(m, e)), dual(q.meaning(m, e)))),
      };
    };
    const modality = (iterates, weak) => () => {
      const [r, p] = [
        this.regular(random.below(depth), scope, iterates, weak),
        part(iterates ? signed(box) : scope),
      ];
      const start = (m, set) =>
        weak
          ? star(
              m,
              (x) =>
                m.states.map((s) =>
                  m.edges.some(([from, label, to]) => from === s && label === 'i' && x[to]),
                ),
              set,
            )
          : set;
      const [open, close] = (box ? ['[', ']'] : ['<', '>']).map((bracket) => bracket.repeat(weak ? 2 : 1));
      return {
        text: `${open} ${r.text} ${close} ${p.text}`,
        meaning: (m, e) => dual(start(m, r.before(m, e, dual(p.meaning(m, e))))),
      };
    };
    const recursion = () => {
      const [own, x, inner] = [`X${this.names++}`, this.number(scope), signed(box)];
      const p = part(withData(name, { ...inner, fixpoints: [...inner.fixpoints, own] }));
      const meaning = (m, e) =>
        fixpoint(
          VALUES.map(() => all(m, box)),
          (sets) => VALUES.map((v) => p.meaning(m, { ...e, [own]: sets, [name]: v })),
        )[x.value(e)];
      return { text: `(${box ? 'nu' : 'mu'} ${own} (${name}:nat := ${x.text}) . (${p.text}))`, meaning };
    };
    return this.choose(
      ...[connective, connective, connective, recursion, recursion, recursion],
      ...[
        modality(false),
        modality(false),
        modality(false),
        modality(true),
        modality(true),
        modality(true, true),
      ],
      () => {
        const p = part(closed(scope));
        return { text: `(not ${p.text})`, meaning: (m, e) => not(p.meaning(m, e)) };
      },
      () => {
        const [c, p, q] = [part(closed(scope)), part(), part()];
        const meaning = (m, e) => {
          const [yes, no] = [p.meaning(m, e), q.meaning(m, e)];
          return c.meaning(m, e).map((holds, s) => (holds ? yes : no)[s]);
        };
        return { text: `if ${c.text} then ${p.text} else ${q.text} end if`, meaning };
      },
      () => {
        const [p, q] = [part(closed(scope)), part(box ? closed(scope) : scope)];
        const meaning = (m, e) => {
          const right = q.meaning(m, e);
          return p.meaning(m, e).map((holds, s) => (box ? holds === right[s] : !holds || right[s]));
        };
        return { text: `(${p.text} ${box ? 'equ' : 'implies'} ${q.text})`, meaning };
      },
      ...Array(2).fill(() => {
        const r = this.regular(random.below(depth), scope, true);
        return {
          text: box ? `[${r.text}] -|` : `< ${r.text} > @`,
          meaning: (m, e) => dual(fixpoint(all(m, true), (set) => r.before(m, e, set))),
        };
      }),
      () => {
        const [p, x] = [part(withData(name)), this.number(scope)];
        const meaning = (m, e) =>
          dual(
            VALUES.filter((v) => v >= x.value(e)).reduce(
              (set, v) => or(set, dual(p.meaning(m, { ...e, [name]: v }))),
              all(m, false),
            ),
          );
        return {
          text: `(${box ? 'forall' : 'exists'} ${name}:nat among {${x.text} ... 2} . ${p.text})`,
          meaning,
        };
      },
      () => {
        const p = part(withData(name));
        const meaning = (m, e) => {
          const sets = VALUES.map((v) => dual(p.meaning(m, { ...e, [name]: v })));
          return dual(
            m.states.map((s) =>
              m.edges.some(([from, label, to]) => from === s && label[0] === 'g' && sets[label[3]][to]),
            ),
          );
        };
        return { text: box ? `[{g ?${name}:nat}] ${p.text}` : `<{g ?${name}:nat}> ${p.text}`, meaning };
      },
    );
  }
}

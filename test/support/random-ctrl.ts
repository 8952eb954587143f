// Random CTRL formulas in random spellings, each with its meaning by the definitions. None of the checker is used.
// A structure is { next: [[state]], has: (state, name) => boolean }, and a meaning is a list of Booleans by state.

const NIL = { kind: 'nil' };
const then = (first, rest) => (first === NIL ? rest : { kind: 'then', first, rest });

function nullable(regular) {
  if (regular.kind === 'then') return nullable(regular.first) && nullable(regular.rest);
  if (regular.kind === 'or') return nullable(regular.left) || nullable(regular.right);
  return regular.kind !== 'test';
}

/** Antimirov's partial derivatives: what may be left after one step from a state. */
function derive(regular, state) {
  if (regular.kind === 'test') return regular.holds[state] ? [NIL] : [];
  if (regular.kind === 'or') return [...derive(regular.left, state), ...derive(regular.right, state)];
  if (regular.kind === 'star') return derive(regular.body, state).map((left) => then(left, regular));
  if (regular.kind === 'nil') return [];
  const { first, rest } = regular;
  return [
    ...derive(first, state).map((left) => then(left, rest)),
    ...(nullable(first) ? derive(rest, state) : []),
  ];
}

const after = (set, state) =>
  [...new Map(set.flatMap((regular) => derive(regular, state)).map((left) => [JSON.stringify(left), left]))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, left]) => left);

/** For each prefix of a list of states, whether it matches. */
export function matchingPrefixes(regular, states) {
  let set = [regular];
  return states.map((state) => {
    const matches = set.some(nullable);
    set = after(set, state);
    return matches;
  });
}

/** The function from φ to EF{regular} φ or AF{regular} φ, by iteration over pairs of a state and what is left. */
function eventually({ next }, regular, all) {
  const pairs = [];
  const numbers = new Map();
  const number = (state, set) => {
    const key = `${state}${JSON.stringify(set)}`;
    if (!numbers.has(key)) numbers.set(key, pairs.push({ state, set }) - 1);
    return numbers.get(key);
  };
  const starts = next.map((_, state) => number(state, [regular]));
  for (const pair of pairs) pair.next = next[pair.state].map((to) => number(to, after(pair.set, pair.state)));
  return (goal) => {
    const values = fixedPoint(
      pairs.map(() => false),
      (now) =>
        pairs.map(
          ({ state, set, next: onward }) =>
            (set.some(nullable) && goal[state]) || onward[all ? 'every' : 'some']((pair) => now[pair]),
        ),
    );
    return starts.map((pair) => values[pair]);
  };
}

function fixedPoint(start, step) {
  const next = step(start);
  return next.every((value, i) => value === start[i]) ? start : fixedPoint(next, step);
}

const negated = (values) => values.map((value) => !value);

/** `meaning` gives the regular formula in which each test is the list of its values. */
export function randomRegular(random, names, depth, inner = 0) {
  const part = () => randomRegular(random, names, depth - 1, inner);
  const kind =
    depth <= 0 ? 'test' : random.pick('test then then then or or star plus count maybe nil'.split(' '));
  if (kind === 'nil') return { text: 'nil', meaning: () => NIL };
  if (kind === 'test') {
    const { text, meaning } = randomCtrl(random, names, random.chance(0.2) ? inner : 0);
    return { text, meaning: (model) => ({ kind, holds: meaning(model).map(Number) }) };
  }
  const [a, b] = [part(), part()];
  const star = (body) => ({ kind: 'star', body });
  const maybe = (left) => ({ kind: 'or', left, right: NIL });
  const [text, build] = {
    then: [`${a.text}${random.pick([' . ', '.', '; ', '·'])}${b.text}`, (x, y) => then(x, y)],
    or: [`${a.text} | ${b.text}`, (left, right) => ({ kind, left, right })],
    star: [`${a.text}*`, star],
    plus: [`${a.text}${random.pick(['+', '^+', '{1,}'])}`, (x) => then(x, star(x))],
    count: [`${a.text}${random.pick(['{1 ... 2}', '{1,2}'])}`, (x) => then(x, maybe(x))],
    maybe: [`${a.text}?`, maybe],
  }[kind];
  return { text: `(${text})`, meaning: (model) => build(a.meaning(model), b.meaning(model)) };
}

export function randomCtrl(random, names, depth) {
  const part = () => randomCtrl(random, names, depth - 1);
  const spelt = (...forms) => random.pick(forms);
  if (depth <= 0) {
    const [name, sign] = [random.pick([...names, ...names, 'true']), random.chance(0.7)];
    const meaning = ({ next, has }) => next.map((_, state) => (name === 'true' || has(state, name)) === sign);
    return { text: sign ? name : `(${spelt('not ', '!', '¬', '~')}${name})`, meaning };
  }
  const kind = random.pick('not join join modal modal modal modal loop loop plain until'.split(' '));
  const [a, b] = [part(), part()];
  const [all, every] = [random.chance(0.5), random.chance(0.5)];
  const operator = (all ? 'A' : 'E') + (every ? 'G' : 'F');
  const onEach = (model, holds) => model.next.map((next) => next[all ? 'every' : 'some'](holds));
  const result = (text, meaning) => ({ text: `(${text})`, meaning });
  if (kind === 'not') return result(`not ${a.text}`, (model) => negated(a.meaning(model)));
  if (kind === 'join') {
    const [word, apply] = random.pick([
      [spelt('and', '&&', '&', '∧', '/\\'), (x, y) => x && y],
      [spelt('or', '||', '∨', '\\/'), (x, y) => x || y],
      [spelt('=>', '->', '⇒', 'implies'), (x, y) => !x || y],
      [spelt('<=>', '<->', '⇔', 'iff'), (x, y) => x === y],
      ['xor', (x, y) => x !== y],
    ]);
    return result(`${a.text} ${word} ${b.text}`, (model) => {
      const right = b.meaning(model);
      return a.meaning(model).map((left, state) => apply(left, right[state]));
    });
  }
  // CTL's operators get their textbook fixed points.
  const unfolding = (greatest, step) => (model) => {
    const [x, y] = [a.meaning(model), b.meaning(model)];
    return fixedPoint(
      x.map(() => greatest),
      (now) => onEach(model, (to) => now[to]).map((later, s) => step(x[s], y[s], later)),
    );
  };
  if (kind === 'plain' && random.chance(0.3))
    return result(`${operator[0]}X ${a.text}`, (model) =>
      ((x) => onEach(model, (to) => x[to]))(a.meaning(model)),
    );
  if (kind === 'plain')
    return result(
      `${operator} ${a.text}`,
      unfolding(every, (x, _, later) => (every ? x && later : x || later)),
    );
  if (kind === 'until') {
    const word = spelt('U', 'W', 'R');
    const step = (x, y, later) => (word === 'R' ? y && (x || later) : y || (x && later));
    return result(`${operator[0]}[${a.text} ${word} ${b.text}]`, unfolding(word !== 'U', step));
  }
  const regular = randomRegular(random, names, 1 + random.below(3), depth - 1);
  const subscript = spelt(
    `{${regular.text}}`,
    `_{${regular.text}}`,
    `[${regular.text}]`,
    `_(${regular.text})`,
  );
  const dual = (values) => (every ? negated(values) : values);
  const reaches = (model) => eventually(model, regular.meaning(model), all !== every);
  if (kind === 'modal')
    return result(`${operator}${subscript} ${a.text}`, (model) =>
      dual(reaches(model)(dual(a.meaning(model)))),
    );
  const mark = every ? spelt('⊣', '-|', 'sat', '^⊣') : spelt('∞', '@', 'inf', '^inf', '^\\infty');
  const text =
    /^[a-z]/.test(mark) || random.chance(0.5) ? operator + mark + subscript : operator + subscript + mark;
  return result(text, (model) =>
    dual(
      fixedPoint(
        model.next.map(() => true),
        reaches(model),
      ),
    ),
  );
}

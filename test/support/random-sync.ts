// Random sync-programs, and their meaning straight from the definitions. Nothing here uses Weft's own sync code.
import { Random } from '../../spec/random.js';

const PROPOSITIONS = ['p', 'q'];
const upTo = (n) => Array.from({ length: n }, (_, i) => i);

/** Automata are `{ states: [{ s0: true, p: false, … }], initial, moves: [{ from, to, conditions }] }`. */
export function randomProgram(seed) {
  const random = new Random(seed);
  const automata = upTo(2 + random.below(3)).map(() => {
    const size = 1 + random.below(4);
    const states = upTo(size).map((own) => ({
      ...Object.fromEntries(upTo(size).map((state) => [`s${state}`, state === own])),
      ...Object.fromEntries(PROPOSITIONS.map((name) => [name, random.chance(0.5)])),
    }));
    return { states, initial: size > 1 && random.chance(0.15) ? [0, size - 1] : [0], moves: [] };
  });
  const literalsOf = (state) =>
    Object.entries(state)
      .filter(() => random.chance(0.2))
      .map(([name, value]) => [name, value !== random.chance(0.05)]);
  // Moves are made in sets that fit each other, or few would ever be taken.
  for (const [owner, { states }] of automata.entries()) {
    for (const state of [...states.keys(), ...states.keys()].filter((_, i) =>
      random.chance(i < states.length ? 0.95 : 0.3),
    )) {
      const team = [...automata.keys()].filter((other) => other === owner || random.chance(0.25));
      const ends = team.map((member) => [0, 1].map(() => random.below(automata[member].states.length)));
      ends[team.indexOf(owner)][0] = state;
      team.forEach((member, place) => {
        const conditions = team.flatMap((partner, other) => {
          const [before, after] = ends[other].map((end) => literalsOf(automata[partner].states[end]));
          return partner === member ? [] : [{ partner, before, after }];
        });
        automata[member].moves.push({ from: ends[place][0], to: ends[place][1], conditions });
      });
    }
  }
  const formulas = upTo(4).map(() => {
    const subjects = upTo(1 + random.below(2)).map(() => random.below(automata.length));
    return randomFormula(random, automata, subjects, 1 + random.below(3), true);
  });
  return { automata, formulas };
}

function randomFormula(random, automata, subjects, depth, isTop = false) {
  if (depth === 0 || (!isTop && random.chance(0.15))) {
    const component = random.pick(subjects);
    return ['is', component, random.pick(Object.keys(automata[component].states[0])), random.chance(0.6)];
  }
  const operand = () => randomFormula(random, automata, subjects, depth - 1);
  const operator = random.pick(['AG', 'AG', 'AF', 'AF', 'U', 'W', 'and', 'or', 'implies']);
  if (operator === 'implies') return [operator, randomFormula(random, automata, subjects, 0), operand()];
  return operator[0] === 'A' ? [operator, operand()] : [operator, operand(), operand()];
}

function formulaText([operator, ...args]) {
  if (operator === 'is') return `${args[2] ? '' : 'not '}P${args[0]}.${args[1]}`;
  const [left, right] = args.map(formulaText);
  if (args.length === 1) return `${operator} ${left}`;
  return 'UW'.includes(operator) ? `A[${left} ${operator} ${right}]` : `(${left} ${operator} ${right})`;
}

export function programText({ automata, formulas }) {
  const side = (literals) =>
    literals.map(([name, value]) => (value ? name : `not ${name}`)).join(' and ') || 'true';
  const texts = automata.map(({ states, initial, moves }, i) => {
    const declared = states.map(
      (state, s) => `s${s} {${PROPOSITIONS.map((name) => `${name} if ${state[name]}`)}}`,
    );
    const lines = moves.map(({ from, to, conditions }) => {
      const partners = conditions.map(
        ({ partner, before, after }) => `P${partner}(${side(before)} : ${side(after)})`,
      );
      return `s${from} -> s${to} ${partners.length > 0 ? `with ${partners}` : 'nosync'}`;
    });
    return [
      `automaton P${i}`,
      `states ${declared}`,
      `initial ${initial.map((s) => `s${s}`)}`,
      ...lines,
      'end',
    ].join('\n');
  });
  return [...texts, ...formulas.map((formula, i) => `property f${i}: ${formulaText(formula)}`)].join('\n');
}

const tuples = (lists) =>
  lists.reduce((all, list) => all.flatMap((head) => list.map((item) => [...head, item])), [[]]);

/** The reachable product, by trying every set of moves. With `kept`, that of the projection onto those automata. */
export function naiveProduct(automata, kept = [...automata.keys()]) {
  const satisfies = (owner, state, literals) =>
    literals.every(([name, value]) => automata[owner].states[state][name] === value);
  const only = (list) =>
    automata.map((automaton, i) => (kept.includes(i) ? list(automaton, i) : [undefined]));
  const initial = tuples(only((automaton) => automaton.initial));
  const states = new Map(initial.map((locals) => [String(locals), { locals, edges: [] }]));
  for (const { locals, edges } of states.values()) {
    for (const moves of tuples(
      only((automaton, i) => [undefined, ...automaton.moves.filter(({ from }) => from === locals[i])]),
    )) {
      const team = kept.filter((i) => moves[i]);
      const fits = (i) => {
        const conditions = moves[i].conditions.filter(({ partner }) => kept.includes(partner));
        return (
          String(conditions.map(({ partner }) => partner)) === String(team.filter((j) => j !== i)) &&
          conditions.every(
            ({ partner, before, after }) =>
              satisfies(partner, moves[partner].from, before) && satisfies(partner, moves[partner].to, after),
          )
        );
      };
      if (team.length === 0 || !team.every(fits)) continue;
      const next = locals.map((state, i) => moves[i]?.to ?? state);
      if (!states.has(String(next))) states.set(String(next), { locals: next, edges: [] });
      edges.push({ team, to: states.get(String(next)) });
    }
  }
  return {
    automata,
    kept,
    states: [...states.values()],
    initial: initial.map((locals) => states.get(String(locals))),
  };
}

/** The states that satisfy a formula, by Emerson and Lei's fixed points. */
export function naiveSatisfying(product, [operator, ...args]) {
  const { automata, kept, states } = product;
  const where = (test) => new Set(states.filter(test));
  const fixed = (start, next) => {
    for (let [now, then] = [start, next(start)]; ; [now, then] = [then, next(then)])
      if (now.size === then.size) return now;
  };
  const reaching = (via, goal) =>
    fixed(new Set(), (z) => where((s) => goal(s) || (via(s) && s.edges.some(({ to }) => z.has(to)))));
  const fairlyWithin = (inside) =>
    fixed(where(inside), (z) => {
      const moves = kept.map((i) =>
        reaching(inside, (s) => inside(s) && s.edges.some(({ team, to }) => team.includes(i) && z.has(to))),
      );
      return where((s) => moves.every((set) => set.has(s)));
    });
  if (operator === 'is')
    return where(({ locals }) => automata[args[0]].states[locals[args[0]]][args[1]] === args[2]);
  if (operator === 'false') return new Set();
  const sets = args.map((operand) => naiveSatisfying(product, operand));
  const [f, g] =
    operator === 'AG' ? [sets[0], new Set()] : operator === 'AF' ? [new Set(states), sets[0]] : sets;
  if (operator === 'and') return where((s) => f.has(s) && g.has(s));
  if (operator === 'or') return where((s) => f.has(s) || g.has(s));
  if (operator === 'implies') return where((s) => !f.has(s) || g.has(s));
  const fair = fairlyWithin(() => true);
  const broken = reaching(
    (s) => !g.has(s),
    (s) => !g.has(s) && !f.has(s) && fair.has(s),
  );
  const endless = operator === 'AF' || operator === 'U' ? fairlyWithin((s) => !g.has(s)) : new Set();
  return where((s) => !broken.has(s) && !endless.has(s));
}

export function naiveHolds(product, formula) {
  const satisfying = naiveSatisfying(product, formula);
  return product.initial.every((state) => satisfying.has(state));
}

/** The initial states from which a fair path starts. */
export function naiveFairStarts(product) {
  const barren = naiveSatisfying(product, ['AG', ['false']]);
  return product.initial.filter((state) => !barren.has(state));
}

/** Some runs as a product of their own: paths that part for good as soon as they differ. */
export function naiveRuns(automata, runs) {
  const node = (locals) => ({ locals, edges: [] });
  const root = node(Array.from(runs[0].start));
  const states = [root];
  for (const { steps, loop, turn } of runs) {
    // The steps up to `turn` may be shared, and the loop is a copy of its own, entered after one round.
    let at = root;
    const visited = [];
    [...steps, ...steps.slice(loop)].forEach((step, index, all) => {
      const locals = at.locals.map((state, i) => step.find(({ component }) => component === i)?.to ?? state);
      const team = step.map(({ component }) => component);
      const shared =
        index < turn &&
        at.edges.find((edge) => String([edge.team, edge.to.locals]) === String([team, locals]));
      const to = shared
        ? shared.to
        : index === all.length - 1
          ? visited[steps.length - 1]
          : states[states.push(node(locals)) - 1];
      if (!shared) at.edges.push({ team, to });
      visited.push((at = to));
    });
  }
  return { automata, kept: [...automata.keys()], states, initial: [root] };
}

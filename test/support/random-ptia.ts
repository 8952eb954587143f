// Random automata and claims, and a brute-force judge that ticks every clock of a network.
import { digraphOf, stronglyConnected } from '../../solvers/scc.js';
import { holdsAt } from '../../spec/timed/guard.js';
import { alphabetOf } from '../../spec/timed/ptia.js';
import { Rational } from '../../spec/timed/rational.js';

/** No guard tells delays from this one up apart, while parameters stay at 3 or below. */
const CAP = 7;

function randomGuard(random, isClosed, terms = ['0', '1', '2', '3', 'a', 'a', 'b', 'b', 'a + 1', 'a + b']) {
  const less = () => (isClosed || random.chance(0.7) ? '<=' : '<');
  const term = () => random.pick(terms);
  const interval = () =>
    random.pick([
      () => `${term()} ${less()} t ${less()} ${term()}`,
      () => `t ${less()} ${term()}`,
      () => `${term()} ${less()} t`,
      () => `t = ${term()}`,
    ])();
  return random.chance(0.15) ? `${interval()} or ${interval()}` : interval();
}

export function randomAutomaton(
  random,
  { name = 'M', actions, isClosed = false, timed = 0.85, ending = '' },
) {
  const size = 2 + random.below(3);
  const guard = () => (random.chance(timed) ? ` [${randomGuard(random, isClosed)}]` : '');
  const lines = [`automaton ${name}`, 'parameters a, b', 'counts k', 'initial s0'];
  for (let state = 1; state < size; state++)
    lines.push(`s${state - 1} -> s${state} : ${random.pick(actions)}${guard()}`);
  for (let extra = random.below(3); extra > 0; extra--)
    lines.push(`s${random.below(size)} -> s${random.below(size)} : ${random.pick(actions)}${guard()}`);
  if (ending === 'recurring' || random.chance(0.2))
    lines.push(`s${size - 1} -> s${random.below(size)} : ${actions[0]}${guard()}`);
  for (const state = random.below(size); random.chance(0.3 * timed);)
    lines.push(
      `s${state} -> s${state} : tau${guard()} repeat ${random.pick(['k', 'k', '<= k', '2', '<= 2'])}`,
    );
  if (random.chance(0.3)) lines.push(`assume ${random.pick(['a <= b', 'k <= 2', 'b >= 1 or k = 0'])}`);
  if (ending && random.chance(0.5)) lines.push(`${ending} s${random.below(size)}`);
  return `${lines.join('\n')}\n`;
}

export function randomClaim(random, { isClosed = false, isBuchi = false }) {
  const size = 2 + random.below(2);
  const terms = ['1', '2', '4', '5', '6', 'b', 'a + b'];
  const guard = () => (random.chance(0.7) ? ` [${randomGuard(random, isClosed, terms)}]` : '');
  const actions = random.pick([['x'], ['x', 'y']]);
  const lines = ['automaton Claim', 'initial c0', `${isBuchi ? 'recurring' : 'accepting'} c${size - 1}`];
  for (let state = 1; state < size; state++)
    lines.push(
      `c${state - 1} -> c${state} : ${size > 2 && random.chance(0.2) ? 'tau' : random.pick(actions)}${guard()}`,
    );
  for (let extra = 1 + random.below(4); extra > 0; extra--)
    lines.push(`c${random.below(size)} -> c${random.below(size)} : ${random.pick(actions)}${guard()}`);
  if (isBuchi) lines.push(`c${size - 1} -> c${random.below(size)} : x${guard()}`);
  return `${lines.join('\n')}\n`;
}

/** A configuration lists, for each automaton, its state, its clock and its loops' rounds. */
function semantics(automata, values) {
  const tables = new Map(
    automata.flatMap(({ edges }) =>
      edges.map((edge) => [
        edge,
        Array.from({ length: CAP + 1 }, (_, t) =>
          holdsAt(edge.guard, new Map(values).set('t', Rational.of(t))),
        ),
      ]),
    ),
  );
  const alphabets = automata.map(alphabetOf);
  const offers = (automaton, [state, clock, rounds]) => {
    const own = automaton.edges.filter(({ from }) => from === state);
    const left = (edge) => edge.repeat.rounds.valueAt(values).toNumber() - (rounds[own.indexOf(edge)] ?? 0);
    const mayLeave = own.every((edge) => !edge.repeat?.isExact || left(edge) === 0);
    return own
      .filter((edge) => tables.get(edge)[clock] && (edge.repeat ? left(edge) > 0 : mayLeave))
      .map((edge) => ({
        edge,
        next: [
          edge.to,
          0,
          edge.repeat ? own.map((other, at) => (rounds[at] ?? 0) + Number(other === edge)) : [],
        ],
      }));
  };
  return {
    initial: automata.map(({ initial }) => [initial, 0, []]),
    tick: (now) => now.map(([state, clock, rounds]) => [state, Math.min(CAP, clock + 1), rounds]),
    steps(now) {
      const all = automata.map((automaton, at) => offers(automaton, now[at]));
      const steps = all.flatMap((own, at) =>
        own
          .filter(({ edge }) => edge.action === 'tau')
          .map(({ edge, next }) => ({ action: 'tau', edge, next: now.with(at, next) })),
      );
      for (const action of new Set(alphabets.flat())) {
        let joint = [now];
        all.forEach((own, at) => {
          if (!alphabets[at].includes(action)) return;
          joint = own.flatMap(({ edge, next }) =>
            edge.action === action ? joint.map((each) => each.with(at, next)) : [],
          );
        });
        steps.push(...joint.map((next) => ({ action, next })));
      }
      return steps;
    },
  };
}

function explore(starts, successors) {
  const numbers = new Map();
  const nodes = [];
  const numberOf = (node) => {
    const key = JSON.stringify(node);
    if (!numbers.has(key)) numbers.set(key, nodes.push(node) - 1);
    return numbers.get(key);
  };
  starts.forEach(numberOf);
  const edges = [];
  for (const node of nodes)
    edges.push(successors(node).map(([next, marks]) => ({ to: numberOf(next), marks })));
  return { nodes, edges };
}

/** In whole time. For a network, only the first automaton may list states. */
export function bruteForceFails(automata, claim, kind, prefixes, values) {
  const [model, observer] = [semantics(automata, values), semantics([claim], values)];
  const visible = alphabetOf(claim);
  const [first] = automata;
  if (claim.isBuchi) {
    const modelMark = ({ edge, next }) =>
      !edge?.repeat && (!first.isBuchi || first.accepting.includes(next[0][0]));
    const claimMark = ({ next }) => claim.accepting.includes(next[0][0]);
    const { edges } = explore([[model.initial, observer.initial]], ([own, other]) => [
      [[model.tick(own), observer.tick(other)], []],
      ...observer.steps(other).flatMap((step) =>
        step.action === 'tau'
          ? [
              [
                [own, step.next],
                [false, false, claimMark(step)],
              ],
            ]
          : [],
      ),
      ...model.steps(own).flatMap((step) =>
        visible.includes(step.action)
          ? observer
              .steps(other)
              .filter(({ action }) => action === step.action)
              .map((match) => [
                [step.next, match.next],
                [true, modelMark(step), claimMark(match)],
              ])
          : [
              [
                [step.next, other],
                [false, modelMark(step), false],
              ],
            ],
      ),
    ]);
    const { component } = stronglyConnected(digraphOf(edges.map((own) => own.map(({ to }) => to))));
    const marked = (mark) =>
      edges.flatMap((own, from) =>
        own.some(({ to, marks }) => marks[mark] && component[to] === component[from])
          ? [component[from]]
          : [],
      );
    const [second, third] = [new Set(marked(1)), new Set(marked(2))];
    return marked(0).some((each) => second.has(each) && third.has(each));
  }
  const silent = (now) =>
    observer.steps(now).flatMap(({ action, next }) => (action === 'tau' ? [[next]] : []));
  const closed = (set) => explore(set, silent).nodes.sort();
  const hopeful = new Set(claim.accepting);
  for (let pass = 0; pass < claim.states.length; pass++)
    for (const { from, to } of claim.edges) if (hopeful.has(to)) hopeful.add(from);
  // The verdict on a word is settled when its last action is seen.
  const judged = (set) => [
    closed(set),
    explore(set, (now) => [[observer.tick(now)], ...silent(now)]).nodes.some(([[state]]) =>
      claim.accepting.includes(state),
    ),
    !set.some(([[state]]) => hopeful.has(state)),
  ];
  const { nodes } = explore([[model.initial, ...judged([observer.initial])]], ([own, set, ...verdict]) => [
    [[model.tick(own), closed(set.map(observer.tick)), ...verdict]],
    ...model.steps(own).map(({ action, next }) => {
      if (!visible.includes(action)) return [[next, set, ...verdict]];
      return [
        [
          next,
          ...judged(
            set.flatMap(observer.steps).flatMap((step) => (step.action === action ? [step.next] : [])),
          ),
        ],
      ];
    }),
  ]);
  return nodes.some(([[[state]], , isAccepted, isLost]) => {
    const isComplete =
      first.accepting?.includes(state) ?? first.edges.every(({ from, repeat }) => from !== state || repeat);
    const isJudged = prefixes || !first.accepting;
    return kind === 'never'
      ? isAccepted && (isComplete || isJudged)
      : isComplete
        ? !isAccepted
        : isJudged && isLost;
  });
}

/** Follows the age of the oldest request that has no answer. */
export function bruteForceLate(automata, { from, to, within }, values) {
  const model = semantics(automata, values);
  const limit = within.valueAt(values).toNumber();
  const { nodes } = explore([[model.initial, from.length > 0 ? -1 : 0]], ([own, age]) =>
    age === 'late'
      ? []
      : [
          [[model.tick(own), age < 0 ? age : Math.min(age + 1, Math.floor(limit) + 1)]],
          ...model.steps(own).map(({ action, next }) => {
            if (to.includes(action) && age > limit) return [[next, 'late']];
            const left = to.includes(action) ? -1 : age;
            return [[next, from.includes(action) ? Math.max(0, left) : left]];
          }),
        ],
  );
  return nodes.some(([, age]) => age === 'late');
}

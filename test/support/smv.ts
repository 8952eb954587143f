// The part of NuSMV's language that Weft writes, decided by brute force. Nothing here uses Weft's own sync code.

const TOKEN = /\w+|\.\.|:=|<=|\S/g;
const SECTION = /^(MODULE|VAR|INIT|TRANS|FAIRNESS|CTLSPEC)\b/m;

/** The tree of an expression, with NuSMV's precedences. It throws on a name that is not in `known`. */
function parse(text, known) {
  const tokens = text.match(TOKEN);
  const accept = (...wanted) => wanted.includes(tokens[0]) && tokens.shift();
  const close = (wanted, tree) => {
    if (!accept(wanted)) throw new Error(`expected ${wanted} in ${text}`);
    return tree;
  };
  const chain = (operators, operand) => () => {
    let tree = operand();
    for (let operator; (operator = accept(...operators));) tree = [operator, tree, operand()];
    return tree;
  };
  function primary() {
    const token = tokens.shift();
    if (['!', 'AG', 'AF'].includes(token)) return [token, primary()];
    if (token === '(') return close(')', or());
    if (token === 'next') return ['next', primary()];
    if (token === 'A' || token === 'E')
      return close('[') ?? [`${token}U`, close('U', or()), close(']', or())];
    if (token === '{') {
      const items = [primary()];
      while (accept(',')) items.push(primary());
      return close('}', ['set', ...items]);
    }
    if (!known.has(token) && !/^(\d+|TRUE|FALSE)$/.test(token)) throw new Error(`${token} is not declared`);
    return ['name', token];
  }
  const or = chain(['|'], chain(['&'], chain(['=', '>', '<='], chain(['in'], primary))));
  const tree = or();
  if (tokens.length > 0) throw new Error(`${tokens[0]} is left over in ${text}`);
  return tree;
}

function valueOf([operator, ...args], now, next) {
  const at = (i) => valueOf(args[i], now, next);
  switch (operator) {
    case 'name':
      return now[args[0]] ?? { TRUE: true, FALSE: false }[args[0]] ?? args[0];
    case 'next':
      return valueOf(args[0], next);
    case 'set':
      return args.map((_, i) => at(i));
    case '!':
      return !at(0);
    case '&':
      return at(0) && at(1);
    case '|':
      return at(0) || at(1);
    case 'in':
      return at(1).includes(at(0));
    case '=':
      return at(0) === at(1);
    default:
      return Number(at(0)) > Number(at(1)) === (operator === '>');
  }
}

/** Whether each CTLSPEC holds in every initial state, on fair paths. */
export function readSmv(text) {
  const parts = text.replace(/--.*/g, '').split(SECTION);
  const bodies = (section) => parts.filter((_, i) => i % 2 === 0 && parts[i - 1] === section);
  const domains = Array.from(
    bodies('VAR')[0].matchAll(/(\w+) : (?:0\.\.(\d+)|\{(.*)\});/g),
    ([, name, most, list]) => [
      name,
      list?.split(', ') ?? Array.from({ length: Number(most) + 1 }, (_, i) => String(i)),
    ],
  );
  const known = new Set(domains.flat(2));
  const [init, trans, fairness, specs] = ['INIT', 'TRANS', 'FAIRNESS', 'CTLSPEC'].map((section) =>
    bodies(section).map((body) => parse(body.replace(/^ NAME \w+ :=/, ''), known)),
  );
  const all = domains.reduce(
    (heads, [name, values]) => heads.flatMap((head) => values.map((value) => ({ ...head, [name]: value }))),
    [{}],
  );
  const initial = all.filter((state) => init.every((tree) => valueOf(tree, state)));
  const successors = new Map(initial.map((state) => [state, []]));
  for (const [state, targets] of successors) {
    targets.push(...all.filter((next) => trans.every((tree) => valueOf(tree, state, next))));
    for (const target of targets) if (!successors.has(target)) successors.set(target, []);
  }

  const where = (test) => new Set([...successors.keys()].filter(test));
  const everywhere = where(() => true);
  const not = (set) => where((state) => !set.has(state));
  const and = (one, other) => where((state) => one.has(state) && other.has(state));
  const or = (one, other) => not(and(not(one), not(other)));
  const before = (set) => where((state) => successors.get(state).some((target) => set.has(target)));
  const fixed = (set, step, then = step(set)) => (then.size === set.size ? set : fixed(then, step));
  const until = (via, goal) => fixed(goal, (set) => or(goal, and(via, before(set))));
  const eg = (inside) =>
    fixed(inside, (set) =>
      fairness.map((tree) => before(until(inside, and(set, satisfying(tree))))).reduce(and, inside),
    );
  const eu = (via, goal) => until(via, and(goal, eg(everywhere)));
  const CTL = {
    '!': not,
    '&': and,
    '|': or,
    EU: eu,
    AG: (f) => not(eu(everywhere, not(f))),
    AF: (f) => not(eg(not(f))),
    AU: (f, g) => not(or(eu(not(g), not(or(f, g))), eg(not(g)))),
  };
  function satisfying(tree) {
    return CTL[tree[0]]?.(...tree.slice(1).map(satisfying)) ?? where((state) => valueOf(tree, state));
  }
  return specs.map(satisfying).map((set) => initial.every((state) => set.has(state)));
}

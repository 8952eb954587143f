// Random SIGNAL programs, and an interpreter for them that knows nothing of polynomials. Absent is `undefined`.
import { ltsOf } from './graphs.js';

const INPUTS = ['a', 'b'];
const DEFINED = ['x', 'y', 'z'];
const VALUES = [undefined, true, false];

/** A tree of [operator, operands…] for each defined signal. */
export function randomEquations(random) {
  const expression = (names, depth) => {
    if (depth === 0) return random.pick(names);
    const operator = random.pick([
      'default',
      'default',
      'when',
      '$',
      '$',
      'cell',
      'not',
      'and',
      'or',
      'xor',
      '=',
      '^',
      '^*',
    ]);
    const operands = [0, 1].map(() =>
      expression(operator === '$' ? [...INPUTS, ...DEFINED] : names, random.below(depth)),
    );
    return Object.assign([operator, ...operands.slice(['$', 'not', '^'].includes(operator) ? 1 : 0)], {
      initial: random.chance(0.5),
    });
  };
  return DEFINED.map((_, i) => expression([...INPUTS, ...DEFINED.slice(0, i)], 2));
}

export function signalText(equations) {
  const text = (node) => {
    if (typeof node === 'string') return node;
    const [operator, ...operands] = node;
    const [p, q] = operands.map(text);
    if (operator === '$' || operator === 'cell')
      return `(${p} ${q ? `cell ${q}` : '$1'} init ${node.initial})`;
    return q ? `(${p} ${operator} ${q})` : `(${operator} ${p})`;
  };
  return `process P = ( ? boolean a, b; ! boolean x, y, z; ) (| ${equations.map((node, i) => `${DEFINED[i]} := ${text(node)}`).join(' | ')} |)`;
}

export function expansionOfEquations(equations) {
  const delays = [];
  const collect = (node) =>
    typeof node !== 'string' &&
    (['$', 'cell'].includes(node[0]) && delays.push(node), node.slice(1).forEach(collect));
  equations.forEach(collect);
  const instants = [...INPUTS, ...DEFINED].reduce(
    (all, name) => all.flatMap((own) => VALUES.map((value) => ({ ...own, [name]: value }))),
    [{}],
  );
  const states = [delays.map(({ initial }) => initial)];
  const edges = [];
  for (const [from, memory] of states.entries()) {
    for (const instant of instants) {
      const next = [...memory];
      let isAllowed = true;
      const value = (node) => {
        if (typeof node === 'string') return instant[node];
        const [operator, ...operands] = node;
        const [p, q] = operands.map(value);
        const kept = memory[delays.indexOf(node)];
        if (delays.includes(node)) next[delays.indexOf(node)] = p ?? kept;
        if (operator === 'default') return p ?? q;
        if (operator === 'when') return q ? p : undefined;
        if (operator === 'cell') return p ?? (q ? kept : undefined);
        if (operator === '^*') return (p !== undefined && q !== undefined) || undefined;
        if (operands.length > 1) isAllowed &&= (p === undefined) === (q === undefined);
        return p === undefined
          ? p
          : { $: kept, '^': true, not: !p, and: p && q, or: p || q, xor: p !== q, '=': p === q }[operator];
      };
      if (!equations.every((node, i) => value(node) === instant[DEFINED[i]]) || !isAllowed) continue;
      const to = states.findIndex((state) => `${state}` === `${next}`);
      const label = `tick${Object.values(instant)
        .map((own) => ` !${own ?? 'absent'}`)
        .join('')}`;
      edges.push([from, label, to < 0 ? states.push(next) - 1 : to]);
    }
  }
  return ltsOf(edges);
}

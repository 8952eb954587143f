// Random networks of small processes, as text.

const GATES = ['a', 'b', 'c', 'g', 'h'];

export function randomNetwork(random) {
  let [names, count] = [0, 0];
  const processes = [];
  const some = () =>
    GATES.filter(() => random.below(5) < 2)
      .concat(random.pick(GATES))
      .filter((gate, i, all) => all.indexOf(gate) === i)
      .join(', ');
  const behaviour = (self, value, depth) => {
    if (depth === 0)
      return random.pick([
        `${self} (${value})`,
        `${self} (${value} + 1)`,
        `${self} (0)`,
        `${self} (0)`,
        `${self} (0)`,
        'exit',
        'stop',
      ]);
    const [x, next] = [`x${names++}`, (own = value) => behaviour(self, own, depth - 1)];
    return random.pick([
      () => `${random.pick(['a', 'b', 'c', 'i'])}; ${next()}`,
      () => `${random.pick(['a', 'b', 'c', 'i'])}; ${next()}`,
      () => `g !${value}; ${next()}`,
      () => `g ?${x}:uint2${random.pick(['', ` [${x} <> ${value}]`, ` [${x} = ${value} + 1]`])}; ${next(x)}`,
      () => `h ${random.pick([`!${value} ?${x}:uint2`, `?${x}:uint2 !${value}`])}; ${next(x)}`,
      () =>
        `(${behaviour(self, value, depth)} [] ${random.pick(['', `[${value} < 2] -> `])}${random.pick(['a', 'b', 'c', 'i'])}; ${next()})`,
    ])();
  };
  const network = (size) => {
    if (size === 1) {
      const name = `P${count++}`;
      const body = behaviour(name, 'n', 1 + random.below(3)).replaceAll(/!0\b/g, '!uint2(0)');
      processes.push(`process ${name} (n:uint2) := ${body} endproc`);
      return `${name} (${random.below(2)})`;
    }
    const left = 1 + random.below(size - 1);
    const composed = `(${network(left)} ${random.pick(['|||', `|[${some()}]|`, `|[${some()}]|`])} ${network(size - left)})`;
    return random.below(2) ? composed : `(hide ${some()} in ${composed})`;
  };
  const top = network(2 + random.below(3));
  // A process without a gate list would see the top's gates, not those that are hidden round its call.
  const text = `process Top [GATES] := ${top} endproc\n${processes.join('\n')}`;
  return text.replaceAll(/(P\d) \(/g, '$1 [GATES] (').replaceAll('GATES', GATES.join(', '));
}

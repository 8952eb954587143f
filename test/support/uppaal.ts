// An interpreter of UPPAAL's XML, after the semantics in its language reference.
// It shares nothing with the export, and throws on what UPPAAL would refuse or abort on.
import { DOMParser } from '@xmldom/xmldom';

const LEVELS = ['||', '&&', '== !=', '< <= >= >', '+ -', '* / %'].map((level) => level.split(' '));
const invalid = (why) => {
  throw new Error(`UPPAAL: ${why}`);
};
const OPERATIONS = {
  '==': (a, b) => +(a === b),
  '!=': (a, b) => +(a !== b),
  '<': (a, b) => +(a < b),
  '<=': (a, b) => +(a <= b),
  '>=': (a, b) => +(a >= b),
  '>': (a, b) => +(a > b),
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => (b ? Math.trunc(a / b) : invalid('division by zero')),
  '%': (a, b) => (b ? a % b : invalid('division by zero')),
};

/** An expression as a function of a valuation. */
function compile(text) {
  const tokens = text.match(/\w+|[<>=!]=|&&|\|\||\S/g);
  const accept = (token) => tokens[0] === token && tokens.shift();
  const expect = (token) => accept(token) || invalid(`expected ${token} in ${text}`);
  const atom = () => {
    const token = tokens.shift();
    if (token === '!' || token === '-') {
      const operand = atom();
      return token === '!' ? (v) => +!operand(v) : (v) => 0 - operand(v);
    }
    if (token === '(') return [conditional(), expect(')')][0];
    if (/^\d+$/.test(token)) return +token <= 2 ** 31 ? () => +token : invalid(`${token} overflows`);
    if (token === 'true' || token === 'false') return () => +(token === 'true');
    return (v) => v[token] ?? invalid(`${token} is not declared`);
  };
  const binary = (level) => {
    if (level === LEVELS.length) return atom();
    let result = binary(level + 1);
    while (LEVELS[level].includes(tokens[0])) {
      const [left, operator, right] = [result, tokens.shift(), binary(level + 1)];
      if (operator === '||') result = (v) => +!!(left(v) || right(v));
      else if (operator === '&&') result = (v) => +!!(left(v) && right(v));
      else result = (v) => OPERATIONS[operator](left(v), right(v));
    }
    return result;
  };
  const conditional = () => {
    const test = binary(0);
    if (!accept('?')) return test;
    const [yes, , no] = [conditional(), expect(':'), conditional()];
    return (v) => (test(v) ? yes(v) : no(v));
  };
  const result = conditional();
  return tokens.length ? invalid(`trailing text in ${text}`) : result;
}

function readDeclarations(text) {
  const [values, ranges, channels, types] = [{}, {}, {}, { bool: [0, 1], int: [-32768, 32767] }];
  const [clocks, metas, names] = [[], [], new Set()];
  const rangeOf = (type) =>
    types[type] ??
    /^int\[(.*),(.*)\]$/
      .exec(type)
      .slice(1)
      .map((bound) => compile(bound)(values));
  for (const line of text
    .replace(/\/\/.*/g, '')
    .split(';')
    .slice(0, -1)) {
    const [, prefix, type, name, sizes, value] =
      /^((?:(?:urgent|broadcast|meta|const|typedef) )*)(\w+(?:\[.*?\])?) ([A-Za-z_]\w*)((?:\[.*?\])*)(?: = (.*))?$/.exec(
        line.trim(),
      ) ?? invalid(`cannot read ${line}`);
    if (names.has(name)) invalid(`${name} is declared twice`);
    names.add(name);
    if (prefix.includes('typedef')) types[name] = rangeOf(type);
    else if (type === 'chan') {
      const indices = (sizes.match(/[^[\]]+/g) ?? []).map((size) => [0, size - 1]);
      channels[name] = {
        urgent: prefix.includes('urgent'),
        broadcast: prefix.includes('broadcast'),
        indices,
      };
    } else {
      values[name] = value ? compile(value)(values) : 0;
      ranges[name] = type === 'clock' ? [0, Infinity] : rangeOf(type);
      within(values[name], ranges[name], name);
      if (type === 'clock') clocks.push(name);
      if (prefix.includes('meta')) metas.push(name);
    }
  }
  return { values, ranges, channels, clocks, metas, rangeOf, names };
}

function within(value, [low, high], what) {
  return value >= low && value <= high ? value : invalid(`${value} is out of range for ${what}`);
}

const all = (parent, name) => [...parent.getElementsByTagName(name)];
const labelOf = (node, kind) =>
  all(node, 'label').find((each) => each.getAttribute('kind') === kind)?.textContent;
const combinations = (lists) =>
  lists.reduce((heads, list) => heads.flatMap((head) => list.map((each) => [...head, each])), [[]]);

function readTemplate(template, { channels, clocks, rangeOf }, process) {
  const ids = all(template, 'location').map((each) => each.getAttribute('id'));
  const refer = (node, name) => ids.indexOf(all(node, name)[0].getAttribute('ref'));
  const locations = all(template, 'location').map((node) => ({
    invariant: compile(labelOf(node, 'invariant') ?? 'true'),
    committed: all(node, 'committed').length > 0,
    edges: [],
  }));
  for (const node of all(template, 'transition')) {
    const guard = labelOf(node, 'guard') ?? 'true';
    const [, channel, indices = '', way] =
      /^(\w+)(.*)([!?])$/.exec(labelOf(node, 'synchronisation') ?? '') ?? [];
    if (channel && channels[channel].urgent && guard.match(/\w+/g).some((word) => clocks.includes(word)))
      invalid('a clock guard on an urgent channel');
    const selections = (labelOf(node, 'select')?.split(', ') ?? []).map((each) => {
      const [name, type] = each.split(' : ');
      const [low, high] = rangeOf(type);
      return Array.from({ length: high - low + 1 }, (_, offset) => [name, low + offset]);
    });
    const edge = {
      process,
      channel,
      way,
      target: refer(node, 'target'),
      guard: compile(guard),
      indices: (indices.match(/[^[\]]+/g) ?? []).map(compile),
      updates: (labelOf(node, 'assignment')?.split(', ') ?? []).map((each) => {
        const [name, value] = each.split(' = ');
        return [name, compile(value)];
      }),
    };
    for (const chosen of combinations(selections))
      locations[refer(node, 'source')].edges.push({
        ...edge,
        chosen: chosen.length ? Object.fromEntries(chosen) : undefined,
      });
  }
  return { name: all(template, 'name')[0].textContent, locations, initial: refer(template, 'init') };
}

/** Clocks stop at `horizon`, which must exceed every bound. */
export function interpretUppaal(xml, horizon) {
  const document = new DOMParser({ onError: (_, message) => invalid(message) }).parseFromString(
    xml,
    'text/xml',
  );
  const declared = readDeclarations(all(document, 'declaration')[0].textContent);
  const { values, ranges, channels, clocks, metas, names } = declared;
  const processes = all(document, 'template').map((each, index) => readTemplate(each, declared, index));
  if (all(document, 'system')[0].textContent !== `system ${processes.map(({ name }) => name).join(', ')};`)
    invalid('the system is not its templates');
  for (const { name } of processes) if (names.has(name)) invalid(`${name} is declared twice`);

  const here = ({ at }) => at.map((location, process) => processes[process].locations[location]);
  const exists = (state) => here(state).every(({ invariant }) => invariant(state.values));
  const isCommitted = (state) => here(state).some(({ committed }) => committed);
  const scope = (edge, valuation) => (edge.chosen ? { ...valuation, ...edge.chosen } : valuation);

  /** The sets of edges whose guards hold together, the sender first. */
  const matches = (state) => {
    const ready = here(state)
      .flatMap(({ edges }) => edges)
      .filter((edge) => edge.guard(scope(edge, state.values)));
    const address = (edge) =>
      `${edge.channel} ${edge.indices.map((index, at) => within(index(scope(edge, state.values)), channels[edge.channel].indices[at], edge.channel))}`;
    return ready.flatMap((edge) => {
      if (edge.way !== '!') return edge.way ? [] : [[edge]];
      const receivers = ready.filter(
        (other) =>
          other.way === '?' &&
          other.process !== edge.process &&
          other.channel === edge.channel &&
          address(other) === address(edge),
      );
      if (!channels[edge.channel].broadcast) return receivers.map((other) => [edge, other]);
      const byProcess = processes.map((_, process) => receivers.filter((other) => other.process === process));
      return combinations([[edge], ...byProcess.filter((list) => list.length > 0)]);
    });
  };

  return {
    initial: {
      at: processes.map(({ initial }) => initial),
      values: { ...values, ...Object.fromEntries(metas.map((name) => [name, undefined])) },
    },
    isCommitted,
    key: (state) => `${state.at} ${Object.values(state.values)}`,
    /** Each with its channel, and with `sent`, the variables that the sender assigns. */
    actions: (state) =>
      matches(state)
        .filter((edges) => !isCommitted(state) || edges.some(({ process }) => here(state)[process].committed))
        .map((edges) => {
          const next = { at: [...state.at], values: { ...state.values } };
          let sent;
          for (const edge of edges) {
            next.at[edge.process] = edge.target;
            for (const [name, value] of edge.updates)
              next.values[name] = within(value(scope(edge, next.values)), ranges[name], name);
            sent ??= edge.updates.map(([name]) => [name, next.values[name]]);
          }
          // A meta variable is no part of a state, so nothing may count on its value later.
          for (const name of metas) next.values[name] = undefined;
          return { channel: edges[0].channel, sent, next };
        })
        .filter(({ next }) => exists(next)),
    wait(state, delay) {
      if (isCommitted(state) || matches(state).some(([{ channel }]) => channels[channel]?.urgent))
        return undefined;
      const next = { at: state.at, values: { ...state.values } };
      for (const clock of clocks) next.values[clock] = Math.min(horizon, next.values[clock] + delay);
      return exists(next) ? next : undefined;
    },
  };
}

// Random ATLANTIF modules as plain data, and their region graphs by the rules of the language. It shares nothing
// with the parser, the simulator or the zones.

const range = (length) => [...Array(length).keys()];
const LARGEST = 3;

export function randomModule(random, { units, isDense, hasSilent }) {
  const some = () => range(units).filter(() => random.chance(0.55));
  const gates = range(hasSilent ? 4 : 3).map((gate) => {
    const tag =
      hasSilent && gate > 1 ? 'silent' : random.pick(['visible', 'visible', 'visible', 'hidden', 'urgent']);
    const sets = range(1 + random.below(2))
      .map(some)
      .map((set) => (set.length > 0 ? set : [random.below(units)]));
    // A silent gate restarts only a unit above its participants, so that restarts end too.
    const allowed = range(units).filter((unit) => tag !== 'silent' || unit > Math.max(...sets.flat()));
    const stop = allowed.length > 0 && random.chance(0.25) ? [random.pick(allowed)] : [];
    return { tag, sets, stop, start: random.chance(0.7) ? stop : [] };
  });
  const branch = (unit, state, states) => {
    const own = range(gates.length).filter((gate) => gates[gate].sets.flat().includes(unit));
    const gate = own.length > 0 && random.chance(0.92) ? random.pick(own) : undefined;
    const tag = gates[gate]?.tag ?? 'silent';
    // What takes no step of its own only goes forward, so that chains end.
    if (tag === 'silent') {
      if (state === states - 1) return [];
      return { gate, wait: random.below(2), to: state + 1 + random.below(states - 1 - state) };
    }
    const isMust = random.chance(0.45);
    const interval = () => {
      const low = random.below(LARGEST);
      const high = random.chance(0.25) ? Infinity : low + random.below(LARGEST - low);
      return {
        low,
        high,
        isLowOpen: tag !== 'urgent' && low < high && random.chance(0.3),
        isHighOpen: high === Infinity || (!isMust && low < high && random.chance(0.4)),
      };
    };
    const window = random.chance(0.7) ? range(random.chance(0.2) ? 2 : 1).map(interval) : undefined;
    const wait = random.pick([0, 0, 0, 1, 'v']);
    return {
      gate,
      wait,
      window,
      isMust: isMust && !!window,
      flips: random.chance(0.15),
      to: random.below(states),
    };
  };
  const unit = (index) => {
    const states = 1 + random.below(3);
    return range(states).map((state) =>
      range(1 + random.below(3)).flatMap(() => branch(index, state, states)),
    );
  };
  return { isDense, hasSilent, gates, units: range(units).map(unit) };
}

export function moduleText({ isDense, gates, units }) {
  const names = (word, list) =>
    list.length > 0 ? ` ${word} ${list.map((unit) => `U${unit}`).join(', ')}` : '';
  const interval = ({ low, high, isLowOpen, isHighOpen }) =>
    `${isLowOpen ? ']' : '['}${low}, ${high === Infinity ? '...' : high}${isHighOpen ? '[' : ']'}`;
  const branch = ({ gate, wait, window, isMust, flips, to }) =>
    [
      wait !== 0 && `wait ${wait}`,
      gate !== undefined &&
        `g${gate}${window ? ` ${isMust ? 'must' : 'may'} in ${window.map(interval).join(' or ')}` : ''}`,
      flips && 'v := 1 - v',
      `to s${to}`,
    ]
      .filter(Boolean)
      .join('; ');
  return [
    `module M is ${isDense ? 'dense' : 'discrete'} time`,
    ...gates.map(
      ({ tag, sets, stop, start }, gate) =>
        `sync g${gate}: ${tag} is ${sets.map((set) => set.map((unit) => `U${unit}`).join(' and ')).join(' or ')}${names('stop', stop)}${names('start', start)} end sync`,
    ),
    names('init', range(units.length)),
    ...units.flatMap((states, unit) => [
      `unit U${unit} is variables v: 0..1 := 0`,
      ...states.map(
        (branches, state) => `  from s${state} select ${branches.map(branch).join(' [] ')} end select`,
      ),
      'end unit',
    ]),
    'end module',
  ].join('\n');
}

/** Timers count sixteenths, so that one point can stand for each region. */
const UNIT = 16;

function localPaths(model, unit, state, timer, v) {
  return model.units[unit][state].flatMap((branch) => {
    const left = timer - UNIT * (branch.wait === 'v' ? v : branch.wait);
    if (left < 0) return [];
    if (branch.gate === undefined) return localPaths(model, unit, branch.to, left, v);
    const inside = (t) =>
      branch.window.some(
        ({ low, high, isLowOpen, isHighOpen }) =>
          (isLowOpen ? t > low * UNIT : t >= low * UNIT) &&
          (high === Infinity || (isHighOpen ? t < high * UNIT : t <= high * UNIT)),
      );
    if (branch.window && !inside(left)) return [];
    const blocks =
      branch.isMust && left < Infinity && left === UNIT * Math.max(...branch.window.map(({ high }) => high));
    return { ...branch, left, blocks };
  });
}

/** A state is a list with `{ state, timer, v }` for each active unit. */
function events(model, units, affections = []) {
  return model.gates.flatMap(({ tag, sets, stop, start }, gate) =>
    sets.flatMap((set) => {
      const own = (unit) =>
        (units[unit]
          ? localPaths(model, unit, units[unit].state, units[unit].timer, units[unit].v)
          : []
        ).filter((path) => path.gate === gate);
      const ways = set.reduce(
        (heads, unit) => heads.flatMap((head) => own(unit).map((path) => [...head, path])),
        [[]],
      );
      return ways.flatMap((paths) => {
        const timer = tag === 'silent' ? Math.min(...paths.map(({ left }) => left)) : 0;
        const next = [...units];
        set.forEach(
          (unit, at) => (next[unit] = { state: paths[at].to, timer, v: units[unit].v ^ paths[at].flips }),
        );
        for (const unit of stop) next[unit] = undefined;
        for (const unit of start) next[unit] = { state: 0, timer, v: 0 };
        const open = affections.filter((affected) => !affected.some((unit) => set.includes(unit)));
        if (tag === 'silent')
          return events(model, next, [...open, [...set.filter((unit) => !stop.includes(unit)), ...start]]);
        if (open.length > 0) return [];
        return {
          label: tag === 'visible' ? `g${gate}` : 'i',
          next,
          blocks: tag === 'urgent' || paths.some(({ blocks }) => blocks),
        };
      });
    }),
  );
}

/** Each node has its `events`, and the node `later` if time can pass. With `hasClock`, it `ticks` if the time then becomes whole. */
export function regionGraph(model, hasClock = false) {
  const largest = (states, state) =>
    Math.max(
      0,
      ...states[state].map(
        ({ gate, wait, window = [], to }) =>
          Number(wait !== 0) +
          (gate === undefined
            ? largest(states, to)
            : Math.max(0, ...window.map(({ low, high }) => (high < Infinity ? high : low)))),
      ),
    );
  // Silent steps subtract from timers, which makes larger values matter.
  const ceiling =
    UNIT *
    (Math.max(...model.units.flatMap((states) => states.map((_, state) => largest(states, state)))) +
      (model.hasSilent ? 4 : 0));
  const nodes = new Map();
  const nodeOf = (given, time) => {
    const clock = hasClock ? time : 0;
    const capped = given.map(
      (unit) => unit && { ...unit, timer: unit.timer > ceiling ? Infinity : unit.timer },
    );
    const fractions = [...new Set([0, clock % UNIT, ...capped.map((unit) => unit?.timer % UNIT || 0)])].sort(
      (a, b) => a - b,
    );
    const rounded = (t) => (t === Infinity ? t : t - (t % UNIT) + 2 * fractions.indexOf(t % UNIT));
    const units = capped.map((unit) => unit && { ...unit, timer: rounded(unit.timer) });
    const phase = rounded(clock % UNIT);
    const key = `${units.map((unit) => unit && [unit.state, unit.timer, unit.v]).join(' ')} ${phase}`;
    if (!nodes.has(key))
      nodes.set(key, {
        index: nodes.size,
        units,
        phase,
        place: units.map((unit) => unit?.state ?? -1).join('_'),
      });
    return nodes.get(key);
  };
  nodeOf(
    model.units.map(() => ({ state: 0, timer: 0, v: 0 })),
    0,
  );
  for (const node of nodes.values()) {
    const { units, phase } = node;
    const found = events(model, units);
    node.events = found.map(({ label, next }) => ({ label, target: nodeOf(next, phase) }));
    if (found.some(({ blocks }) => blocks)) continue;
    const fractions = [
      ...(hasClock ? [phase] : []),
      ...units.flatMap((unit) => (unit && unit.timer < Infinity ? unit.timer % UNIT : [])),
    ];
    const delay = !model.isDense ? UNIT : fractions.includes(0) ? 1 : UNIT - Math.max(0, ...fractions);
    node.later = nodeOf(
      units.map((unit) => unit && { ...unit, timer: unit.timer + delay }),
      phase + delay,
    );
    node.ticks = phase + delay === UNIT;
  }
  return [...nodes.values()];
}

/** The nodes that delays lead to, with this one first. */
export function delayed(node) {
  const found = new Set([node]);
  for (const { later } of found) if (later) found.add(later);
  return [...found];
}

export function hasDeadlock(nodes) {
  return nodes.some(
    (node) => node.units.some(Boolean) && delayed(node).every(({ events }) => events.length === 0),
  );
}

export function hasTimelock(model) {
  const nodes = regionGraph(model, true);
  const sources = nodes.map(() => []);
  for (const node of nodes)
    for (const target of [node.later ?? [], node.events.map((event) => event.target)].flat())
      sources[target.index].push(node);
  const ticking = new Set(nodes.filter(({ ticks }) => ticks));
  for (const { index } of ticking) for (const source of sources[index]) ticking.add(source);
  return ticking.size < nodes.length;
}

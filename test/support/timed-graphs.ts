// A module and its exports as graphs in which a `tick` is a fixed delay. Hidden gates keep their names here, so
// only the exports' own steps are internal.
import { compare } from '../../checkers/equivalence/compare.js';
import { Simulator } from '../../simulators/atlantif/simulator.js';
import { NetRun } from '../../simulators/petri/run.js';
import { Limits } from '../../solvers/limits.js';
import { BOOL, sizeOf, valuesOf, valueText } from '../../spec/atlantif/values.js';
import { buildLts, LabelTable } from '../../spec/lts/lts.js';
import { readTina } from '../../spec/petri/read-tina.js';
import { Source } from '../../spec/source.js';
import { Rational } from '../../spec/timed/rational.js';
import { interpretUppaal } from './uppaal.js';

export class TooLarge extends Error {}

function explore(initial, key, successors, most = Infinity) {
  const [states, numbers, table] = [[initial], new Map([[key(initial), 0]]), new LabelTable()];
  const fill = (at, transitions) => {
    for (const [label, next] of successors(states[at])) {
      const name = key(next);
      if (!numbers.has(name)) numbers.set(name, states.push(next) - 1);
      transitions.add(table.number(label), numbers.get(name));
    }
    if (states.length > most) throw new TooLarge();
  };
  return buildLts({ initial: 0, labels: table.labels }, () => states.length, fill);
}

/** Half a unit in dense time. */
export const tickOf = ({ timing }) => ({ dense: 0.5, discrete: 1, none: 0 })[timing];

/** Values as UPPAAL has them. */
function numbered(event, { types }) {
  const lists = [BOOL, ...types.filter((type) => type.kind === 'data' && sizeOf(type) < 100)].map((type) =>
    valuesOf(type).map(valueText),
  );
  const [gate, ...values] = event.split(' !');
  return [
    gate,
    ...values.map((text) => lists.find((list) => list.includes(text))?.indexOf(text) ?? text),
  ].join(' !');
}

/** Timers stop at `horizon`, a whole number beyond every bound. */
export function moduleGraph(module, horizon, most) {
  const simulator = new Simulator(module);
  const [tick, cap] = [Rational.of(2 * tickOf(module), 2), Rational.of(horizon)];
  const capped = ({ configuration, timers }) => ({
    configuration,
    time: Rational.ZERO,
    timers: timers.map((timer, unit) =>
      configuration.states[unit] < 0 || timer.compare(cap) > 0 ? cap : timer,
    ),
  });
  const successors = (moment) =>
    [
      ['tick', tick.sign > 0 && simulator.wait(moment, tick)],
      ...simulator
        .chainsOf(moment.configuration)
        .map((chain) => [numbered(chain.meetings.at(-1)?.text ?? '', module), simulator.fire(moment, chain)]),
    ].flatMap(([label, next]) => (next ? [[label, capped(next)]] : []));
  return explore(
    capped(simulator.start),
    ({ configuration, timers }) => `${configuration.id} ${timers}`,
    successors,
    most,
  );
}

/** Through Weft's reader, and the definition of a net's runs. */
export function netGraph(text, module, tick = tickOf(module)) {
  const net = readTina(new Source('export.net', text));
  const run = new NetRun(net);
  const events = net.transitions.map(({ name }) =>
    /_(at|past)_\d/.test(name) ? 'i' : numbered(name.replace(/_\d+$/, ''), module),
  );
  // A clock past the last bound of its interval has nothing more to tell.
  const after = (delay) => ({
    marking: run.marking,
    since: run.since.map((since, at) => {
      const { earliest, opensEarly } = net.transitions[at].interval;
      return since === undefined ? since : Math.max(since - delay, -earliest - Number(opensEarly));
    }),
  });
  const successors = (state) => {
    Object.assign(run, state);
    const found = tick > 0 && run.canWaitUntil(tick) ? [['tick', after(tick)]] : [];
    for (const at of events.keys()) {
      if (state.since[at] === undefined || !Object.assign(run, state).canFire(at, 0)) continue;
      run.fire(at, 0);
      found.push([events[at], after(0)]);
    }
    return found;
  };
  return explore(after(0), ({ marking, since }) => `${marking} ${since}`, successors);
}

/** A step through committed locations counts as one, and must come to its end. */
export function uppaalGraph(xml, module, horizon, tick = tickOf(module)) {
  const network = interpretUppaal(xml, horizon);
  const gates = module.synchronizers.map(({ gate }) => gate);
  const finished = (label, state) => {
    if (!network.isCommitted(state)) return [[label, state]];
    const steps = network.actions(state);
    return steps.length === 0 ? [['stuck', state]] : steps.flatMap(({ next }) => finished(label, next));
  };
  const successors = (state) => {
    const later = tick > 0 && network.wait(state, tick);
    const steps = network.actions(state).flatMap(({ channel, sent, next }) => {
      const gate = gates.find((name) => name === channel?.replace(/_\d*$/, '')) ?? channel ?? 'i';
      const values = sent.filter(([name]) => /_value\d/.test(name)).map(([, value]) => value);
      return finished([gate, ...values].join(' !'), next);
    });
    return later ? [['tick', later], ...steps] : steps;
  };
  return explore(network.initial, network.key, successors);
}

/** Undefined if they are branching bisimilar. */
export const differenceOf = (a, b) => compare(a, b, 'branching', new Limits());

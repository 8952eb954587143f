// Decides the rules of `weft prove` by trying every input in every state of a very small circuit, beside the set of
// states that the reference interpreter may be in. It shares no logic with checkers/prove.
import { NetlistSimulator } from '../../simulators/netlist/simulator.js';
import { digraphOf, stronglyConnected } from '../../solvers/scc.js';
import { Explanations } from './explanations.js';

/**
 * The rule that is broken, 'none', or 'too large'. With `steady`, inputs stay on offer until they are taken. Of a wait
 * only the least time is judged, and only where there is no parallel operator.
 */
export function brokenRule(subject, { steady = true, maxSteps = 150_000 } = {}) {
  const { system, module, gates } = subject;
  const circuit = new Circuit(subject);
  const specification = new Explanations(system, gates);
  const starts = circuit.starts();
  const { pins } = circuit.cycle(starts[0], circuit.choices([])[0]);
  const isLevelOutput = (gate) => gates[gate].direction === 'output' && !gates[gate].handshake;
  if (pins.some((pin, gate) => isLevelOutput(gate) && BigInt(pin) !== system.top.gates[gate].initial))
    return 'values';
  if (module.registers.some(({ signal }) => signal.width > 32)) return 'too large';

  const nodes = starts.map((cells) => ({
    cells,
    held: [],
    ended: false,
    spec: specification.initial,
    edges: [],
  }));
  const numbers = new Map();
  for (const { cells, held, ended, spec, edges } of nodes) {
    const offers = new Map();
    for (const inputs of circuit.choices(held)) {
      if (maxSteps-- === 0) return 'too large';
      const { next, valid, ready, data, pins, done } = circuit.cycle(cells, inputs);
      const [events, unseen, kept] = [[], [], []];
      const isInterrupted = gates.some(({ interrupts }, gate) => interrupts && valid[gate] && ready[gate]);
      for (const [gate, { direction, handshake }] of gates.entries()) {
        if (!handshake) (data[gate] === pins[gate] ? unseen : events).push([gate, data[gate]]);
        else if (valid[gate] && ready[gate]) events.push([gate, data[gate]]);
        else if (valid[gate] && (direction === 'input' ? steady : !isInterrupted)) kept[gate] = data[gate];
        if (!handshake || direction === 'input') continue;
        if (held[gate] !== undefined && !isInterrupted && (!valid[gate] || data[gate] !== held[gate]))
          return 'handshake';
        const others = inputs.with(gate, gate + 0.5).join();
        if ((offers.get(others) ?? valid[gate]) !== valid[gate]) return 'handshake';
        offers.set(others, valid[gate]);
      }
      if (ended && (!done || events.length > 0)) return 'done';
      const after = ended ? spec : specification.after(spec, events, unseen, done);
      if (after.states.length === 0) return done ? 'done' : 'values';
      const key = `${next} ${kept} ${done} ${after.id}`;
      if (!numbers.has(key))
        numbers.set(key, nodes.push({ cells: next, held: kept, ended: done, spec: after, edges: [] }) - 1);
      if (!done) edges.push({ target: numbers.get(key), events, unseen, valid });
    }
  }
  if (standsStill(nodes, gates, specification)) return 'progress';
  return gates.some((_, gate) => starves(nodes, gates, gate, specification)) ? 'starvation' : 'none';
}

/** Whether a fair run can go on for ever with no event, though no state of the specification excuses that. */
function standsStill(nodes, gates, specification) {
  const byEnvironment = new Map();
  nodes.forEach(({ edges, spec }, source) => {
    for (const { target, events, unseen, valid } of edges) {
      if (events.length > 0 || gates.some(({ direction }, gate) => direction === 'output' && valid[gate]))
        continue;
      const withheld = [...gates.keys()].filter(
        (gate) => gates[gate].direction === 'input' && valid[gate] === 0,
      );
      if (withheld.some((gate) => !gates[gate].interrupts) || specification.mayRest(spec, withheld, unseen))
        continue;
      const key = `${withheld} ${unseen}`;
      if (!byEnvironment.has(key))
        byEnvironment.set(
          key,
          nodes.map(() => []),
        );
      byEnvironment.get(key)[source].push(target);
    }
  });
  return [...byEnvironment.values()].some(hasCycle);
}

/** Whether a gate can be shut for good, or until an interrupt, on a cycle all along which the specification insists on it. */
function starves(nodes, gates, gate, specification) {
  const { direction, handshake } = gates[gate];
  if (!handshake && direction === 'input') return false;
  const sources = nodes.map(() => []);
  nodes.forEach(({ edges }, source) => {
    for (const { target, events } of edges)
      if (!events.some(([other]) => gates[other].interrupts)) sources[target].push(source);
  });
  const open = new Set(
    [...nodes.keys()].filter((i) => nodes[i].edges.some(({ events }) => events.some(([g]) => g === gate))),
  );
  for (const node of open) for (const source of sources[node]) open.add(source);
  return hasCycle(
    nodes.map(({ edges, spec, held }, i) =>
      open.has(i) || gates.some(({ interrupts }, other) => interrupts && other !== gate && other in held)
        ? []
        : edges
            .filter(({ valid, unseen }) => {
              const isWanted = direction === 'output' || valid[gate];
              return isWanted && specification.insistsOn(spec, gate, unseen);
            })
            .map(({ target }) => target),
    ),
  );
}

const hasCycle = (successors) => stronglyConnected(digraphOf(successors)).cyclic.includes(1);

class Circuit {
  constructor({ module, gates, done }) {
    this.simulator = new NetlistSimulator(module, { stateJumps: true });
    const slot = (signal) => signal && this.simulator.slot(signal);
    this.gates = gates.map(({ direction, handshake, data }) => ({
      isInput: direction === 'input',
      valid: slot(handshake?.valid),
      ready: slot(handshake?.ready),
      data: slot(data),
      values: 2 ** (data?.width ?? 0),
    }));
    this.done = slot(done);
    this.words = module.memories.flatMap(({ depth, width }) => Array(depth).fill(2 ** width));
    this.cells = [
      ...module.registers.map(({ signal }) => slot(signal)),
      ...module.memories.flatMap((memory) =>
        Array.from({ length: memory.depth }, (_, i) => slot(memory) + i),
      ),
    ];
  }

  /** After reset, with any contents of the memories. */
  starts() {
    const registers = this.state().slice(0, this.cells.length - this.words.length);
    return this.words.reduce(
      (states, values) => states.flatMap((state) => Array.from({ length: values }, (_, i) => [...state, i])),
      [registers],
    );
  }

  state() {
    return this.cells.map((slot) => this.simulator.bits[slot]);
  }

  /** All that the environment can do in a cycle. By gate: twice an input's data, plus its `valid` or an output's `ready`. */
  choices(held) {
    return this.gates.reduce(
      (partial, { isInput, valid, values }, gate) => {
        const all = Array.from({ length: isInput ? 2 * values : 2 }, (_, i) => i);
        const options =
          isInput && held[gate] !== undefined
            ? [2 * held[gate] + 1]
            : all.filter((option) => valid !== undefined || option % 2 === 0);
        return partial.flatMap((inputs) => options.map((option) => [...inputs, option]));
      },
      [[]],
    );
  }

  /** A level gate's `pins` are from before the edge, and its `data` from after it. */
  cycle(cells, inputs) {
    const { gates, simulator } = this;
    const { bits } = simulator;
    this.cells.forEach((slot, i) => (bits[slot] = cells[i]));
    gates.forEach(({ isInput, valid, ready, data }, gate) => {
      if (valid !== undefined) bits[isInput ? valid : ready] = inputs[gate] & 1;
      if (isInput && data !== undefined) bits[data] = inputs[gate] >> 1;
    });
    simulator.settle();
    const [valid, ready] = [gates.map((gate) => bits[gate.valid]), gates.map((gate) => bits[gate.ready])];
    const pins = gates.map(({ data }) => bits[data] ?? 0);
    const done = bits[this.done] === 1;
    simulator.clock();
    if (valid.includes(undefined)) simulator.settle();
    const data = gates.map((gate, i) => (gate.valid === undefined ? bits[gate.data] : pins[i]));
    return { next: this.state(), valid, ready, data, pins, done };
  }
}

// The subset construction on the reference interpreter: all the states that explain what a circuit's ports have shown.
import { EXIT_GATE, INTERNAL_GATE, Interpreter } from '../../simulators/process/interpreter.js';
import { evaluate } from '../../spec/process/evaluate.js';
import { pack } from '../../spec/process/types.js';

/** A set's `states` are pairs of a state and the cycles that must pass before its next event. Events are [gate, data]. */
export class Explanations {
  states = new Map();
  sets = new Map();
  answers = new Map();

  constructor(system, gates) {
    this.gates = gates;
    this.interpreter = new Interpreter(system);
    this.isTimed = !system.specification.behaviours.some(({ kind }) => kind === 'parallel');
    this.initial = this.setOf(this.closure([[this.stateOf(this.interpreter.terms.initial()), 0]]));
  }

  /** One clock edge, with all the events and any of the `unseen` ones, in any order. */
  after(set, events, unseen, ends) {
    return this.remember(`after ${set.id} ${events};${unseen} ${ends}`, () => {
      const found = [];
      const extend = (states, needed, optional, elapsed) => {
        const endsNow = ([state, delay]) => delay === 0 && this.canEnd(state);
        if (needed.length === 0)
          for (const [state, delay] of ends ? states.filter(endsNow) : states)
            found.push([state, Math.max(0, delay - elapsed)]);
        for (const event of [...needed, ...optional]) {
          const without = (list) => list.filter((other) => other !== event);
          const next = states.flatMap(([state, delay]) =>
            delay > 0 ? [] : this.stepsOn(state, [event]).map(({ target }) => [target, 0]),
          );
          if (next.length > 0) extend(this.closure(next), without(needed), without(optional), 0);
        }
      };
      extend(set.states, events, unseen, 1);
      return this.setOf(found);
    });
  }

  /** Whether some state can run on unseen for ever, or is blocked without having ended. */
  mayRest(set, withheld, unseen) {
    return this.remember(`rest ${set.id} ${withheld};${unseen}`, () => {
      const silent = (state) => this.stepsOn(state, [[INTERNAL_GATE], ...unseen]);
      const isBlocked = (state) => {
        const { term } = state;
        const waiting = this.steps(state).filter(({ gate }) => withheld.includes(gate));
        if (waiting.some(({ nodes }) => !this.startsHandler(term, nodes))) return true;
        return waiting.length === this.steps(state).length && !this.hasStopped(term);
      };
      const reached = this.reach(set, silent);
      return reached.some(isBlocked) || this.loops(reached, silent);
    });
  }

  /** Whether every state that can last has an event on a gate, which no choice of the circuit's can pass over. */
  insistsOn(set, gate, unseen) {
    return this.remember(`insists ${set.id} ${gate};${unseen}`, () => {
      const isInput = (other) => this.gates[other]?.direction === 'input';
      const internal = (state) => this.stepsOn(state, [[INTERNAL_GATE]]);
      const isFirm = ({ nodes }, term) =>
        threadsOf(term).every((thread) => {
          const moves = this.interpreter.moves(thread);
          const isOwn = (move) => move.nodes.some((node) => nodes.includes(node));
          return (
            !moves.some(isOwn) ||
            moves.every((move) => isOwn(move) || move.gate === gate || (isInput(gate) && isInput(move.gate)))
          );
        });
      const insists = (state) =>
        this.stepsOn(state, unseen).every((step) => step.gate !== gate) &&
        this.steps(state).some((step) => step.gate === gate && isFirm(step, state.term));
      const reached = this.reach(set, internal);
      return (
        !this.loops(reached, internal) &&
        reached.every((state) => internal(state).length > 0 || (insists(state) && !this.canEnd(state)))
      );
    });
  }

  canEnd(state) {
    return this.steps(state).length === 0 || this.steps(state).some(({ gate }) => gate === EXIT_GATE);
  }

  /** Threads that wait for each other in vain have not stopped. */
  hasStopped(term) {
    return threadsOf(term).every((thread) => this.interpreter.moves(thread).length === 0);
  }

  startsHandler(term, nodes) {
    const handles =
      term.kind === 'disable' &&
      this.interpreter.moves(term.right).some((move) => move.nodes.some((node) => nodes.includes(node)));
    return handles || [term.left, term.right].some((part) => part && this.startsHandler(part, nodes));
  }

  reach(set, stepsOf) {
    const reached = new Set(set.states.map(([state]) => state));
    for (const state of reached) for (const { target } of stepsOf(state)) reached.add(target);
    return [...reached];
  }

  loops(states, stepsOf) {
    const lasting = states.filter((state) => stepsOf(state).some(({ target }) => states.includes(target)));
    return lasting.length === states.length ? states.length > 0 : this.loops(lasting, stepsOf);
  }

  closure(states) {
    const delays = new Map();
    for (const pending = [...states]; pending.length > 0;) {
      const [state, delay] = pending.pop();
      if (delays.get(state) <= delay) continue;
      delays.set(state, delay);
      for (const { target, nodes } of this.stepsOn(state, [[INTERNAL_GATE]])) {
        const isWait = this.isTimed && nodes[0]?.kind === 'wait';
        pending.push([target, delay + (isWait ? Number(evaluate(nodes[0].cycles, [])) : 0)]);
      }
    }
    return [...delays];
  }

  stepsOn(state, events) {
    return this.steps(state).filter((step) =>
      events.some(([gate, data = step.data]) => gate === step.gate && data === step.data),
    );
  }

  steps(state) {
    const { interpreter } = this;
    return (state.steps ??= interpreter.moves(state.term).flatMap((move) =>
      Array.from(interpreter.completions(move), (values) => ({
        gate: move.gate,
        nodes: move.nodes,
        data: Number(pack(move.types, values)),
        target: this.stateOf(move.next(values)),
      })),
    ));
  }

  stateOf(term) {
    const key = this.interpreter.codec.encode(term).join();
    if (!this.states.has(key)) this.states.set(key, { id: this.states.size, term });
    return this.states.get(key);
  }

  setOf(pairs) {
    const soonest = new Map(pairs.toSorted((a, b) => b[1] - a[1]));
    const states = [...soonest].sort((a, b) => a[0].id - b[0].id);
    const key = states.map(([{ id }, delay]) => `${id}+${delay}`).join();
    if (!this.sets.has(key)) this.sets.set(key, { id: this.sets.size, states });
    return this.sets.get(key);
  }

  remember(question, answer) {
    if (!this.answers.has(question)) this.answers.set(question, answer());
    return this.answers.get(question);
  }
}

const threadsOf = (term) =>
  term.kind === 'thread' ? [term] : [term.left, term.right].flatMap((part) => (part ? threadsOf(part) : []));

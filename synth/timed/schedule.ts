// A circuit's way from an event on one gate to the next on another, through the states of its controller.
import type { Limits } from '../../solvers/limits.js';
import { digraphOf, stronglyConnected } from '../../solvers/scc.js';
import { InputError } from '../../spec/diagnostics.js';
import type { Source, Span } from '../../spec/source.js';
import { Linear } from '../../spec/timed/linear.js';
import { Rational } from '../../spec/timed/rational.js';
import { mergeBranches, postorder } from '../../spec/timed/reshape-ptia.js';
import type { Binding } from '../bind/binding.js';
import type { Machine, State } from '../schedule/machine.js';
import { JourneyBuilder, type Duration, type Journey } from './journey.js';
import { simplePaths } from './simple-paths.js';
import { longest, stepsOf, type Step, type Time } from './steps.js';

export interface ScheduleRequest {
  readonly name: string;
  readonly source: Source;
  /** Indices of visible gates. */
  readonly from: number;
  readonly to: number;
  /** In nanoseconds. */
  readonly period: Rational;
}

interface Move {
  readonly to: number;
  readonly time: Time;
  readonly span?: Span;
}

export function scheduleJourney(binding: Binding, request: ScheduleRequest, limits: Limits): Journey {
  return new Derivation(binding, request, limits).journey();
}

/** Nodes are the controller's states, then the start and the end. */
class Derivation {
  private readonly machine: Machine;
  private readonly start: number;
  private readonly end: number;
  private readonly moves: Move[][];
  private readonly builder: JourneyBuilder;
  private readonly clock: Linear;
  private readonly notes = new Set<string>();
  private readonly gates: readonly string[];
  private readonly numbers: ReadonlyMap<State | undefined, number>;

  constructor(
    binding: Binding,
    private readonly request: ScheduleRequest,
    private readonly limits: Limits,
  ) {
    const { states, schedule } = (this.machine = binding.machine);
    this.gates = schedule.flow.gates.map(({ name }) => name);
    this.numbers = new Map(states.map((state, number) => [state, number]));
    [this.start, this.end] = [states.length, states.length + 1];
    const action = (gate: number): string => this.gates[gate].replace(/^(tau|τ)$|'/g, '$1_');
    const again = request.from === request.to ? '_again' : '';
    this.builder = new JourneyBuilder([action(request.from), action(request.to) + again]);
    this.clock = this.builder.budget('clock', 'the clock period', request.period);
    const steps = states.map((state) => stepsOf(state, binding));
    const onward = steps.map((ways) => ways.flatMap((step) => this.moveThrough(step)));
    this.moves = this.trimmed([...onward, this.firstMoves(steps.flat()), []]);
  }

  journey(): Journey {
    const { name, from, to, source } = this.request;
    if (this.machine.schedule.flow.regions.some(({ interrupts }) => interrupts.length > 0))
      this.notes.add('The automaton has no interrupts on the way: the deadline speaks of runs without one.');
    this.unfold();
    const title = `${name}, from an event on ${this.gates[from]} to the next on ${this.gates[to]}, in nanoseconds`;
    const journey = this.builder.finish(name, { title, notes: [...this.notes] });
    const { states } = journey.automaton;
    const merged = mergeBranches(journey.automaton, (state) => states[state].split('_')[0]);
    return { ...journey, automaton: { ...(merged as Journey['automaton']), source } };
  }

  private moveThrough(step: Step): Move[] {
    const last = step.events.find(({ event }) => event.gate === this.request.to);
    if (last) return [{ to: this.end, time: last, span: last.event.span }];
    return [{ to: this.numbers.get(step.next) ?? -1, time: step, span: step.span }];
  }

  /** What is left of each step in which the first event happens. */
  private firstMoves(steps: readonly Step[]): Move[] {
    const { entries, schedule } = this.machine;
    const { from, to } = this.request;
    const remainders = steps.flatMap((step): Move[] => {
      const first = step.events.find(({ event }) => event.gate === from);
      if (!first) return [];
      const others = step.events.filter((other) => other !== first);
      if (others.some(({ event }) => event.gate === to))
        throw InputError.of(
          `${this.gates[from]} and ${this.gates[to]} have their events in one step, in either order`,
          'choose two gates of which one waits for the other',
        );
      const time = { ...longest(others), cycles: step.cycles - first.cycles };
      return [{ to: this.numbers.get(step.next) ?? -1, time, span: first.event.span }];
    });
    const interrupts = schedule.flow.regions
      .flatMap((region) => region.interrupts)
      .filter(({ event }) => event.gate === from)
      .map(({ event, jump: { target } }) => ({
        to: this.numbers.get(target && entries.get(target)) ?? -1,
        time: longest([]),
        span: event.span,
      }));
    return [...remainders, ...interrupts];
  }

  /** Without the moves from which the last event cannot be reached. */
  private trimmed(moves: readonly Move[][]): Move[][] {
    const entering = moves.map((): { to: number }[] => []);
    moves.forEach((exits, node) => exits.forEach(({ to }) => entering[to]?.push({ to: node })));
    const useful = new Set(postorder(this.end, entering));
    const [from, to] = [this.gates[this.request.from], this.gates[this.request.to]];
    if (!useful.has(this.start)) throw InputError.of(`no event on ${to} follows one on ${from}`);
    const kept = moves.map((exits) => exits.filter((move) => useful.has(move.to)));
    if (postorder(this.start, kept).some((node) => kept[node].length < moves[node].length))
      this.notes.add(`On some branches ${to} never follows ${from}. The deadline does not speak of those.`);
    return kept;
  }

  /**
   * A run is a path that repeats no state, and some rounds that repeat none either. So each knot of loops becomes its
   * counted rounds, followed by every such path through it.
   */
  private unfold(): void {
    const { builder, moves, limits } = this;
    const knots = this.knotsAmong(new Set(postorder(this.start, moves)));
    const knotOf = new Map(knots.flatMap((knot) => [...knot].map((node) => [node, knot])));
    const rounds = new Map(knots.map((knot) => [knot, this.roundsOf(knot)]));
    const entries = new Map([[this.end, builder.done]]);
    const stateOf = (node: number): number => builder.state(this.machine.states[node].name);
    const enter = (node: number): number => entries.get(node) ?? entries.set(node, stateOf(node)).get(node)!;
    for (const { to, time, span } of moves[this.start]) {
      const { most } = this.durationOf(time);
      const state = most.isConstant ? enter(to) : builder.state('begun');
      builder.begin(state, span);
      if (!most.isConstant) builder.leg(state, enter(to), { most }, span);
    }
    for (const [node, entry] of entries) {
      if (node === this.end) continue;
      const knot = knotOf.get(node) ?? new Set([node]);
      for (const { count, duration, span } of rounds.get(knot) ?? [])
        builder.loop(entry, count, duration, span);
      const visits = simplePaths(moves, node, knot, (next) => !knot.has(next), limits);
      const states = visits.map((visit, at) => (at === 0 ? entry : stateOf(visit.node)));
      visits.forEach(({ exits }, at) => {
        for (const { move, to } of exits)
          builder.leg(states[at], states[to] ?? enter(move.to), this.durationOf(move.time), move.span);
      });
    }
  }

  /** The sets of nodes that lie on cycles with each other. */
  private knotsAmong(nodes: ReadonlySet<number>): Set<number>[] {
    const within = this.moves.map((exits, node) =>
      nodes.has(node) ? exits.flatMap(({ to }) => (nodes.has(to) ? to : [])) : [],
    );
    const { component, cyclic } = stronglyConnected(digraphOf(within));
    const knots = new Map<number, Set<number>>();
    for (const node of [...nodes].sort((a, b) => a - b))
      if (cyclic[component[node]])
        knots.set(component[node], (knots.get(component[node]) ?? new Set<number>()).add(node));
    return [...knots.values()];
  }

  /** The loop through a knot's first state, and then the loops of what is left without that state. */
  private roundsOf(knot: ReadonlySet<number>): { count: Linear; duration: Duration; span?: Span }[] {
    const knots = [knot];
    const loops = [];
    for (const nodes of knots) {
      const [head, ...rest] = nodes;
      knots.push(...this.knotsAmong(new Set(rest)));
      const { name, region } = this.machine.states[head];
      const meaning = `the rounds, in all, of the loop through ${name}`;
      const count = this.builder.budget(`rounds_${region.name}`, meaning, undefined, true);
      const span = this.moves[head].find(({ to }) => nodes.has(to))?.span;
      loops.push({ count, duration: this.roundThrough(head, nodes), span });
      this.notes.add(
        'The data decide how often a loop goes round, so its count is 0 unless --at or --fix gives it.',
      );
    }
    return loops;
  }

  /** Bounds on every cycle through `head` that repeats no state. */
  private roundThrough(head: number, nodes: ReadonlySet<number>): Duration {
    const visits = simplePaths(this.moves, head, nodes, (node) => node === head, this.limits);
    const onward = visits.map(({ exits }) => exits.filter(({ to }) => to >= 0));
    const rest = new Map([[-1, { fewest: 0, most: Linear.of(0) }]]);
    for (const at of postorder(0, onward)) {
      const ways = visits[at].exits.map(({ move: { time }, to }) => ({
        fewest: time.cycles + rest.get(to)!.fewest,
        most: this.durationOf(time).most.plus(rest.get(to)!.most),
      }));
      const largest = new Map<string, Rational>();
      for (const [term, factor] of ways.flatMap(({ most }) => [...most.terms]))
        if (factor.compare(largest.get(term) ?? Rational.ZERO) > 0) largest.set(term, factor);
      const most = Linear.from(largest);
      if (ways.some((way) => !way.most.minus(most).isConstant))
        this.notes.add('The rounds of a loop differ, and each is given the most cycles and waits of any.');
      rest.set(at, { fewest: Math.min(...ways.map(({ fewest }) => fewest)), most });
    }
    const { fewest, most } = rest.get(0)!;
    return { least: this.clock.scaled(Rational.of(fewest)), most };
  }

  private durationOf({ cycles, gates, pauses }: Time): Duration {
    const { builder, request } = this;
    const least = this.clock.scaled(Rational.of(cycles));
    const names = gates.map((gate) => this.gates[gate]);
    const meaning = `the wait for ${names.length > 1 ? 'the last of ' : ''}${names.join(', ')}, each time`;
    const waits = names.length > 0 ? [builder.budget(`wait_${names.join('_')}`, meaning, Rational.ZERO)] : [];
    for (const { span } of pauses) {
      const { line } = request.source.position(span.start);
      waits.push(builder.budget(`pause${line}`, `the 'wait' in line ${line}, which the data decide`));
    }
    return { least, most: Linear.sum([least, ...waits]) };
  }
}

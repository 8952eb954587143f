// Has the reference interpreter decide whether a run breaks a rule. It tries every way in which the specification
// could explain the run, so a fault that it reports is certain. The symbolic semantics has no part in it.
import { EXIT_GATE, INTERNAL_GATE, Interpreter, type Move } from '../../../simulators/process/interpreter.js';
import { eventLabel } from '../../../simulators/process/state-space.js';
import type { Term } from '../../../simulators/process/term.js';
import { LimitError } from '../../../spec/diagnostics.js';
import { count } from '../../../spec/words.js';
import type { PortEvent } from '../../../spec/netlist/ports.js';
import { evaluate } from '../../../spec/process/evaluate.js';
import type { Behaviour } from '../../../spec/process/model.js';
import { unpack } from '../../../spec/process/types.js';
import { allowanceKey, isHandshakeInput, type Allowances, type Subject } from '../subject.js';
import type { Run } from './run.js';

export interface Fault {
  readonly rule: 'values' | 'handshake' | 'progress' | 'wait' | 'done';
  /** Where it shows, counted from the end of reset. */
  readonly cycle: number;
  readonly reason: string;
  readonly follows?: number;
}

/** What to hold against a run that ends with no event. Each needs more than the run to be sure of it. */
export interface Charges {
  readonly lacksDone?: boolean;
  readonly starved?: number;
}

/** A state of the specification within one clock edge. */
interface Position {
  readonly term: Term;
  readonly edge: number;
  /** The gates that have had their event on this edge. */
  readonly served: readonly number[];
  /** The cycle after the last event, and what has been waited since. `wait` is the last, if it stood alone. */
  readonly anchor: number;
  readonly waited: number;
  readonly wait?: Behaviour;
  readonly loose?: boolean;
}

/** The most cycles of a standstill that a counterexample holds. */
const SHOWN_STANDSTILL = 500;
const MAX_POSITIONS = 60_000;

export function labelOf({ gates }: Subject, { gate, data }: Omit<PortEvent, 'cycle'>): string {
  return eventLabel(gates[gate].name, gates[gate].types, unpack(gates[gate].types, data));
}

/** Undefined if the run keeps the rules. */
export function judge(
  subject: Subject,
  run: Run,
  allowances: Allowances,
  charges: Charges,
  checkpoint: () => void,
): Fault | 'undecided' | undefined {
  try {
    const fault = new Trial(subject, run, allowances, charges, checkpoint).fault();
    return fault && fault.cycle < (run.breach?.cycle ?? Infinity) ? fault : run.breach;
  } catch (error) {
    checkpoint();
    if (error instanceof LimitError) return run.breach ?? 'undecided';
    throw error;
  }
}

class Trial {
  private readonly interpreter: Interpreter;
  /** The cycles in which something is seen, or may happen unseen. */
  private readonly edges: { cycle: number; events: PortEvent[] }[] = [];
  private readonly timed: boolean;
  /** Whether the run's end asks nothing of the specification, and the last edge with an event. */
  private readonly isOpenEnded: boolean;
  private readonly lastEdge: number;
  private furthest = 0;
  /** At the furthest edge: what the specification offered instead, and a wait that was not kept. */
  private alternatives = new Set<string>();
  private mistimed?: string;

  constructor(
    private readonly subject: Subject,
    private readonly run: Run,
    private readonly allowances: Allowances,
    private readonly charges: Charges,
    private readonly checkpoint: () => void,
  ) {
    const { edges } = this;
    this.interpreter = new Interpreter(subject.system);
    this.timed = subject.system.specification.behaviours.some(({ kind }) => kind === 'wait');
    const [pins] = run.levels.values();
    for (let cycle = 0; cycle < (pins?.length ?? 0); cycle++) edges.push({ cycle, events: [] });
    for (const event of run.events) {
      if (pins) edges[event.cycle]?.events.push(event);
      else if (edges.at(-1)?.cycle === event.cycle) edges.at(-1)!.events.push(event);
      else edges.push({ cycle: event.cycle, events: [event] });
    }
    if (pins && run.done !== undefined) edges.length = Math.min(edges.length, run.done + 1);
    this.isOpenEnded =
      run.breach !== undefined || (run.done === undefined && !run.stuck && charges.starved === undefined);
    this.lastEdge = edges.findLastIndex(({ events }) => events.length > 0);
  }

  fault(): Fault | undefined {
    const start = { term: this.interpreter.terms.initial(), edge: 0, served: [], anchor: 0, waited: 0 };
    if (this.explainsAtOnce(start) || this.explains(start)) return undefined;
    const { run, subject, charges } = this;
    const refused = this.edges[this.furthest];
    if (refused) {
      const { cycle, events } = refused;
      if (this.mistimed) return { rule: 'wait', cycle, reason: this.mistimed };
      const seen = events.map((event) => labelOf(subject, event));
      const others = [...this.alternatives].filter((label) => !seen.includes(label));
      const instead = others.length > 0 ? `; it offers ${others.slice(0, 3).join(' or ')}` : '';
      return {
        rule: 'values',
        cycle,
        reason: `the specification does not allow ${seen.join(' with ')}${instead}`,
      };
    }
    if (run.done !== undefined)
      return {
        rule: 'done',
        cycle: run.done,
        reason: this.mistimed ?? "'done' rises while the specification can go on",
      };
    const cycle = Math.min(run.cycles - 1, (run.stuck?.since ?? Infinity) + SHOWN_STANDSTILL);
    if (charges.starved !== undefined)
      return {
        rule: 'progress',
        cycle,
        reason: `the circuit can no longer serve '${subject.gates[charges.starved].name}', for which the specification is ready`,
      };
    const last = run.events.at(-1)?.cycle;
    const silence =
      last === undefined ? 'the circuit never has an event' : `the circuit has no event after cycle ${last}`;
    const [owed] = this.alternatives;
    if (owed)
      return {
        rule: 'progress',
        cycle,
        reason: `${silence}, though the specification can go on with ${owed}`,
      };
    return { rule: 'done', cycle, reason: "'done' stays low, though the specification has ended" };
  }

  /** A right circuit is nearly always explained by the first choices, and those need no record. */
  private explainsAtOnce(start: Position): boolean {
    let position: Position | undefined = start;
    for (let patience = 0; position && patience < 20_000; patience++) {
      if (patience % 256 === 0) this.checkpoint();
      if (position.edge === this.edges.length && this.mayEnd(position)) return true;
      const edge: number = position.edge;
      [position] = this.successors(position);
      if (position?.edge !== edge) patience = -1;
    }
    return false;
  }

  private explains(start: Position): boolean {
    const seen = new Set<string>();
    const onPath = new Set<string>();
    const path: { key: string; rest: Iterator<Position> }[] = [{ key: '', rest: [start].values() }];
    while (path.length > 0) {
      this.checkpoint();
      const { done, value: position } = path.at(-1)!.rest.next() as IteratorResult<Position, undefined>;
      if (done) {
        onPath.delete(path.pop()!.key);
        continue;
      }
      const { term, edge, served, anchor, waited, wait, loose } = position;
      const isOver = edge === this.edges.length;
      if (isOver && this.mayEnd(position)) return true;
      const timing =
        this.timed && (!isOver || this.run.done !== undefined)
          ? `${anchor} ${waited} ${wait?.id} ${loose}`
          : '';
      const key = `${edge} ${served.toSorted().join()} ${timing} ${this.interpreter.codec.encode(term).join()}`;
      // A specification that can run on unseen for ever excuses a circuit that does.
      if (isOver && onPath.has(key) && this.run.done === undefined && !this.insists(term, false)) return true;
      if (seen.has(key)) continue;
      if (seen.add(key).size > MAX_POSITIONS + 20 * this.edges.length)
        throw new LimitError('too many explanations');
      onPath.add(key);
      path.push({ key, rest: this.successors(position) });
    }
    return false;
  }

  private *successors(position: Position): Generator<Position> {
    const { interpreter, run } = this;
    const { term, edge, served } = position;
    if (edge > this.furthest)
      [this.furthest, this.alternatives, this.mistimed] = [edge, new Set(), undefined];
    const isOver = edge === this.edges.length;
    const { cycle, events } = this.edges[edge] ?? { cycle: Infinity, events: [] };
    const moves = interpreter.moves(term);
    const open = events.filter(({ gate }) => !served.includes(gate));
    const unseen = [...run.levels]
      .filter(
        ([gate]) =>
          !served.includes(gate) &&
          !events.some((event) => event.gate === gate) &&
          (!isOver || run.stuck !== undefined || gate === this.charges.starved),
      )
      .map(([gate, values]) => ({ gate, data: values[cycle] ?? values.at(-1) }));
    if (open.length === 0 && served.length > 0) yield { ...position, edge: edge + 1, served: [] };
    for (const event of [...open, ...unseen])
      for (const move of moves) {
        if (move.gate !== event.gate) continue;
        const values = unpack(move.types, event.data);
        const agrees = move.values.every((value, i) => value === undefined || value === values[i]);
        if (!agrees || interpreter.completions({ ...move, values }).next().done) continue;
        if (!isOver && !this.isOnTime(position, event.gate, cycle, open.includes(event as PortEvent)))
          continue;
        // What follows the last event may be a long loop, which nothing in the run depends on.
        if (open.length === 1 && event === open[0] && edge === this.lastEdge && this.isOpenEnded)
          return yield { ...position, edge: this.edges.length };
        yield {
          term: move.next(values),
          edge,
          served: isOver ? [] : [...served, event.gate],
          anchor: cycle + 1,
          waited: 0,
        };
      }
    for (const move of moves) {
      if (move.gate >= 0 && edge === this.furthest) this.alternatives.add(this.describe(move));
      if (move.gate !== INTERNAL_GATE) continue;
      const timing = move.nodes[0]?.kind === 'wait' ? this.afterWait(position, move.nodes[0]) : position;
      for (const values of interpreter.completions(move)) yield { ...timing, term: move.next(values) };
    }
    // Time passes last, and only where no internal move is left that could as well be taken now.
    const mayLinger = !this.timed || moves.some(({ gate }) => gate !== INTERNAL_GATE) || moves.length === 0;
    if (!isOver && events.length === 0 && served.length === 0 && mayLinger)
      yield { ...position, edge: edge + 1 };
  }

  private afterWait(position: Position, node: Behaviour & { kind: 'wait' }): Position {
    let { term } = position;
    while ('left' in term && term.kind !== 'parallel') term = term.left;
    // Inside a choice or beside another thread, a wait's length is left to the proof.
    const found = this.waitingThread(term, node);
    if (!found) return { ...position, loose: true };
    const cycles = Number(evaluate(node.cycles, found.environment.frame));
    return { ...position, waited: position.waited + Math.max(0, cycles), wait: node };
  }

  /** The thread at this `wait`, unless it cannot be told from outside with what values it got there. */
  private waitingThread(
    term: Term,
    node: Behaviour & { kind: 'wait' },
  ): (Term & { kind: 'thread' }) | undefined {
    if (term.kind !== 'thread') return undefined;
    if (term.node === node) return term;
    if (term.node.kind !== 'choice') return undefined;
    const found = term.node.alternatives.flatMap((alternative) => {
      const inner = this.interpreter.terms.enter(alternative, term.environment);
      return inner.kind === 'thread' && inner.node.id < term.node.id
        ? (this.waitingThread(inner, node) ?? [])
        : [];
    });
    return found.length === 1 ? found[0] : undefined;
  }

  private isOnTime(
    { anchor, waited, wait, loose }: Position,
    gate: number,
    cycle: number,
    isSeen: boolean,
  ): boolean {
    const { gates, system } = this.subject;
    if (!wait || gates[gate]?.interrupts) return true;
    const late = cycle - anchor - waited;
    const allowed =
      this.run.prompt && !loose ? (this.allowances.get(allowanceKey(wait, gate)) ?? Infinity) : Infinity;
    if ((late >= 0 || waited === 0) && late <= allowed) return true;
    if (isSeen && (this.edges[this.furthest]?.cycle ?? cycle) === cycle) {
      const { line } = system.specification.source.position(wait.span.start);
      const how =
        late < 0 ? `${count(-late, 'cycle')} too early` : `${count(late - allowed, 'cycle')} too late`;
      this.mistimed ??= `'${gates[gate]?.name ?? 'done'}' comes ${how} for the wait on line ${line}`;
    }
    return false;
  }

  /** Whether the run's end is fine with the specification in this state. */
  private mayEnd(position: Position): boolean {
    const { run, charges, interpreter } = this;
    const { term } = position;
    if (this.isOpenEnded) return true;
    const moves = interpreter
      .moves(term)
      .filter((move) => move.predicates.length === 0 || !interpreter.completions(move).next().done);
    const exits = moves.some(({ gate }) => gate === EXIT_GATE);
    if (run.done !== undefined)
      return (
        (exits || moves.length === 0) && this.isOnTime(position, this.subject.gates.length, run.done, true)
      );
    if (charges.starved !== undefined)
      return exits || !(moves.some(({ gate }) => gate === INTERNAL_GATE) || this.insists(term, true));
    if (exits || threadsOf(term).every((thread) => interpreter.moves(thread).length === 0))
      return !charges.lacksDone;
    const handlers = new Set(
      handlersOf(term).flatMap((handler) => interpreter.moves(handler).flatMap(({ nodes }) => nodes)),
    );
    const withheld = moves.filter(({ gate }) => run.stuck!.withheld.includes(gate));
    return (
      withheld.length === moves.length ||
      withheld.some(({ nodes }) => !nodes.some((node) => handlers.has(node)))
    );
  }

  /** Whether the starved gate is ready, in a thread that has no alternative to it but, for an input, other inputs. */
  private insists(term: Term, evenIfLevel: boolean): boolean {
    const { interpreter } = this;
    const { gates } = this.subject;
    const { starved } = this.charges;
    if (starved === undefined || !(evenIfLevel || gates[starved].handshake)) return false;
    const isInput = (gate: number): boolean => gate in gates && isHandshakeInput(gates[gate]);
    const hasRival = (node: Behaviour): boolean =>
      threadsOf(term).some((thread) => {
        const moves = interpreter.moves(thread);
        return (
          moves.some(({ gate, nodes }) => gate === starved && nodes.includes(node)) &&
          moves.some(({ gate }) => gate !== starved && !(isInput(starved) && isInput(gate)))
        );
      });
    return interpreter.moves(term).some(({ gate, nodes }) => gate === starved && !nodes.some(hasRival));
  }

  private describe({ gate, types, values }: Move): string {
    const { name } = this.subject.gates[gate];
    return values.includes(undefined) ? `an input on ${name}` : eventLabel(name, types, values as bigint[]);
  }
}

function threadsOf(term: Term): Term[] {
  if (term.kind === 'thread') return [term];
  return [...('left' in term ? threadsOf(term.left) : []), ...('right' in term ? threadsOf(term.right) : [])];
}

function handlersOf(term: Term): Term[] {
  if (term.kind === 'disable') return [term.right, ...handlersOf(term.left)];
  return [
    ...('left' in term ? handlersOf(term.left) : []),
    ...('right' in term ? handlersOf(term.right) : []),
  ];
}

// Shows that a simulated circuit whose inputs are steady will never have another event.
import type { NetlistSimulator } from '../../../simulators/netlist/simulator.js';
import type { Decider } from '../../../solvers/words/decide.js';
import { symbolsOf, type Word } from '../../../solvers/words/word.js';
import { Cycle, type Machine } from '../product/machine.js';

export interface Standstill {
  readonly since: number;
  /** The cycles after which its state repeats. Absent if some registers run on, to no effect. */
  readonly period?: number;
}

/** The cycles in which to see which registers move, and how often to do so. */
const WINDOW = 128;
const INTERVAL = 8192;
/** A cell that can take more values is taken to hold any. */
const MAX_VALUES = 24;

export class StandstillWatch {
  /** The outputs that make or show an event, and the cells that can reach them. */
  private readonly outputs: readonly Word[];
  private readonly relevant: readonly number[];
  private landmark: bigint[] = [];
  private age = 0;
  private landmarkAge = 0;
  private readonly moving = new Set<number>();

  constructor(
    private readonly machine: Machine,
    private readonly simulator: NetlistSimulator,
    private readonly decider: Decider,
  ) {
    const { gates, done } = machine.subject;
    const shown = gates.flatMap(({ direction, handshake, data }) =>
      handshake ? handshake[direction === 'input' ? 'ready' : 'valid'] : direction === 'output' ? data! : [],
    );
    this.outputs = [...shown, done].map((signal) => machine.signal(signal));
    const relevant = new Set<number>();
    for (let words = this.outputs; words.length > 0;) {
      const added = [...symbolsOf(words)]
        .flatMap((symbol) => machine.indices.get(symbol) ?? [])
        .filter((i) => !relevant.has(i));
      for (const i of added) relevant.add(i);
      words = added.map((i) => machine.cells[i].next);
    }
    this.relevant = [...relevant].sort((a, b) => a - b);
  }

  restart(): void {
    this.age = 0;
  }

  /** Call it after each clock edge. It finds a repeated state by Brent's method. */
  after(cycle: number): Standstill | undefined {
    const { relevant, age } = this;
    const differs = (cell: number, i: number): boolean => this.read(cell) !== this.landmark[i];
    const since = cycle - age;
    this.age++;
    if (age > 0 && !relevant.some(differs)) return { since, period: age - this.landmarkAge };
    if ((age & (age - 1)) === 0)
      [this.landmark, this.landmarkAge] = [relevant.map((cell) => this.read(cell)), age];
    const phase = (age % INTERVAL) - WINDOW;
    if (phase === 0) this.moving.clear();
    if (phase >= 0 && phase < WINDOW)
      relevant.forEach((cell, i) => differs(cell, i) && this.moving.add(cell));
    return phase === WINDOW - 1 && this.isTrapped() ? { since } : undefined;
  }

  /** Whether a port stays low for good, whatever the inputs. Each cell's set of values grows until no cycle leaves it. */
  staysLow(port: Word): boolean {
    const { machine, decider, relevant } = this;
    const { words, cells } = machine;
    const sets = new Map(relevant.map((i) => [i, [words.constant(this.read(i), cells[i].symbol.width)]]));
    const isAmong = (word: Word, set: readonly Word[]): Word =>
      words.any(set.map((value) => words.eq(word, value)));
    for (let grew = true; grew;) {
      grew = false;
      const values = cells.map(({ symbol }, i) => (sets.get(i)?.length === 1 ? sets.get(i)![0] : symbol));
      const facts = [...sets].flatMap(([i, set]) => (set.length > 1 ? isAmong(values[i], set) : []));
      const cycle = new Cycle(machine, values, new Map(), new Map());
      if (decider.allows(facts, cycle.of(port))) return false;
      for (const [i, set] of sets) {
        const next = cycle.of(cells[i].next);
        const leaves = words.not(isAmong(next, set));
        if (!decider.allows(facts, leaves)) continue;
        grew = true;
        const example = decider.solve(
          [...decider.bearingOn(facts, decider.support(leaves)), leaves],
          'quick',
        );
        if (typeof example === 'string' || set.length === MAX_VALUES) sets.delete(i);
        else set.push(words.constant(example.of(next), next.width));
      }
    }
    return true;
  }

  private read(cell: number): bigint {
    const { storage, address } = this.machine.cells[cell];
    return this.simulator.getWord(storage, address);
  }

  /** Whether, whatever the moving registers hold, the others and the outputs stay as they are. */
  private isTrapped(): boolean {
    const { machine, simulator, moving } = this;
    const { words, cells, subject } = machine;
    const inputs = new Map<Word, Word>();
    for (const { signal, direction } of subject.module.ports.slice(2))
      if (direction === 'input')
        inputs.set(machine.signal(signal), words.constant(simulator.get(signal), signal.width));
    const now = cells.map(({ symbol }, i) => words.constant(this.read(i), symbol.width));
    const loose = now.map((value, i) => (moving.has(i) ? cells[i].symbol : value));
    const [present, any] = [now, loose].map((values) => new Cycle(machine, values, inputs, new Map()));
    const offers = subject.gates.some(
      ({ handshake }) =>
        handshake &&
        present.port(handshake.valid).value &&
        (present.port(handshake.ready).value || !inputs.has(machine.signal(handshake.valid))),
    );
    return (
      !offers &&
      this.outputs.every((output) => this.decider.equal([], any.of(output), present.of(output), 'quick')) &&
      this.relevant.every(
        (i) => moving.has(i) || this.decider.equal([], any.of(cells[i].next), now[i], 'quick'),
      )
    );
  }
}

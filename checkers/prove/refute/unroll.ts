// Bounded search: the product is unrolled with nothing widened, so each path's facts say exactly which inputs take it.
import type { Word } from '../../../solvers/words/word.js';
import { PriorityQueue } from '../product/priority-queue.js';
import type { Product } from '../product/product.js';
import type { State, Suspicion } from '../product/state.js';
import type { Script } from './stimuli.js';

interface Path {
  readonly state: State;
  readonly steps: readonly Suspicion['step'][];
  /** By gate: its events so far. */
  readonly counts: readonly number[];
}

export class Unroller {
  private readonly queue = new PriorityQueue<Path>();
  private readonly seen = new Map<string, State['facts'][]>();
  private readonly visits = new Map<string, number>();
  /** By length: the paths that are still to be extended. */
  private readonly open: number[] = [];
  /** The shortest path on which a doubt was left unsettled. */
  private doubted = Infinity;

  constructor(private readonly product: Product) {
    const counts = product.machine.subject.gates.map(() => 0);
    for (const state of product.initial()) this.add({ state, steps: [], counts });
  }

  /** Every run of so many cycles keeps the rules on values, order, handshakes and waits. */
  get depth(): number {
    const first = this.open.findIndex((paths) => paths > 0);
    return Math.min(this.doubted, first < 0 ? this.open.length : first);
  }

  /** Scripts that lead to a doubtful step, or to a state that the circuit may never leave. */
  *scripts(): Generator<Script> {
    const { product } = this;
    const { decider } = product;
    for (let path = this.queue.take(); path; path = this.queue.take()) {
      const key = product.key(path.state);
      for (const found of product.successors(path.state, (port) => this.inputFor(port, path))) {
        const steps = [...path.steps, found.step];
        const isDoubt = 'doubt' in found;
        if (isDoubt) this.doubted = Math.min(this.doubted, path.steps.length);
        else
          this.add({
            state: found.state,
            steps,
            counts: path.counts.map((n, gate) => n + Number(found.step.events.includes(gate))),
          });
        const lingers =
          !isDoubt &&
          found.step.events.length === 0 &&
          !found.step.offers &&
          !found.step.advances &&
          ![...found.step.handshakes].some(([, high]) => !high) &&
          product.key(found.state) === key;
        if (!isDoubt && !(lingers && this.isNew(`lingers ${key}`, 3))) continue;
        if (isDoubt && !this.isNew(`${found.doubt} ${key}`, 6)) continue;
        const solution = decider.solve(isDoubt ? found.facts : found.state.facts, 'thorough');
        if (typeof solution !== 'string') yield this.script(steps, path, (word) => solution.of(word));
      }
      this.open[path.steps.length]--;
    }
  }

  private isNew(what: string, times: number): boolean {
    return this.visits.set(what, (this.visits.get(what) ?? 0) + 1).get(what)! <= times;
  }

  /** Rare control states go first, so that the search gets deep before it gets wide. */
  private add(path: Path): void {
    const { product } = this;
    const { state, steps } = path;
    const key = product.key(state);
    const exact = `${key} ${product
      .wordsOf(state)
      .map(({ id }) => id)
      .join()}`;
    const earlier = this.seen.get(exact) ?? [];
    if (earlier.some((facts) => facts.every((fact) => state.facts.includes(fact)))) return;
    this.seen.set(exact, [...earlier, state.facts]);
    this.isNew(key, 0);
    this.open[steps.length] = (this.open[steps.length] ?? 0) + 1;
    this.queue.add(path, this.visits.get(key)!);
  }

  /** A gate's values are numbered by event, so that paths which differ only in their stalls meet again. */
  private inputFor(port: Word, { steps, counts }: Path): Word {
    const { machine } = this.product;
    const gate = machine.subject.gates.findIndex(
      ({ handshake, data }) => handshake && data && machine.signal(data) === port,
    );
    return machine.words.symbol(port.width, `run${port.id}.${counts[gate] ?? steps.length}`);
  }

  private script(steps: Path['steps'], path: Path, valueOf: (word: Word) => bigint): Script {
    const { machine } = this.product;
    const { gates, foreign } = machine.subject;
    const wants = steps.map(({ handshakes }) =>
      gates.map(
        ({ direction, handshake }) =>
          (handshake &&
            handshakes.get(machine.signal(handshake[direction === 'input' ? 'valid' : 'ready']))) ??
          false,
      ),
    );
    const values = gates.map(({ direction, handshake, data }, gate) => {
      if (direction === 'output' || !data) return [];
      const port = machine.signal(data);
      if (!handshake) return steps.map(({ inputs }) => valueOf(inputs.get(port)!));
      return Array.from({ length: path.counts[gate] + 1 }, (_, n) =>
        valueOf(this.inputFor(port, { ...path, counts: path.counts.with(gate, n) })),
      );
    });
    const unknowns = steps.map(
      ({ inputs }) => foreign?.unknowns.map((signal) => valueOf(inputs.get(machine.signal(signal))!)) ?? [],
    );
    return { wants, values, unknowns, powerUp: machine.powerUp.map(valueOf) };
  }
}

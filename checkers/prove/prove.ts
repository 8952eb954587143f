// Decides whether a circuit implements its specification, for all time and at full width.
import { Decider } from '../../solvers/words/decide.js';
import { Words } from '../../solvers/words/store.js';
import { symbolsOf } from '../../solvers/words/word.js';
import { LimitError } from '../../spec/diagnostics.js';
import type { Behaviour } from '../../spec/process/model.js';
import { InvariantSearch } from './product/graph.js';
import { Machine } from './product/machine.js';
import { Product } from './product/product.js';
import { findStall } from './product/progress.js';
import { otherTactics, USUAL, type Tactics } from './product/tactics.js';
import { Hunter, type Counterexample } from './refute/hunt.js';
import { retrace } from './refute/retrace.js';
import { Unroller } from './refute/unroll.js';
import type { Allowances, Subject } from './subject.js';

export interface Proof {
  readonly verdict: 'holds';
  /** The control states of the invariant. */
  readonly states: number;
  readonly method: Tactics['method'];
  readonly steadyInputs: boolean;
  /** The widths of the sequential dividers that were proved by induction. */
  readonly dividers: readonly number[];
  /** See `Product`. */
  readonly lateness: Allowances;
  readonly looseWaits: ReadonlySet<Behaviour>;
}

export type Outcome =
  | Proof
  | { readonly verdict: 'fails'; readonly counterexample: Counterexample }
  /** No run of up to `depth` cycles breaks a rule on values, order, handshakes or waits. */
  | { readonly verdict: 'unknown'; readonly limit: string; readonly depth: number };

export interface ProofOptions {
  readonly allowances?: Allowances;
  readonly maxStates?: number;
  readonly seed?: number;
  /** Only tries to prove, and looks for no counterexample. */
  readonly hopeful?: boolean;
  readonly checkpoint?: () => void;
  readonly onStage?: (stage: string) => void;
}

const USUAL_STATES = 20_000;
const WORK_PER_STATE = 1000;

interface Stage {
  readonly name: string;
  readonly work: number;
  readonly run: () => Proof | Counterexample | undefined;
}

export function prove(subject: Subject, options: ProofOptions = {}): Outcome {
  return new Prover(subject, options).run();
}

class Prover {
  private readonly decider: Decider;
  private readonly machine: Machine;
  private readonly allowances: Allowances;
  private hunter?: Hunter;
  private unroller?: Unroller;
  /** The first thing that could not be shown. */
  private obstacle?: string;

  constructor(
    private readonly subject: Subject,
    private readonly options: ProofOptions,
  ) {
    const words = new Words();
    this.decider = new Decider(words, options.checkpoint);
    this.machine = new Machine(words, subject);
    this.allowances = options.allowances ?? new Map();
  }

  run(): Outcome {
    try {
      for (const stage of this.stages()) {
        const outcome = this.within(stage);
        if (outcome) return 'verdict' in outcome ? outcome : { verdict: 'fails', counterexample: outcome };
      }
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.obstacle = error.message;
    }
    return { verdict: 'unknown', limit: this.obstacle!, depth: this.unroller?.depth ?? 0 };
  }

  /** Proof and refutation take turns, each trying harder than before. Weft's own circuits are more likely right. */
  private *stages(): Generator<Stage> {
    const { hopeful, seed = 1, maxStates = USUAL_STATES } = this.options;
    const hunter = (this.hunter = hopeful
      ? undefined
      : new Hunter(this.machine, this.decider, this.allowances, seed));
    const effort = (share: number): number => share * WORK_PER_STATE * maxStates;
    const unfinished: Tactics[] = [];
    const attempt = (tactics: Tactics, share: number): Stage => ({
      name: 'Searching for an invariant',
      work: effort(share),
      run: () => {
        unfinished.push(tactics);
        const found = this.attempt(tactics, maxStates);
        unfinished.pop();
        return found;
      },
    });
    const random = (runs: number, cycles: number, silence?: number): Stage => ({
      name: 'Simulating',
      work: Infinity,
      run: () => hunter?.random(runs, cycles, silence),
    });
    const unroll = (share: number): Stage => ({
      name: 'Searching for a counterexample',
      work: effort(share),
      run: () => this.unroll(),
    });

    const { foreign } = this.subject;
    yield random(12, 150);
    yield attempt(USUAL, 0.25);
    const promising = unfinished.splice(0);
    if (foreign) yield random(12, 1500);
    for (const tactics of otherTactics(this.subject)) yield attempt(tactics, 0.01);
    if (foreign) yield* [random(200, 160), unroll(0.02), random(4, 10_000, 100_000)];
    for (const tactics of unfinished.splice(0)) yield attempt(tactics, 0.1);
    if (foreign) yield* [random(2, 100, 4_000_000), unroll(0.2)];
    for (const [i, tactics] of [...promising, ...unfinished].slice(0, 2).entries())
      yield attempt(tactics, i === 0 ? 1 : 0.4);
    if (!foreign) yield* [random(12, 1500), random(4, 10_000, 100_000), unroll(0.2)];
    yield random(2, 300_000);
  }

  /** A stage's own limit ends only that stage. */
  private within({ name, work, run }: Stage): ReturnType<Stage['run']> {
    this.options.onStage?.(name);
    this.decider.allow(work);
    try {
      return run();
    } catch (error) {
      this.decider.poll();
      if (!(error instanceof LimitError)) throw error;
      this.obstacle ??= error.message;
      return undefined;
    } finally {
      this.decider.allow(Infinity);
    }
  }

  private attempt(tactics: Tactics, maxStates: number): Proof | Counterexample | undefined {
    const { machine, decider, hunter } = this;
    const product = new Product(machine, decider, tactics, this.allowances);
    const search = new InvariantSearch(product, maxStates);
    const atStart = product.startDoubt();
    const suspicion = atStart ? { ...atStart, way: [] } : search.run();
    const stall = suspicion ? undefined : findStall(search);
    const doubt = (suspicion ?? stall)?.doubt;
    if (doubt === undefined) {
      const { lateness, looseWaits, dividers } = product;
      return {
        verdict: 'holds',
        states: search.nodes.length,
        method: tactics.method,
        steadyInputs: tactics.steadyInputs,
        dividers: [...dividers.widths],
        lateness,
        looseWaits,
      };
    }
    this.obstacle ??= `no invariant was found which shows that ${doubt}, and no run that breaks a rule`;
    if (hunter && stall) hunter.charges = { ...hunter.charges, ...stall };
    if (suspicion && tactics.method === 'explicit')
      return hunter?.scripted(retrace(machine, [...suspicion.way, suspicion.step]));
    const solution = suspicion && hunter && decider.solve(suspicion.facts, 'quick');
    if (typeof solution === 'object')
      hunter!.favour([...symbolsOf(suspicion!.facts)].map((symbol) => solution.of(symbol)));
    return undefined;
  }

  private unroll(): Counterexample | undefined {
    const { hunter } = this;
    if (!hunter) return undefined;
    this.unroller ??= new Unroller(new Product(this.machine, this.decider, USUAL, this.allowances));
    for (const script of this.unroller.scripts()) {
      const found = hunter.scripted(script);
      if (found) return found;
    }
    return undefined;
  }
}

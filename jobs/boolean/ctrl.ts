// CTRL on a Boolean network with many initial states. Sets give the verdict, and the checker that visits states one by
// one then finds a counterexample from a single state, which also confirms it.
import { SetChecker } from '../../checkers/boolean/ctrl.js';
import { encode } from '../../checkers/boolean/symbolic.js';
import { labelBetween } from '../../checkers/explore/paths.js';
import { MAX_SUSPECTS, type Search } from '../../checkers/logic/check.js';
import { CtrlChecker, type CtrlResult } from '../../checkers/logic/ctrl/check.js';
import { suspectsIn } from '../../checkers/logic/ctrl/vacuity.js';
import { search } from '../../checkers/symbolic/paths.js';
import type { State } from '../../simulators/boolean/evaluator.js';
import {
  bitOf,
  gateNames,
  hasManyStarts,
  packState,
  START,
  TICK,
  valuesLabel,
  type Dynamics,
} from '../../simulators/boolean/state-space.js';
import { FALSE, TRUE, type Edge } from '../../solvers/bdd/bdd.js';
import type { Limits } from '../../solvers/limits.js';
import { FREE } from '../../spec/boolean/network.js';
import { LimitError, type Diagnostics } from '../../spec/diagnostics.js';
import { count } from '../../spec/words.js';
import { atomsIn, type Ctrl } from '../../spec/logic/ctrl/formula.js';
import type { Path, Quantity, StateSpace } from '../../spec/lts/state-space.js';
import { Random } from '../../spec/random.js';
import type { Span } from '../../spec/source.js';
import { stateSubject } from '../check/ctrl-states.js';
import type { Replayed, Subject } from '../check/ctrl-subject.js';
import type { CheckOptions, Finding } from '../check/examination.js';
import { warnOfVacuity } from '../check/formulas.js';
import { countValue } from '../check/limits.js';
import type { Model } from '../check/model.js';
import { dumpFiles } from '../check/trace-recorder.js';
import { traceShape } from '../check/wording.js';

/** What the search for a counterexample may take, in states and in work on diagrams. */
const WITNESS = { states: 20_000, work: 20_000_000 };
const SAMPLES = { starts: 200, states: 5000 };

/** For a network that chooses its start. */
export class SetExaminer {
  readonly subject: Subject;
  private readonly dynamics: Dynamics;
  /** The model's own, but that it starts only in `chosen`. */
  private readonly space: StateSpace;
  private chosen: State = new Uint8Array();
  private sets?: ReturnType<SetExaminer['encode']>;

  constructor(
    model: Model,
    title: string,
    private readonly options: CheckOptions,
    private readonly diagnostics: Diagnostics,
    private readonly limits: Limits,
  ) {
    const dynamics = (this.dynamics = model.dynamics!);
    const { space } = model;
    this.space = {
      ...space,
      initial: () => new Uint32Array(space.width!),
      successors: (state, visit) =>
        bitOf(state, dynamics.network.names.length)
          ? space.successors(state, visit)
          : visit(valuesLabel(START, dynamics, this.chosen), packState(this.chosen)),
    };
    this.subject = stateSubject({ ...model, space: this.space }, title, true);
  }

  decide(formula: Ctrl): Finding {
    return this.bySampling(formula) ?? this.bySets(formula);
  }

  /** Under synchronous update one start has one short run, while the sets that lead somewhere can be vast. */
  private bySampling(formula: Ctrl): Finding | undefined {
    const { update, starts } = this.dynamics;
    if (update !== 'sync' || !hasManyStarts(this.dynamics)) return undefined;
    const random = new Random(1);
    for (let left = SAMPLES.starts; left > 0; left--) {
      const start = random.pick(starts).map((bit) => (bit === FREE ? random.below(2) : bit));
      const result = this.checkFrom(start, formula, SAMPLES.states);
      if (!result) break;
      if (result.holds || !result.path) continue;
      const shown = this.subject.observe(atomsIn(formula)).replay(result.path);
      const { trace, loop, story, waveform, lines } = shown;
      return {
        outcome: { verdict: 'fails', states: result.states, transitions: result.transitions, trace, loop },
        shown: {
          detail: `A counterexample from a start taken at random has ${traceShape(trace.length, loop)}.`,
          story,
          waveform,
        },
        lines,
        files: dumpFiles(shown),
      };
    }
    return undefined;
  }

  /** Undefined if it would visit too many states. */
  private checkFrom(start: State, formula: Ctrl, most: number, order?: Search): CtrlResult | undefined {
    this.chosen = start;
    const { kripke } = this.subject.observe(atomsIn(formula));
    try {
      return new CtrlChecker(kripke, this.diagnostics, this.limits.within(most)).check(formula, order);
    } catch (error) {
      if (error instanceof LimitError) return undefined;
      throw error;
    }
  }

  private bySets(formula: Ctrl): Finding {
    const { net, starts, universe, checker } = (this.sets ??= this.encode());
    const failing = (own: Ctrl): Edge => net.bdd.without(starts, checker.statesOf(own));
    const [states, wrong] = [countValue(net.count(universe)), countValue(net.count(failing(formula)))];
    const idle: Span[] = [];
    for (const suspect of wrong === 0 && this.options.vacuity
      ? suspectsIn(formula).slice(0, MAX_SUSPECTS)
      : [])
      if (failing(suspect.formula()) === FALSE) idle.push(suspect.span);
    warnOfVacuity(idle, this.diagnostics);
    const shown = wrong === 0 ? undefined : this.counterexample(formula, failing(formula));
    const { trace = [], loop, story, waveform, lines, isWhole } = shown ?? {};
    const nodes = net.bdd.peak;
    const failure = `It fails in ${count(wrong, 'initial state')}. ${isWhole ? 'A counterexample' : 'The search for a whole counterexample was cut short. Its start'} has ${traceShape(trace.length, loop)}. `;
    const size = `Visited ${count(states, 'state')} as sets, with ${count(nodes, 'BDD node')}.`;
    return {
      outcome: {
        verdict: wrong === 0 ? 'holds' : 'fails',
        states,
        nodes,
        vacuous: idle.length > 0,
        trace,
        loop,
      },
      shown: {
        detail: (wrong === 0 ? (idle.length > 0 ? 'It does so vacuously. ' : '') : failure) + size,
        story,
        waveform,
      },
      lines,
      files: dumpFiles(shown),
    };
  }

  private encode(): { net: ReturnType<typeof encode>; starts: Edge; universe: Edge; checker: SetChecker } {
    const { network, update } = this.dynamics;
    const net = encode(network, { limits: this.limits, maxNodes: this.options.maxNodes });
    const { bdd } = net;
    const steps = net.steps(update);
    const starts = bdd.any(this.dynamics.starts.map((cube) => net.setOf(cube)));
    const universe = steps.closure(starts);
    const steady = net.settled();
    const stuck = update === 'async' ? steady : FALSE;
    const enabled =
      update === 'async'
        ? gateNames(network).map((gate, node) => [gate, net.unstable[node]] as const)
        : [[TICK, TRUE] as const];
    const named = new Map([
      ['steady', steady],
      ['deadlock', stuck],
      ...enabled.map(([gate, set]) => [`enabled(${gate})`, set] as const),
    ]);
    const nodes = new Map<Quantity, number>(net.nodes.map((node) => [this.space.propositions![node], node]));
    const setOf = (quantity: Quantity): Edge =>
      nodes.has(quantity) ? net.isOn(nodes.get(quantity)!) : (named.get(quantity.name) ?? FALSE);
    return {
      net,
      starts,
      universe,
      checker: new SetChecker({ bdd, steps, universe, stuck, setOf }, this.limits),
    };
  }

  private counterexample(formula: Ctrl, failing: Edge): Replayed & { isWhole: boolean } {
    const { net, checker } = this.sets!;
    const { bdd } = net;
    // The way to where an invariant breaks can be too long to find state by state.
    const body = invariantOf(formula);
    const graph = { bdd, bits: net.nodes.map((node) => 2 * node), steps: net.steps(this.dynamics.update) };
    const way =
      body &&
      search(graph, failing, bdd.without(this.sets!.universe, checker.statesOf(body)), TRUE, WITNESS.work)
        .path;
    const stem = way?.map((assignment) => assignment.filter((_, variable) => variable % 2 === 0)) ?? [
      net.pick(failing),
    ];
    const check = (order: Search): CtrlResult | undefined =>
      this.checkFrom(stem.at(-1)!, way ? body : formula, WITNESS.states, order);
    const result = check('breadth') ?? check('depth');
    if (result?.holds) throw new Error('the two checkers of CTRL disagree');
    const rest = result?.path;
    [this.chosen] = stem;
    const states = stem.map((state) => packState(state));
    const labels = states.map((state, step) =>
      labelBetween(this.space, states[step - 1] ?? this.space.initial(), state)!,
    );
    const path: Path = {
      labels: [...labels, ...(rest?.labels.slice(1) ?? [])],
      states: [...states, ...(rest?.states.slice(1) ?? [])],
      loop: rest?.loop && rest.loop + states.length - 1,
    };
    return { ...this.subject.observe(atomsIn(formula)).replay(path), isWhole: rest !== undefined };
  }
}

/** The f of `AG f`. */
function invariantOf(formula: Ctrl): Ctrl | undefined {
  if (formula.kind !== 'modality' || !formula.all || !formula.every || formula.regular.kind !== 'star')
    return undefined;
  const { body } = formula.regular;
  return body.kind === 'test' && body.formula.kind === 'constant' && body.formula.value
    ? formula.body
    : undefined;
}

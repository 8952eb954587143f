// One clock cycle of the circuit, followed by the specification. Rules 1 to 4 and the waits are checked here.
import type { Decider } from '../../../solvers/words/decide.js';
import { symbolsOf, type Word } from '../../../solvers/words/word.js';
import type { Behaviour } from '../../../spec/process/model.js';
import { hasSlot } from '../../../spec/process/usage.js';
import { Configurations, partsOf, STOP } from '../semantics/configuration.js';
import { Formulas } from '../semantics/formula.js';
import { Moves } from '../semantics/moves.js';
import { allowanceKey, isHandshakeInput, type Allowances, type Storage } from '../subject.js';
import { Aligner } from './alignment.js';
import { Cases, type Case } from './cases.js';
import { assignRoles, dataCarriers, type Role } from './control.js';
import { Dividers } from './divider.js';
import { assuming, type Facts } from './facts.js';
import { Follower, type Position } from './follower.js';
import { Landmarks } from './landmarks.js';
import { Cycle, type Machine } from './machine.js';
import { Matcher, type Match, type SymbolicEvent } from './matching.js';
import { ON_TIME, type State, type Successor, type Suspicion, type Timing } from './state.js';
import type { Tactics } from './tactics.js';
import { Taps } from './taps.js';

/** Counts of cycles stop here, so that there are few states. */
const MAX_LATE = 12;
const MAX_STILL = 24;

export class Product {
  readonly configurations: Configurations;
  readonly moves: Moves;
  readonly follower: Follower;
  readonly dividers: Dividers;
  private readonly roles: Role[];
  /** The most cycles that were seen between the end of each `wait` and the next event. */
  readonly lateness = new Map<string, number>();
  /** The waits whose end was not seen apart from all else: those beside another thread, and those that began unseen. */
  readonly looseWaits = new Set<Behaviour>();
  private readonly controlCells: readonly number[];
  private readonly cases: Cases;
  private readonly matcher: Matcher;
  readonly aligner: Aligner;
  readonly landmarks: Landmarks;
  private readonly carriers: ReadonlySet<Storage>;

  constructor(
    readonly machine: Machine,
    readonly decider: Decider,
    readonly tactics: Tactics,
    private readonly allowances: Allowances,
  ) {
    const { words, subject } = machine;
    this.configurations = new Configurations(subject.system, new Formulas(words));
    this.moves = new Moves(
      words,
      this.configurations,
      (gate) => gate in subject.gates && isHandshakeInput(subject.gates[gate]),
    );
    this.landmarks = new Landmarks(machine, tactics.trustsHints);
    this.follower = new Follower(
      decider,
      this.configurations,
      this.moves,
      tactics,
      new Taps(subject.taps ?? []),
      !this.landmarks.isComplete,
    );
    this.matcher = new Matcher(decider, this.configurations, this.moves, this.follower, tactics);

    this.dividers = new Dividers(machine, decider);
    this.carriers = dataCarriers(subject);
    this.roles = assignRoles(machine, tactics.grain);
    const isState = machine.cells.map(({ symbol }, i) => this.roles[i] === 'split' && symbol.width > 1);
    this.aligner = new Aligner(decider, this.configurations, this.follower, isState, tactics, this.landmarks);
    this.controlCells = [...this.roles.keys()].filter((i) => this.roles[i] !== 'data');
    this.cases = new Cases(machine, decider, this.roles, tactics);
  }

  initial(): State[] {
    const held = this.machine.subject.gates.map(() => undefined);
    return this.follower
      .settle({ spec: this.configurations.initial(), facts: [] })
      .map(({ spec, facts }) => ({
        cells: this.machine.start,
        spec,
        facts,
        held,
        timing: ON_TIME,
        ended: false,
      }));
  }

  /** A level output that may not have its declared value after reset. */
  startDoubt(): Suspicion | undefined {
    const { machine } = this;
    const { words, subject } = machine;
    const step = { handshakes: new Map(), inputs: new Map() };
    const cycle = new Cycle(machine, machine.start, step.inputs, new Map());
    for (const [gate, { name, direction, handshake, data }] of subject.gates.entries()) {
      if (handshake || direction === 'input') continue;
      const isRight = words.eq(
        cycle.port(data!),
        words.constant(subject.system.top.gates[gate].initial, data!.width),
      );
      const doubt = this.suspect(step, [words.not(isRight)], `'${name}' starts at its declared value`);
      if (doubt) return doubt;
    }
    return undefined;
  }

  /** From now on a cycle is split on whether this register counts. */
  followCounter(cell: number): void {
    if (this.roles[cell] === 'data') this.roles[cell] = 'told';
  }

  mayHoldData(cell: number): boolean {
    return this.carriers.has(this.machine.cells[cell].storage);
  }

  /** The same for states that differ only in their words. */
  key({ cells, spec, held, timing: { still, due, leeway }, ended }: State): string {
    const control = this.controlCells.map((i) => cells[i].value ?? '?');
    const offers = held.map((word) => Number(word !== undefined)).join('');
    return `${control.join()} ${this.configurations.key(spec)} ${offers} ${still},${due?.wait.id},${due?.late},${leeway} ${ended}`;
  }

  wordsOf({ cells, spec, held }: State): Word[] {
    return [...cells, ...held.filter((word) => word !== undefined), ...this.configurations.dataOf(spec)];
  }

  withWords(state: State, words: readonly Word[], facts: Facts): State {
    let next = state.cells.length;
    const held = state.held.map((word) => word && words[next++]);
    const spec = this.configurations.mapData(state.spec, () => words[next++]);
    return { ...state, cells: words.slice(0, state.cells.length), held, spec, facts };
  }

  /** Names the inputs of a cycle by the first numbers that a state does not use. */
  freshInputs(state: State): (port: Word) => Word {
    const used = symbolsOf([...this.wordsOf(state), ...state.facts]);
    return ({ width, id }) => {
      for (let n = 0; ; n++) {
        const symbol = this.machine.words.symbol(width, `in${id}.${n}`);
        if (!used.has(symbol)) return symbol;
      }
    };
  }

  /** Between them, the results cover everything that can happen in the next cycle. */
  *successors(from: State, inputFor: (port: Word) => Word): Generator<Successor | Suspicion> {
    for (const { spec, facts, moved, ended } of this.follower.settle(from)) {
      const state = {
        ...from,
        spec,
        facts,
        timing: moved ? this.afterMoves(from.timing, ended) : from.timing,
      };
      for (const found of this.cases.of(state, inputFor)) {
        const doubt = 'doubt' in found ? found : this.handshakeDoubt(state, found);
        if (doubt) yield doubt;
        else yield* this.follow(state, found as Case);
      }
    }
  }

  private handshakeDoubt({ held, ended }: State, found: Case): Suspicion | undefined {
    const { words, subject } = this.machine;
    const suspect = (doubt: string, when = words.true): Suspicion | undefined =>
      this.suspect(found, assuming(words, found.facts, when), doubt);
    if (ended && !found.done) return suspect("'done' stays high");
    const mayInterrupt = found.events.some(({ gate }) => subject.gates[gate].interrupts);
    for (const [gate, { name, direction }] of subject.gates.entries()) {
      const [before, now] = [held[gate], found.offers[gate]];
      if (direction === 'input' || !before) continue;
      if (!now && !mayInterrupt) return suspect(`'${name}' stays on offer until it is taken`);
      if (now && !this.decider.equal(found.facts, before, now))
        return suspect(`the data of '${name}' is steady until it is taken`, words.not(words.eq(before, now)));
    }
    return undefined;
  }

  /** Nothing, if a closer look shows that the facts cannot hold. */
  private suspect(step: Suspicion['step'], facts: Facts, doubt: string): Suspicion | undefined {
    return this.decider.solve(facts, 'fair') === 'impossible' ? undefined : { step, facts, doubt };
  }

  private *follow(state: State, found: Case): Generator<Successor | Suspicion> {
    const { machine, matcher } = this;
    const { gates } = machine.subject;
    const cells = [...found.next];
    if (this.tactics.method !== 'explicit') this.dividers.summarise(found.cycle, cells);
    const names = (events: readonly SymbolicEvent[]): string =>
      events.map(({ gate }) => `'${gates[gate].name}'`).join(' with ');
    const doubts: (Suspicion | undefined)[] = [];

    const start = { spec: state.spec, facts: found.facts };
    const { matches, unmatched } = matcher.match(
      start,
      { ...found, isUntimely: (move) => this.landmarks.isUntimely(move, state.cells) },
      state.timing.still,
      found.done && !state.ended,
    );
    if (unmatched) {
      const doubt =
        found.events.length === 0 && found.fired.length > 0
          ? 'the specification allows a hidden event'
          : found.events.length > 0
            ? `the specification allows ${names(found.events)}`
            : "the specification has ended when 'done' rises";
      doubts.push(this.suspect(found, unmatched, doubt));
    }
    for (const match of matches) {
      const withdrawn = gates.findIndex(
        ({ direction }, gate) =>
          direction === 'output' && state.held[gate] && !found.offers[gate] && !hasSlot(match.abandons, gate),
      );
      if (withdrawn >= 0)
        doubts.push(
          this.suspect(found, match.facts, `'${gates[withdrawn].name}' stays on offer until it is taken`),
        );
      const timing = this.clock(state, found, match);
      if (typeof timing === 'string') doubts.push(this.suspect(found, match.facts, timing));
      else yield* this.finish(state, found, match, cells, timing);
    }
    yield* doubts.filter((doubt) => doubt !== undefined);
  }

  private *finish(
    state: State,
    found: Case,
    match: Match,
    cells: readonly Word[],
    timing: Timing,
  ): Generator<Successor> {
    const { follower } = this;
    const { gates } = this.machine.subject;
    const events = match.events.map(({ gate }) => gate);
    const held = found.offers.map((data, gate) =>
      events.includes(gate) || (hasSlot(match.abandons, gate) && gates[gate].direction === 'output')
        ? undefined
        : data,
    );
    const offers = found.offers.some((data, gate) => data && gates[gate].direction === 'output');
    const meets = events.length === 0 && found.fired.length > 0;
    const { spec, waits } = this.tick(found.done ? { spec: STOP, facts: match.facts } : match);
    for (const first of follower.settle({ spec, facts: match.facts }))
      for (const aligned of this.aligner.align(first, state.cells, cells))
        for (const last of aligned.moved ? follower.settle(aligned) : [{ ...first, facts: aligned.facts }]) {
          const moved = first.moved || aligned.moved || meets;
          const after = moved ? this.afterMoves(timing, last.ended ?? first.ended) : timing;
          const isStill =
            !moved && events.length === 0 && follower.timed && follower.shapes.outlook(last.spec).waits;
          const still = isStill ? Math.min(after.still + 1, MAX_STILL) : 0;
          const isWaiting = partsOf(last.spec).some((part) => 'remaining' in part && part.remaining);
          const due = isWaiting || found.done ? undefined : after.due;
          yield {
            step: {
              handshakes: found.handshakes,
              inputs: found.inputs,
              events,
              offers,
              advances: aligned.moved || waits || meets,
              waits,
            },
            state: {
              cells,
              spec: last.spec,
              facts: last.facts,
              held,
              ended: found.done,
              timing: { ...after, still, due },
            },
          };
        }
  }

  private tick({ spec, facts }: Position): { spec: Position['spec']; waits: boolean } {
    const { words } = this.machine;
    const parts = this.follower.timed ? partsOf(spec) : [];
    const running = parts.flatMap((part) => (part.kind === 'thread' && part.remaining ? part : []));
    if (running.length === 0) return { spec, waits: false };
    if (parts.some(({ kind }) => kind === 'parallel'))
      for (const { node } of running) this.looseWaits.add(node);
    let waits = false;
    const less = (remaining: Word): Word => {
      const fewer = words.binary('sub', remaining, words.constant(1, remaining.width));
      if (this.decider.allows(facts, words.is(remaining, 0)))
        return words.mux(words.is(remaining, 0), remaining, fewer);
      waits = true;
      return fewer;
    };
    return { spec: this.configurations.tick(spec, less), waits };
  }

  private afterMoves(timing: Timing, ended: Behaviour | undefined): Timing {
    return { ...timing, still: 0, due: ended ? { wait: ended, late: 0 } : timing.due };
  }

  /** Checks that the event after a `wait` is not late. Returns the timing after this cycle, or what is in doubt. */
  private clock({ timing, spec }: State, found: Case, { events, waits }: Match): Timing | string {
    if (!this.follower.timed) return timing;
    const { gates, system } = this.machine.subject;
    for (const wait of waits) this.looseWaits.add(wait);
    const { due } = timing;
    const offered = gates.findIndex(({ direction }, gate) => direction === 'output' && found.offers[gate]);
    const gate = events.at(0)?.gate ?? (offered >= 0 ? offered : found.done ? gates.length : undefined);
    if (gate === undefined) {
      if (!due) return timing;
      // It is not the circuit's delay if the specification could only take inputs, and none of them is offered.
      const awaited = new Set<number | undefined>();
      for (const { move } of this.follower.prospects({ spec, facts: found.facts }, 0))
        awaited.add(move?.gate);
      const ports = gates.filter(({ interrupts }, i) => awaited.has(i) && !interrupts);
      const isPrompt =
        ports.length === 0 ||
        ports.some(
          (port) =>
            !isHandshakeInput(port) ||
            found.handshakes.get(this.machine.signal(port.handshake!.valid)) !== false,
        );
      return { ...timing, due: isPrompt ? { ...due, late: Math.min(due.late + 1, MAX_LATE) } : undefined };
    }
    let spare = Infinity;
    if (due && !gates[gate]?.interrupts) {
      const key = allowanceKey(due.wait, gate);
      const late = due.late < MAX_LATE ? due.late : Infinity;
      this.lateness.set(key, Math.max(late, this.lateness.get(key) ?? 0));
      const allowed = this.allowances.get(key) ?? Infinity;
      if (allowed < Infinity) spare = allowed + timing.leeway - late;
      if (spare < 0)
        return `the wait on line ${system.specification.source.position(due.wait.span.start).line} is not too long`;
    }
    const isInvisible =
      events.length > 0 &&
      events.every((event) => found.guesses.includes(event) && gates[event.gate].direction === 'output');
    return { still: timing.still, leeway: isInvisible ? Math.min(spare, MAX_LATE) : 0 };
  }
}

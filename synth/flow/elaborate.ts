// Runs a specification symbolically. What it does between two calls becomes a region: hidden events turn
// into dataflow, visible ones keep their order, and each decision becomes a branch or a select.
import type { Diagnostics } from '../../spec/diagnostics.js';
import type { Behaviour, System } from '../../spec/process/model.js';
import { scalarsOf } from '../../spec/process/types.js';
import type { Span } from '../../spec/source.js';
import { CallGraph } from './calls.js';
import {
  Configurations,
  isWaitingItsTurn,
  leavesOf,
  partsOf,
  type Configuration,
  type Leaf,
} from './configuration.js';
import { Facts } from './facts.js';
import type { Block, Event, Flow, Jump, Region, VisibleGate } from './flow.js';
import { abstract } from './header.js';
import { constantBundle } from './lower.js';
import { RAM_WORDS, withMemories } from './memories.js';
import { EXIT, Moves, type Move } from './moves.js';
import { interruptScopes, isInterrupt, rivalsOf } from './rivals.js';
import { checkSubset, warnOfWithdrawals } from './subset.js';
import { tidy } from './tidy.js';
import { AT_ONCE, longerDelay, pauseDelay } from './timing.js';
import { type Graph, NO_SPAN, type Value } from './values.js';

const MAX_BLOCKS = 30_000;

/** One way through a region, as far as it has been followed. */
interface Path {
  readonly block: Block;
  configuration: Configuration;
  readonly facts: Facts;
  /** The handlers of the region's interrupts, outermost first. */
  readonly handlers: readonly Configuration[];
  readonly lastOnGate: Map<number, Event>;
  /** The `>>` operators that were pending at a fork. Its paths can meet again after one. */
  readonly meetingPoints: ReadonlySet<Behaviour>;
  readonly forked: boolean;
  /** Whether anything has happened since the first fork. */
  decided: boolean;
  /** Set once the path has passed a meeting point or a call. */
  over: boolean;
}

/** Throws an `InputError` if the specification is not synthesisable. */
export function elaborate(
  system: System,
  diagnostics: Diagnostics,
  checkpoint: () => void = () => undefined,
  ramWords = RAM_WORDS,
): Flow {
  const calls = new CallGraph();
  const gates = checkSubset(system, calls, diagnostics);
  diagnostics.stopIfFailed();
  return withMemories(diagnostics, ramWords, (graph) =>
    new Elaborator(system, gates, calls, graph, diagnostics, checkpoint).run(),
  );
}

class Elaborator {
  private readonly configurations: Configurations;
  private readonly moves: Moves;
  private readonly regions = new Map<string, Region>();
  private readonly paths: Path[] = [];
  private readonly unopened: (() => void)[] = [];
  private readonly notes = new Map<number, Flow['notes'][number]>();
  private blocks = 0;

  constructor(
    private readonly system: System,
    private readonly gates: readonly VisibleGate[],
    calls: CallGraph,
    private readonly graph: Graph,
    private readonly diagnostics: Diagnostics,
    private readonly checkpoint: () => void,
  ) {
    this.configurations = new Configurations(this.graph, system);
    this.moves = new Moves(this.configurations, calls, diagnostics);
  }

  run(): Flow {
    const { top, args } = this.system;
    const frame = args.map((value, i) => constantBundle(this.graph, top.parameters[i].type, value));
    const call = {
      kind: 'call',
      timing: AT_ONCE,
      span: top.span,
      callee: top,
      released: true,
      frame,
      gates: [...top.gates.keys()],
    } as const;
    const start = this.jumpTo(this.configurations.make(call), top.span);
    for (const open of this.unopened) {
      open();
      for (let path = this.paths.pop(); path; path = this.paths.pop()) this.follow(path);
    }
    const { regions, memories } = tidy(this.graph, start);
    warnOfWithdrawals(regions, this.gates, this.diagnostics);
    return { gates: this.gates, start, regions, memories, notes: [...this.notes.values()] };
  }

  private jumpTo(configuration: Configuration, span: Span): Jump {
    const header = abstract(this.configurations, configuration);
    let target = this.regions.get(header.key);
    if (!target) {
      const region = (target = {
        name: regionName(configuration),
        parameters: header.parameters,
        root: this.newBlock(),
        interrupts: [],
      });
      this.regions.set(header.key, region);
      this.unopened.push(() => this.open(region, header.configuration));
    }
    return { kind: 'jump', target, args: header.args, span };
  }

  private open(region: Region, header: Configuration): void {
    const scopes = interruptScopes(header);
    for (const move of [...this.moves.of(header)].filter((candidate) => isInterrupt(candidate, scopes))) {
      const { event, after } = this.perform({ ...move, timing: AT_ONCE }, true);
      region.interrupts.push({ event: event!, jump: this.jumpTo(after, move.span) });
    }
    const configuration = this.configurations.resume(header);
    region.root.horizon = this.graph.nextId();
    this.paths.push({
      block: region.root,
      configuration,
      facts: new Facts(),
      handlers: scopes.map(({ right }) => right),
      lastOnGate: new Map(),
      meetingPoints: new Set(),
      forked: false,
      decided: false,
      over: false,
    });
  }

  /** Takes whatever needs no decision, then ends the block with a decision or a jump. */
  private follow(path: Path): void {
    for (;;) {
      this.checkpoint();
      const scopes = interruptScopes(path.configuration);
      const sameHandlers =
        scopes.length === path.handlers.length && scopes.every(({ right }, i) => right === path.handlers[i]);
      if (path.over || !sameHandlers) return this.leave(path, path.configuration);

      const undecided: Move[] = [];
      let certain: Move | undefined;
      for (const offered of this.moves.of(path.configuration)) {
        if (isInterrupt(offered, scopes) || path.facts.truth(offered.guard) === false) continue;
        const move = this.moves.settle(
          scopes.length > 0 ? { ...offered, claims: offered.claims.slice(scopes.length) } : offered,
        );
        const possible = path.facts.truth(move.guard);
        if (possible && move.claims.length === 0 && !this.isPolledInput(move)) {
          certain = move;
          break;
        }
        if (possible !== false) undecided.push(move);
      }
      certain ??= this.decide(path, undecided);
      if (!certain) return;
      this.take(path, certain);
    }
  }

  /** Ends the block, or finds that the facts leave one move to take. */
  private decide(path: Path, moves: readonly Move[]): Move | undefined {
    const { configurations, graph } = this;
    const parts = partsOf(path.configuration);
    const callsWait = parts.some(isWaitingItsTurn);
    if (moves.length === 0) {
      // With an interrupt still possible the process is not over: it waits in a region of its own.
      this.leave(
        path,
        callsWait || path.handlers.length > 0 ? configurations.release(path.configuration) : undefined,
      );
      return undefined;
    }
    // Independent processes get to read only when nothing else is left, and then whichever can goes first.
    const urgent = moves.find((move) => !this.isPolledInput(move));
    const rivals = urgent ? rivalsOf(urgent, moves) : moves;
    const firstOther = rivals.findIndex((move) => !this.isInput(move));
    const fallback = firstOther < 0 ? undefined : rivals[firstOther];
    const inputs = firstOther < 0 ? rivals : rivals.slice(0, firstOther);
    const yields = !urgent && callsWait;
    const needed = fallback
      ? fallback.guard
      : yields
        ? graph.true
        : graph.any(inputs.map(({ guard }) => guard));
    const sure = path.facts.truth(needed) === true;
    if (sure && rivals[0] === fallback) return fallback;
    if (sure && rivals.length === 1 && !yields) return rivals[0];

    // Parallel decisions would multiply each other's paths. A new region lets equal outcomes meet first.
    if (path.decided && parts.some(({ kind }) => kind === 'parallel')) this.leave(path, path.configuration);
    else if (!sure)
      this.branch(path, needed, (fallback ?? inputs[0]).span)
        .toReversed()
        .forEach((outcome) => this.paths.push(outcome));
    else this.select(path, inputs, fallback, yields);
    return undefined;
  }

  private branch(path: Path, condition: Value, span: Span): Path[] {
    const [yes, no] = [true, false].map((holds) => this.fork(path, path.facts.assuming(condition, holds)));
    path.block.end = {
      kind: 'branch',
      condition: path.facts.reduced(condition),
      outcomes: [yes.block, no.block],
      span,
    };
    return [yes, no];
  }

  private select(path: Path, inputs: readonly Move[], fallback: Move | undefined, yields: boolean): void {
    // An output that only an interrupt competes with stays on offer. Any other is chosen, and then offered.
    const interrupts = inputs.filter(({ claims }) =>
      claims.some(({ choice, rank }) => choice.kind === 'disable' && rank === 0),
    );
    const withdrawable = fallback && interrupts.length > 0 && this.gates[fallback.gate]?.level === false;
    const offered = withdrawable ? [...interrupts, fallback] : inputs;
    const outcomes = offered.map(({ guard }) => this.fork(path, path.facts.assuming(guard, true)));
    const arms = offered.map((move, i) => {
      if (offered.some((other, j) => j < i && other.gate === move.gate && path.facts.truth(other.guard))) {
        this.diagnostics.warning(
          move.span,
          `an earlier alternative always takes this input first`,
          'receive once, and then choose by guards',
        );
      }
      const { event, after } = this.perform({ ...move, timing: { after: move.timing.after } });
      Object.assign(outcomes[i], { configuration: after, decided: true, over: move.entersCall === true });
      outcomes[i].block.horizon = this.graph.nextId();
      return { guard: path.facts.truth(move.guard) ? this.graph.true : move.guard, event: event! };
    });
    const pending = [...outcomes];
    if ((fallback && !withdrawable) || yields) {
      const otherwise = this.fork(path, path.facts);
      outcomes.push(otherwise);
      if (fallback) this.take(otherwise, { ...fallback, timing: { after: fallback.timing.after } });
      else this.leave(otherwise, this.configurations.release(path.configuration));
      if (fallback) pending.push(otherwise);
    }
    const delay = [...offered, ...(fallback ? [fallback] : [])].reduce<Value | undefined>(
      (longest, { timing }) => longerDelay(this.graph, longest, timing.delay),
      undefined,
    );
    path.block.end = {
      kind: 'select',
      arms,
      outcomes: outcomes.map(({ block }) => block),
      delay,
      span: offered[0].span,
    };
    this.paths.push(...pending.reverse());
  }

  private fork(path: Path, facts: Facts): Path {
    const pending = partsOf(path.configuration).flatMap((part) =>
      part.kind === 'enable' ? [part.node] : [],
    );
    return {
      ...path,
      block: this.newBlock(path.block.horizon),
      facts,
      lastOnGate: new Map(path.lastOnGate),
      meetingPoints: new Set(pending),
      forked: true,
    };
  }

  private take(path: Path, move: Move): void {
    const earlier = path.lastOnGate.get(move.gate);
    if (earlier && !move.timing.after.includes(earlier)) {
      if (!precedes(earlier, move.timing.after)) this.noteConflict(move, earlier);
      move = { ...move, timing: { ...move.timing, after: [...move.timing.after, earlier] } };
    }
    const { event, after } = this.perform(move);
    if (event) {
      path.block.events.push(event);
      path.lastOnGate.set(move.gate, event);
    }
    path.block.horizon = this.graph.nextId();
    path.configuration = after;
    path.decided = path.forked;
    path.over = move.entersCall || (move.passes !== undefined && path.meetingPoints.has(move.passes));
  }

  private perform(move: Move, lazily = false): { event?: Event; after: Configuration } {
    const { gate, span, timing, polled } = move;
    if (gate <= EXIT || !this.gates[gate])
      return { after: move.next({ values: move.values, timing, polled }) };
    const { direction, types } = this.gates[gate];
    const id = this.graph.nextId();
    for (const sent of move.values) if (sent) this.graph.arrays.scalars(sent, span);
    const values = move.values.map(
      (sent, i) => sent ?? scalarsOf(types[i]).map((type) => this.graph.leaf('input', type, span)),
    );
    const event: Event = { id, kind: direction, gate, values: values.flat(), span, ...timing };
    return { event, after: move.next({ values, timing: { after: [event] }, lazily, polled }) };
  }

  /** Ends a block with a jump to the region of `target`, or with the end of the process. Waits come first. */
  private leave(path: Path, target: Configuration | undefined): void {
    const { graph } = this;
    const leaves = leavesOf(path.configuration);
    const span = spanOf(leaves.find(({ kind }) => kind === 'call') ?? leaves[0]);
    const cycles = leaves.reduce<Value | undefined>(
      (longest, { timing }) => longerDelay(graph, longest, timing.delay),
      undefined,
    );
    const none = cycles ? graph.test('=', cycles, graph.constant(cycles.type, 0n)) : graph.true;
    const known = path.facts.truth(none);
    if (known === undefined)
      return this.branch(path, none, span).forEach((outcome) => this.leave(outcome, target));
    const jump: Jump = target ? this.jumpTo(target, span) : { kind: 'jump', args: [], span };
    const pause: Event | undefined = known
      ? undefined
      : {
          id: graph.nextId(),
          kind: 'pause',
          gate: -1,
          values: [cycles!],
          after: [],
          delay: pauseDelay(graph, cycles!),
          span,
        };
    path.block.end = { ...jump, pause };
  }

  private isInput({ gate }: Move): boolean {
    return this.gates[gate]?.direction === 'input' && !this.gates[gate].level;
  }

  private isPolledInput(move: Move): boolean {
    return move.polled && this.isInput(move);
  }

  private noteConflict({ gate, span }: Move, earlier: Event): void {
    const { line } = this.diagnostics.source.position(earlier.span.start);
    this.notes.set(span.start, {
      span,
      text: `parallel events share gate '${this.gates[gate].name}'; this one goes after the one on line ${line}`,
    });
  }

  private newBlock(horizon = 0): Block {
    if (++this.blocks > MAX_BLOCKS) {
      const message = `one controller for this specification would have more than ${MAX_BLOCKS} branches`;
      this.diagnostics.fatal(
        this.system.top.span,
        message,
        'synthesise its parallel processes one by one with --top, and wire them together',
      );
    }
    return { events: [], horizon, end: { kind: 'jump', args: [], span: NO_SPAN } };
  }
}

function precedes(earlier: Event, events: readonly Event[]): boolean {
  const reached = new Set(events);
  for (const event of reached)
    if (event.id > earlier.id) for (const before of event.after) reached.add(before);
  return reached.has(earlier);
}

function spanOf(leaf: Leaf): Span {
  return leaf.kind === 'thread' ? leaf.node.span : leaf.span;
}

function regionName(configuration: Configuration): string {
  const owners = partsOf(configuration).flatMap((part) =>
    part.kind === 'call' ? [part.callee] : part.kind === 'thread' ? [part.node.owner] : [],
  );
  return [...new Set(owners.map(({ name }) => name))].slice(0, 3).join('_') || 'Idle';
}

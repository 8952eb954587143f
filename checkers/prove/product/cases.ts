// Splits a clock cycle into cases, in each of which the handshakes and the next control state are known.
import type { Decider } from '../../../solvers/words/decide.js';
import type { Word } from '../../../solvers/words/word.js';
import { LimitError } from '../../../spec/diagnostics.js';
import type { GatePort } from '../../../spec/netlist/ports.js';
import type { Role } from './control.js';
import { assuming, type Facts } from './facts.js';
import { Cycle, type Machine } from './machine.js';
import type { ClockEdge, SymbolicEvent } from './matching.js';
import type { State, Step, Suspicion } from './state.js';
import { MAX_EXPLICIT_BITS, type Tactics } from './tactics.js';

export interface Case extends Pick<Step, 'handshakes' | 'inputs'>, Omit<ClockEdge, 'isUntimely'> {
  readonly cycle: Cycle;
  readonly facts: Facts;
  readonly next: readonly Word[];
  /** By gate: the data on offer. For an input only if it is relied on to stay. */
  readonly offers: readonly (Word | undefined)[];
  readonly done: boolean;
}

/** The case cannot be read off before this condition is decided or, in an explicit search, its inputs. */
class Undecided {
  constructor(readonly condition: Word) {}
}

function isChoiceOfConstants({ op, args, value }: Word): boolean {
  return value !== undefined || (op === 'mux' && args.slice(1).every(isChoiceOfConstants));
}

export class Cases {
  /** The `valid` and `ready` inputs. They are always decided, so no state ever holds them. */
  private readonly handshakeInputs = new Set<Word>();
  private readonly otherInputs: readonly Word[];
  /** By tap: whether it fires. */
  private readonly taps: readonly Word[];
  private readonly mentioned = new Map<Word, Word | undefined>();

  constructor(
    private readonly machine: Machine,
    private readonly decider: Decider,
    private readonly roles: readonly Role[],
    private readonly tactics: Tactics,
  ) {
    const { gates, foreign, module, taps = [] } = machine.subject;
    const named = new Map([...module.wires, ...module.registers].map(({ signal }) => [signal.name, signal]));
    this.taps = taps.map(({ wires }) =>
      machine.words.all(wires.map((name) => machine.signal(named.get(name)!))),
    );
    for (const { direction, handshake } of gates)
      if (handshake)
        this.handshakeInputs.add(machine.signal(handshake[direction === 'input' ? 'valid' : 'ready']));
    const data = gates.flatMap((gate) => (gate.direction === 'input' && gate.data) || []);
    this.otherInputs = [...data, ...(foreign?.unknowns ?? [])].map((signal) => machine.signal(signal));
    for (const { name, direction, handshake, data: pin } of gates)
      if (
        direction === 'output' &&
        !handshake &&
        [...decider.support(machine.signal(pin!))].some((symbol) => !machine.indices.has(symbol))
      )
        throw new LimitError(`the level output '${name}' does not come from registers alone`);
  }

  *of(state: State, inputFor: (port: Word) => Word): Generator<Case | Suspicion> {
    const { machine, decider } = this;
    const { words } = machine;
    const inputs = new Map(this.otherInputs.map((port) => [port, inputFor(port)]));
    const known = new Map<Word, Word>();
    const learn = (into: Map<Word, Word>, fact: Word): Map<Word, Word> =>
      into.set(fact, words.true).set(words.not(fact), words.false);
    for (const fact of state.facts) learn(known, fact);
    machine.subject.gates.forEach(({ direction, handshake, data }, gate) => {
      if (direction === 'output' || !state.held[gate]) return;
      learn(known, machine.signal(handshake!.valid));
      if (data) inputs.set(machine.signal(data), state.held[gate]);
    });
    yield* this.impatientOutputs(new Cycle(machine, state.cells, inputs, known), state.facts);

    const pending = [{ known, inputs, facts: state.facts }];
    for (let branch = pending.pop(); branch; branch = pending.pop()) {
      decider.checkpoint();
      const { facts } = branch;
      const found = this.read(new Cycle(machine, state.cells, branch.inputs, branch.known), facts);
      if (!(found instanceof Undecided)) {
        yield found;
        continue;
      }
      const port = this.openInput(branch.inputs, found.condition);
      if (port) {
        if (port.width > MAX_EXPLICIT_BITS) throw new LimitError('an x has too many values to try them all');
        for (let value = 0; value < 2 ** port.width; value++)
          pending.push({
            ...branch,
            inputs: new Map(branch.inputs).set(port, words.constant(value, port.width)),
          });
        continue;
      }
      const isFree = this.handshakeInputs.has(found.condition);
      const sides = [words.not(found.condition), found.condition].filter(
        (side) => isFree || decider.allows(facts, side),
      );
      for (const side of sides) {
        const learnt = learn(new Map(branch.known), side);
        for (const part of assuming(words, [], side)) learn(learnt, part);
        pending.push({
          known: learnt,
          inputs: branch.inputs,
          facts: isFree || sides.length === 1 ? facts : assuming(words, facts, side),
        });
      }
    }
  }

  /** In an explicit search: an input that a word reads, and whose value is still open. */
  private openInput(inputs: ReadonlyMap<Word, Word>, word: Word): Word | undefined {
    if (this.tactics.method !== 'explicit' || word.value !== undefined) return undefined;
    return this.otherInputs.find((port) => this.decider.support(word).has(inputs.get(port)!));
  }

  /** An output's `valid` may not follow its own `ready` within a cycle. */
  private *impatientOutputs(cycle: Cycle, facts: Facts): Generator<Suspicion> {
    const { machine, decider } = this;
    const { words } = machine;
    for (const { name, direction, handshake } of machine.subject.gates) {
      if (direction === 'input' || !handshake) continue;
      const [valid, ready] = [cycle.port(handshake.valid), machine.signal(handshake.ready)];
      if (!this.mention(valid)) continue;
      const [low, high] = [words.false, words.true].map((level) =>
        words.substitution((part) => (part === ready ? level : undefined))(valid),
      );
      if (decider.equal(facts, low, high)) continue;
      const step = { handshakes: new Map(), inputs: cycle.inputs };
      yield {
        step,
        facts: assuming(words, facts, words.not(words.eq(low, high))),
        doubt: `'${name}' is offered without regard to its ready`,
      };
    }
  }

  private read(cycle: Cycle, facts: Facts): Case | Undecided {
    try {
      const { subject } = this.machine;
      const [events, guesses]: SymbolicEvent[][] = [[], []];
      const offers = subject.gates.map((port, gate) =>
        port.handshake ? this.readHandshake(cycle, port, gate, events) : undefined,
      );
      const fired = [...this.taps.keys()].filter((tap) => this.bit(cycle, cycle.of(this.taps[tap])));
      const done = this.bit(cycle, cycle.port(subject.done));
      const next = cycle.next((word, i = -1) =>
        this.roles[i] === 'split' || (this.roles[i] === 'told' && isChoiceOfConstants(word))
          ? this.constant(cycle, word)
          : this.branched(cycle, word),
      );
      subject.gates.forEach(
        (port, gate) => port.handshake ?? this.readLevel(cycle, next, port, gate, events, guesses),
      );
      for (const word of this.tactics.method === 'explicit'
        ? [...next, ...events.flatMap(({ data }) => data ?? [])]
        : [])
        if (this.openInput(cycle.inputs, word)) return new Undecided(word);
      const handshakes = new Map<Word, boolean>();
      for (const input of this.handshakeInputs)
        if (cycle.known.has(input)) handshakes.set(input, cycle.known.get(input)!.value === 1n);
      return { cycle, facts, next, events, guesses, fired, offers, done, handshakes, inputs: cycle.inputs };
    } catch (signal) {
      if (signal instanceof Undecided) return signal;
      throw signal;
    }
  }

  private readHandshake(
    cycle: Cycle,
    { direction, handshake, data }: GatePort,
    gate: number,
    events: SymbolicEvent[],
  ): Word | undefined {
    const { words } = this.machine;
    const [valid, ready] = [cycle.port(handshake!.valid), cycle.port(handshake!.ready)];
    const isWatched = direction === 'output' || this.tactics.steadyInputs;
    if (!isWatched && ready === words.false) return undefined;
    if (!this.bit(cycle, valid)) return undefined;
    const value = data ? this.free(cycle.port(data)) : words.true;
    if (this.bit(cycle, ready)) events.push({ gate, data: data && value });
    return isWatched ? value : undefined;
  }

  /** A write shows if it changes the pin, and a sample is likely if a register's next value depends on the pin. */
  private readLevel(
    cycle: Cycle,
    next: readonly Word[],
    port: GatePort,
    gate: number,
    events: SymbolicEvent[],
    guesses: SymbolicEvent[],
  ): void {
    const { machine, decider } = this;
    const now =
      cycle.inputs.get(machine.signal(port.data!)) ??
      new Cycle(machine, cycle.cells, cycle.inputs, new Map()).port(port.data!);
    const strobe =
      this.tactics.trustsStrobes && port.strobe ? this.bit(cycle, cycle.port(port.strobe)) : undefined;
    if (port.direction === 'input') {
      const isRead =
        now.value !== undefined ||
        [...next, ...cycle.known.keys()].some((word) => decider.support(word).has(now));
      if (strobe ?? isRead) (strobe ? events : guesses).push({ gate, data: now });
      return;
    }
    const data = new Cycle(machine, next, cycle.inputs, new Map()).port(port.data!);
    if (strobe || !this.bit(cycle, machine.words.eq(now, data))) events.push({ gate, data });
    else if (strobe === undefined) guesses.push({ gate, data });
  }

  private bit(cycle: Cycle, word: Word): boolean {
    const { value } = cycle.known.get(word) ?? word;
    if (value === undefined) throw new Undecided(this.free(word));
    return value === 1n;
  }

  private constant(cycle: Cycle, word: Word): Word {
    const { words } = this.machine;
    if (word.value !== undefined) return word;
    if (this.free(word).op === 'mux' && word.width > 1)
      return this.constant(cycle, word.args[this.bit(cycle, word.args[0]) ? 1 : 2]);
    const bits = Array.from({ length: word.width }, (_, i) =>
      this.bit(cycle, words.slice(word, word.width - 1 - i, 1)),
    );
    return words.concat(bits.map((bit) => (bit ? words.true : words.false)));
  }

  /** With `splitsData`, each way in which a register is written is a case of its own. */
  private branched(cycle: Cycle, word: Word): Word {
    const isWritten = this.free(word).op === 'mux' && this.tactics.splitsData && !cycle.cells.includes(word);
    return isWritten ? this.branched(cycle, word.args[this.bit(cycle, word.args[0]) ? 1 : 2]) : word;
  }

  /** The word, once it holds no handshake input. */
  private free(word: Word): Word {
    const input = this.mention(word);
    if (input) throw new Undecided(input);
    return word;
  }

  private mention(word: Word): Word | undefined {
    if (word.args.length === 0) return this.handshakeInputs.has(word) ? word : undefined;
    if (!this.mentioned.has(word))
      this.mentioned.set(
        word,
        word.args.reduce<Word | undefined>((found, arg) => found ?? this.mention(arg), undefined),
      );
    return this.mentioned.get(word);
  }
}

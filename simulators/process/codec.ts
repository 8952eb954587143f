// Terms as packed states. Only what a term can still read is kept.
import { grown } from '../../spec/int-list.js';
import type { PackedState } from '../../spec/lts/state-space.js';
import type { Behaviour, BehaviourOf, Variable } from '../../spec/process/model.js';
import { wrap } from '../../spec/process/types.js';
import type { SlotSet } from '../../spec/process/usage.js';
import { ALL_GATES, STOP, type Environment, type Term, type Terms, type ThreadNode } from './term.js';

const KINDS = { stop: 0, thread: 1, parallel: 2, disable: 3, enable: 4, hide: 5 } as const;
const KIND_BITS = 3;

/** Variables for a state to keep at a behaviour, beside those that it reads. */
export type Watched = (node: Behaviour) => readonly Variable[];

interface Kept {
  readonly gates: readonly number[];
  readonly variables: readonly Variable[];
}

/** Each operator is a word with its kind and a detail, then its gates or variables, then its operands. */
export class Codec {
  /** By the number of a behaviour. */
  private readonly kept: Kept[] = [];
  private words: Uint32Array = new Uint32Array(64);
  private input: PackedState = this.words;
  private at = 0;

  constructor(
    private readonly terms: Terms,
    private readonly watched: Watched = () => [],
  ) {}

  /** The result lasts until the next call. */
  encode(term: Term): PackedState {
    this.at = 0;
    this.write(term);
    return this.words.subarray(0, this.at);
  }

  decode(state: PackedState): Term {
    [this.input, this.at] = [state, 0];
    return this.read();
  }

  private push(word: number): void {
    if (this.at === this.words.length) this.words = grown(this.words, this.at + 1);
    this.words[this.at++] = word;
  }

  private write(term: Term): void {
    switch (term.kind) {
      case 'stop':
        return this.push(KINDS.stop);
      case 'thread':
        return this.writeEnvironment(KINDS.thread, term.node, term.environment);
      case 'enable':
        this.writeEnvironment(KINDS.enable, term.node, term.environment);
        return this.write(term.left);
      case 'hide':
        this.writeGates(KINDS.hide, term.hidden);
        return this.write(term.left);
      default:
        if (term.kind === 'parallel') this.writeGates(KINDS.parallel, term.sync);
        else this.push(KINDS.disable);
        this.write(term.left);
        return this.write(term.right);
    }
  }

  /** The detail is 1 more than the number of words, or 0 for all gates. */
  private writeGates(kind: number, set: SlotSet): void {
    const header = this.at;
    this.push(kind);
    for (let rest = set; rest > 0n; rest >>= 32n) this.push(Number(rest & 0xffffffffn));
    if (set !== ALL_GATES) this.words[header] |= (this.at - header) << KIND_BITS;
  }

  private writeEnvironment(kind: number, node: Behaviour, { frame, gates }: Environment): void {
    const kept = this.keptBy(node);
    this.push((node.id << KIND_BITS) | kind);
    for (const slot of kept.gates) this.push(gates[slot]);
    for (const { slot, type } of kept.variables) {
      if (type.width <= 32) this.push(Number(frame[slot]));
      else
        for (let low = 0; low < type.width; low += 32)
          this.push(Number((frame[slot] >> BigInt(low)) & 0xffffffffn));
    }
  }

  private read(): Term {
    const { terms } = this;
    const header = this.input[this.at++];
    const detail = header >>> KIND_BITS;
    const node = terms.system.specification.behaviours[detail];
    switch (header % (1 << KIND_BITS)) {
      case KINDS.stop:
        return STOP;
      case KINDS.thread:
        return terms.thread(node as ThreadNode, this.readEnvironment(node));
      case KINDS.parallel:
        return terms.parallel(
          detail === 0 ? ALL_GATES : this.readNumber(detail - 1),
          this.read(),
          this.read(),
        );
      case KINDS.disable:
        return terms.disable(this.read(), this.read());
      case KINDS.enable: {
        const environment = this.readEnvironment(node);
        return terms.enable(this.read(), node as BehaviourOf<'enable'>, environment);
      }
      default:
        return terms.hide(this.readNumber(detail - 1), this.read());
    }
  }

  private readNumber(words: number): bigint {
    let value = words > 0 ? BigInt(this.input[this.at++]) : 0n;
    for (let i = 1; i < words; i++) value |= BigInt(this.input[this.at++]) << BigInt(32 * i);
    return value;
  }

  private readEnvironment(node: Behaviour): Environment {
    const kept = this.keptBy(node);
    const gates: number[] = [];
    const frame: bigint[] = [];
    for (const slot of kept.gates) gates[slot] = this.input[this.at++];
    for (const { slot, type } of kept.variables) {
      const bits = this.readNumber(Math.ceil(type.width / 32));
      frame[slot] = type.signed ? wrap(type, bits) : bits;
    }
    return { frame, gates };
  }

  private keptBy(node: Behaviour): Kept {
    return (this.kept[node.id] ??= this.toKeep(node));
  }

  private toKeep(node: Behaviour): Kept {
    const { usage } = this.terms;
    const read = node.kind === 'enable' ? usage.variablesAfter(node) : usage.variables(node);
    return {
      gates: usage.gates(node.kind === 'enable' ? node.right : node),
      variables: [...new Set([...read.map((slot) => node.owner.variables[slot]), ...this.watched(node)])],
    };
  }
}

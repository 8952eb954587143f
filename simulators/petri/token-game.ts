import { LimitError } from '../../spec/diagnostics.js';
import { INTERNAL, isExit } from '../../spec/lts/state-space.js';
import { MAX_TOKENS, type Arc, type PetriNet } from '../../spec/petri/net.js';

/** Pairs of a place and a number, for each transition in a row. */
class ArcTable {
  readonly first: Int32Array;
  readonly pairs: Int32Array;

  constructor(arcs: readonly (readonly Arc[])[]) {
    this.first = new Int32Array(arcs.length + 1);
    arcs.forEach((own, transition) => (this.first[transition + 1] = this.first[transition] + 2 * own.length));
    this.pairs = Int32Array.from(arcs.flat().flatMap(({ place, weight }) => [place, weight]));
  }
}

/** The rules of a net without its times. */
export class TokenGame {
  /** The transitions' names. Those that would mean something else as a label are put in braces. */
  readonly labels: readonly string[];
  private readonly needs: ArcTable;
  private readonly inhibitors: ArcTable;
  private readonly inputs: ArcTable;
  private readonly outputs: ArcTable;
  private readonly drained: Int32Array;

  constructor(readonly net: PetriNet) {
    const { transitions, places } = net;
    this.labels = transitions.map(({ name }) => (isExit(name) || name === INTERNAL ? `{${name}}` : name));
    this.needs = new ArcTable(transitions.map(({ inputs, reads }) => [...inputs, ...reads]));
    this.inhibitors = new ArcTable(transitions.map((each) => each.inhibitors));
    this.inputs = new ArcTable(transitions.map((each) => each.inputs));
    this.outputs = new ArcTable(transitions.map((each) => each.outputs));
    this.drained = new Int32Array(places.length);
  }

  initial(): Int32Array {
    return Int32Array.from(this.net.places, (place) => place.tokens);
  }

  isEnabled(transition: number, marking: Int32Array): boolean {
    const { needs, inhibitors } = this;
    for (let at = needs.first[transition]; at < needs.first[transition + 1]; at += 2)
      if (marking[needs.pairs[at]] < needs.pairs[at + 1]) return false;
    for (let at = inhibitors.first[transition]; at < inhibitors.first[transition + 1]; at += 2)
      if (marking[inhibitors.pairs[at]] >= inhibitors.pairs[at + 1]) return false;
    return true;
  }

  /** Lists the enabled transitions from index 1, where their variables stand in a matrix, and returns the end. */
  listEnabled(marking: Int32Array, enabled: Int32Array): number {
    let end = 1;
    for (let transition = 0; transition < this.labels.length; transition++)
      if (this.isEnabled(transition, marking)) enabled[end++] = transition;
    return end;
  }

  fire(transition: number, marking: Int32Array, target: Int32Array): void {
    const { inputs, outputs, drained } = this;
    drained.set(marking);
    for (let at = inputs.first[transition]; at < inputs.first[transition + 1]; at += 2)
      drained[inputs.pairs[at]] -= inputs.pairs[at + 1];
    target.set(drained);
    for (let at = outputs.first[transition]; at < outputs.first[transition + 1]; at += 2) {
      const place = outputs.pairs[at];
      if (target[place] + outputs.pairs[at + 1] > MAX_TOKENS)
        throw new LimitError(`a place would hold over ${MAX_TOKENS} tokens`);
      target[place] += outputs.pairs[at + 1];
    }
  }

  /**
   * Just after `fire`: for each transition of `after`, where it stands in `before` if its clock runs on, and
   * otherwise 0. A clock restarts if its transition fired, or was not enabled while the inputs were away.
   */
  findPersistent(
    fired: number,
    before: Int32Array,
    beforeEnd: number,
    after: Int32Array,
    afterEnd: number,
    sources: Int32Array,
  ): void {
    for (let at = 1, old = 1; at < afterEnd; at++) {
      const transition = after[at];
      while (old < beforeEnd && before[old] < transition) old++;
      const wasEnabled = old < beforeEnd && before[old] === transition;
      sources[at] = wasEnabled && transition !== fired && this.isEnabled(transition, this.drained) ? old : 0;
    }
  }
}

// Terms as packed states. Only what a term can still read is kept.
import type { PackedState } from '../../spec/lts/state-space.js';
import type { Behaviour, BehaviourOf } from '../../spec/process/model.js';
import { wrap } from '../../spec/process/types.js';
import type { SlotSet } from '../../spec/process/usage.js';
import { ALL_GATES, STOP, type Environment, type Term, type Terms, type ThreadNode } from './term.js';

const KINDS = ['stop', 'thread', 'parallel', 'disable', 'enable', 'hide'] as const;
const KIND_BITS = 3;

export function encode(terms: Terms, root: Term): PackedState {
  const words: number[] = [];
  const header = (term: Term, detail: number): number =>
    words.push((detail << KIND_BITS) | KINDS.indexOf(term.kind));
  const gateSet = (term: Term, set: SlotSet): void => {
    const at = header(term, 0) - 1;
    for (; set > 0n; set >>= 32n) words.push(Number(BigInt.asUintN(32, set)));
    words[at] |= (set === ALL_GATES ? 0 : words.length - at) << KIND_BITS;
  };
  const environment = (node: Behaviour, { frame, gates }: Environment): void => {
    const kept = keptSlots(terms, node);
    for (const slot of kept.gates) words.push(gates[slot]);
    for (const slot of kept.variables) {
      const { width } = node.owner.variables[slot].type;
      for (let low = 0; low < width; low += 32)
        words.push(Number(BigInt.asUintN(32, frame[slot] >> BigInt(low))));
    }
  };
  const write = (term: Term): void => {
    if (term.kind === 'parallel') gateSet(term, term.sync);
    else if (term.kind === 'hide') gateSet(term, term.hidden);
    else header(term, 'node' in term ? term.node.id : 0);
    if ('node' in term) environment(term.node, term.environment);
    if ('left' in term) write(term.left);
    if ('right' in term) write(term.right);
  };
  write(root);
  return Uint32Array.from(words);
}

export function decode(terms: Terms, words: PackedState): Term {
  let at = 0;
  const number = (length: number): bigint => {
    let value = 0n;
    for (let i = 0; i < length; i++) value |= BigInt(words[at++]) << BigInt(32 * i);
    return value;
  };
  const environment = (node: Behaviour): Environment => {
    const kept = keptSlots(terms, node);
    const gates: number[] = [];
    const frame: bigint[] = [];
    for (const slot of kept.gates) gates[slot] = words[at++];
    for (const slot of kept.variables) {
      const { type } = node.owner.variables[slot];
      frame[slot] = wrap(type, number(Math.ceil(type.width / 32)));
    }
    return { frame, gates };
  };
  const read = (): Term => {
    const detail = words[at] >>> KIND_BITS;
    const node = terms.system.specification.behaviours[detail];
    switch (KINDS[words[at++] % (1 << KIND_BITS)]) {
      case 'stop':
        return STOP;
      case 'thread':
        return terms.thread(node as ThreadNode, environment(node));
      case 'parallel':
        return terms.parallel(detail === 0 ? ALL_GATES : number(detail - 1), read(), read());
      case 'disable':
        return terms.disable(read(), read());
      case 'enable': {
        const surroundings = environment(node);
        return terms.enable(read(), node as BehaviourOf<'enable'>, surroundings);
      }
      case 'hide':
        return terms.hide(number(detail - 1), read());
    }
  };
  return read();
}

function keptSlots(
  { usage }: Terms,
  node: Behaviour,
): { gates: readonly number[]; variables: readonly number[] } {
  if (node.kind === 'enable')
    return { gates: usage.gates(node.right), variables: usage.variablesAfter(node) };
  return { gates: usage.gates(node), variables: usage.variables(node) };
}

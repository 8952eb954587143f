// Boolean networks as logic programs, after Khaled, Benhamou and Trinh, "Using Answer Set Programming to Deal
// with Boolean Networks and Attractor Computation". Their rules are in disjunctive normal form; here a part of
// a rule is an atom of its own, so that a program is as long as its network.
import { ProgramBuilder, type LogicProgram } from '../asp/program.js';
import { inputsOf, nodeCount, toAndNot, type AndNotNetwork } from './and-not.js';
import { FALSE, FREE, isNegated, nodeOf, type BooleanNetwork, type Cube, type Update } from './network.js';
import { legalNames } from './write-bnet.js';

export interface NetworkProgram {
  readonly program: LogicProgram;
  /** By step and node: the atom that holds if the node is 1. */
  readonly on: readonly (readonly number[])[];
}

export interface PathRequest {
  readonly update: Update;
  readonly steps: number;
  readonly from: Cube;
  readonly to: Cube;
}

function quotedNames({ names }: BooleanNetwork): string[] {
  return legalNames(names, (name) => name.replace(/\p{Cc}/gu, '_')).map(
    (name) => `"${name.replace(/["\\]/g, '\\$&')}"`,
  );
}

function choose(builder: ProgramBuilder, atom: string): void {
  builder.rule(atom, [`not -${atom}`]);
  builder.rule(`-${atom}`, [`not ${atom}`]);
}

/** Derives `next` for each node whose rule is 1 in the state `on`. `time` ends the arguments of each part. */
function applyRules(
  builder: ProgramBuilder,
  network: AndNotNetwork,
  { on, next, time }: { on: readonly string[]; next: readonly string[]; time: string },
): void {
  const part = (vertex: number): string => `part(${vertex - on.length}${time})`;
  const text = (literal: number): string =>
    (isNegated(literal) ? 'not ' : '') + (on[(literal >> 1) - 1] ?? part(literal >> 1));
  for (let vertex = 1; vertex <= nodeCount(network); vertex++) {
    const inputs = inputsOf(network, vertex);
    if (inputs[0] !== FALSE) builder.rule(next[vertex - 1] ?? part(vertex), Array.from(inputs, text));
  }
}

function finish(builder: ProgramBuilder, states: readonly string[][], shown?: string[]): NetworkProgram {
  const on = states.map((state) => state.map((atom) => builder.atom(atom)));
  return { program: builder.finish(shown), on };
}

/** Its stable models are the fixed points. */
export function fixedPointProgram(network: BooleanNetwork): NetworkProgram {
  const builder = new ProgramBuilder();
  const names = quotedNames(network);
  const [on, next] = ['on', 'next'].map((predicate) => names.map((name) => `${predicate}(${name})`));
  for (const atom of on) choose(builder, atom);
  applyRules(builder, toAndNot(network), { on, next, time: '' });
  on.forEach((atom, node) => {
    builder.rule(undefined, [atom, `not ${next[node]}`]);
    builder.rule(undefined, [next[node], `not ${atom}`]);
  });
  return finish(builder, [on], ['on/1']);
}

/** A node whose rule disagrees with it changes, unless another does. Two chains tell that in linear size. */
function changeOne(
  builder: ProgramBuilder,
  at: (predicate: string) => string[],
  following: readonly string[],
): void {
  const [on, next, change, before, after] = ['on', 'next', 'change', 'before', 'after'].map(at);
  on.forEach((atom, node) => {
    const unblocked = [`not ${before[node]}`, `not ${after[node]}`];
    builder.rule(change[node], [atom, `not ${next[node]}`, ...unblocked]);
    builder.rule(change[node], [next[node], `not ${atom}`, ...unblocked]);
    builder.rule(following[node], [atom, `not ${change[node]}`]);
    builder.rule(following[node], [change[node], `not ${atom}`]);
    if (node === 0) return;
    for (const cause of [change, before]) builder.rule(before[node], [cause[node - 1]]);
    for (const cause of [change, after]) builder.rule(after[node - 1], [cause[node]]);
  });
}

/** Its stable models are the paths of so many steps. An asynchronous step changes one node, if any can change. */
export function pathProgram(
  network: BooleanNetwork,
  { update, steps, from, to }: PathRequest,
  work: (amount: number) => void = () => undefined,
): NetworkProgram {
  const builder = new ProgramBuilder();
  const [names, andNot] = [quotedNames(network), toAndNot(network)];
  const atoms = (predicate: string, step: number): string[] =>
    names.map((name) => `${predicate}(${name},${step})`);
  const states = Array.from({ length: steps + 1 }, (_, step) => atoms('on', step));
  states[0].forEach((atom, node) => {
    if (from[node] === FREE) choose(builder, atom);
    else if (from[node] === 1) builder.rule(atom);
  });
  for (let step = 0; step < steps; step++) {
    work(names.length + network.left.length);
    const next = update === 'sync' ? states[step + 1] : atoms('next', step);
    applyRules(builder, andNot, { on: states[step], next, time: `,${step}` });
    if (update === 'async') changeOne(builder, (predicate) => atoms(predicate, step), states[step + 1]);
  }
  for (const [node, value] of to.entries())
    if (value !== FREE) builder.rule(undefined, [(value ? 'not ' : '') + states[steps][node]]);
  return finish(builder, states, ['on/2']);
}

/** If every node copies or inverts the one before it on a single cycle: the nodes in that order. */
export function ringOrder(network: BooleanNetwork): number[] | undefined {
  const { rules } = network;
  const backwards: number[] = [];
  let node = 0;
  do backwards.push((node = nodeOf(network, rules[node])));
  while (node > 0 && backwards.length < rules.length);
  return node === 0 && backwards.length === rules.length ? backwards.reverse() : undefined;
}

export interface RingProgram extends NetworkProgram {
  /** By node: the atom that holds if it is 0. */
  readonly off: readonly number[];
}

/** For a ring. A node gets a value if nothing says that the node before it lacks the value that causes it. */
export function ringProgram(network: BooleanNetwork): RingProgram {
  const builder = new ProgramBuilder();
  const on = quotedNames(network).map((name) => `on(${name})`);
  network.rules.forEach((rule, node) => {
    const source = on[nodeOf(network, rule)];
    const [lowers, raises] = isNegated(rule) ? [source, `-${source}`] : [`-${source}`, source];
    builder.rule(on[node], [`not ${lowers}`]);
    builder.rule(`-${on[node]}`, [`not ${raises}`]);
  });
  return { ...finish(builder, [on]), off: on.map((atom) => builder.atom(`-${atom}`)) };
}

/** The states that a stable model stands for. */
export function statesOf({ program, on }: NetworkProgram, model: readonly number[]): string[] {
  const holds = new Uint8Array(program.atoms.length);
  for (const atom of model) holds[atom] = 1;
  return on.map((state) => state.map((atom) => holds[atom]).join(''));
}

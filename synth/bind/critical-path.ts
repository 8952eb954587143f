// The longest path of a bound design by the delay model, false paths included. It trusts no scheduler or binder.
import type { Span } from '../../spec/source.js';
import { readsOfDecision, readsOfEvent } from '../flow/flow.js';
import { NO_SPAN, type Computed, type Value } from '../flow/values.js';
import {
  CONTROL_DELAY,
  delayOf,
  periodFor,
  RAM_DELAY,
  REGISTER_DELAY,
  SHARING_DELAY,
  WiringDelays,
} from '../schedule/delays.js';
import { lineage, type Phase } from '../schedule/machine.js';
import { isLoad } from '../schedule/resources.js';
import { contestedUnits, type Binding, type Unit } from './binding.js';

export interface CriticalPath {
  /** The shortest clock period in nanoseconds; infinite if there is a loop, or a path from port to port. */
  readonly period: number;
  /** The same, before it is rounded up to a tenth. */
  readonly delay: number;
  /** The slowest operation on the path, unless the path is all wiring. */
  readonly slowest?: Computed;
  readonly span: Span;
}

/** Whatever reads values: a unit, an operation without one, or the end of a path. */
interface Reader {
  readonly operations: readonly Computed[];
  readonly inputs: { readonly from: Reader | 'register' | 'port'; readonly delay: number }[];
  readonly span: Span;
  readonly isPort?: boolean;
}

interface Arrival {
  time: number;
  fromPort: boolean;
  slowest?: Computed;
}

export function criticalPath(binding: Binding): CriticalPath {
  const { resources } = binding.machine.schedule;
  const readers = findReaders(binding);
  const waiting = new Map(readers.map((reader) => [reader, 0]));
  const fed = new Map(readers.map((reader): [Reader, Reader[]] => [reader, []]));
  for (const reader of readers)
    for (const { from } of reader.inputs) {
      if (typeof from === 'string') continue;
      fed.get(from)!.push(reader);
      waiting.set(reader, waiting.get(reader)! + 1);
    }

  const done = new Map<Reader, Arrival>();
  const slower = (a: Computed | undefined, b: Computed): Computed =>
    a && delayOf(a, resources) >= delayOf(b, resources) ? a : b;
  let worst: CriticalPath = { period: periodFor(0), delay: REGISTER_DELAY, span: NO_SPAN };
  const ready = readers.filter((reader) => waiting.get(reader) === 0);
  for (const reader of ready) {
    const path: Arrival = { time: 0, fromPort: false };
    for (const { from, delay } of reader.inputs) {
      const earlier: Arrival =
        typeof from === 'string' ? { time: 0, fromPort: from === 'port' } : done.get(from)!;
      path.fromPort ||= earlier.fromPort;
      if (earlier.time + delay > path.time)
        [path.time, path.slowest] = [earlier.time + delay, earlier.slowest];
    }
    if (reader.operations.length > 0) {
      const own = reader.operations.reduce(slower);
      path.time += delayOf(own, resources) + (reader.operations.length > 1 ? SHARING_DELAY : 0);
      path.slowest = slower(path.slowest, own);
    }
    done.set(reader, path);
    const time = reader.isPort && path.fromPort ? Infinity : path.time + (reader.isPort ? CONTROL_DELAY : 0);
    const [{ slowest }, delay] = [path, time + REGISTER_DELAY];
    if (delay > worst.delay)
      worst = { period: periodFor(time), delay, slowest, span: (slowest ?? reader).span };
    for (const next of fed.get(reader)!)
      if (waiting.set(next, waiting.get(next)! - 1).get(next) === 0) ready.push(next);
  }
  return ready.length < readers.length ? { ...worst, period: Infinity, delay: Infinity } : worst;
}

function findReaders({ machine, unitOf }: Binding): Reader[] {
  const wiring = new WiringDelays();
  const readers = new Map<Unit | Computed | Reader, Reader>();
  const readerOf = (operation: Computed): Reader => {
    const unit = unitOf.get(operation);
    const key = unit ?? operation;
    if (!readers.has(key))
      readers.set(key, { operations: unit?.operations ?? [operation], inputs: [], span: operation.span });
    return readers.get(key)!;
  };
  const read = (reader: Reader, values: readonly Value[], { state }: Phase): void => {
    for (const [source, delay] of wiring.into(values)) {
      const stored = machine.origins.get(source)?.state !== state;
      if (!stored && isLoad(source)) reader.inputs.push({ from: 'register', delay: RAM_DELAY + delay });
      else
        reader.inputs.push({
          from: stored ? 'register' : 'operator' in source ? readerOf(source) : 'port',
          delay,
        });
    }
  };
  const end = (values: readonly Value[], phase: Phase, span: Span, isPort: boolean): void => {
    const reader = { operations: [], inputs: [], span, isPort };
    readers.set(reader, reader);
    read(reader, values, phase);
  };
  for (const state of machine.states) {
    const contested = contestedUnits(unitOf, state);
    for (const phase of state.phases) {
      for (const operation of phase.starting) {
        const tests = contested.has(unitOf.get(operation)!) ? lineage(phase).slice(1) : [];
        const conditions = tests.flatMap(({ end }) => (end.kind === 'branch' ? end.condition : []));
        read(readerOf(operation), [...operation.operands, ...conditions], phase);
      }
      for (const event of phase.events) end(readsOfEvent(event), phase, event.span, true);
      if (phase.end.kind === 'jump') end(phase.end.args, phase, phase.end.span, false);
      else if (phase.end.kind !== 'next') end(readsOfDecision(phase.end), phase, phase.end.span, true);
    }
  }
  return [...readers.values()];
}

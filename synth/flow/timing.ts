// What a thread's next visible event has to wait for.
import { bitsFor, intType } from '../../spec/process/types.js';
import type { Event } from './flow.js';
import { constantOf, type Graph, type Value } from './values.js';

export interface Timing {
  readonly after: readonly Event[];
  /** The cycles that `wait` has asked for since, as an unsigned value. */
  readonly delay?: Value;
}

export const AT_ONCE: Timing = { after: [] };

/** The timing of threads that have met. */
export function joinTimings(graph: Graph, a: Timing, b: Timing): Timing {
  if (a === b) return a;
  return {
    after: a.after === b.after ? a.after : [...new Set([...a.after, ...b.after])],
    delay: longerDelay(graph, a.delay, b.delay),
  };
}

export function longerDelay(graph: Graph, a: Value | undefined, b: Value | undefined): Value | undefined {
  if (!a || !b || a === b) return a ?? b;
  const [x, y] = widened(graph, [a, b], 0);
  return trimmed(graph, graph.apply('if', x.type, [graph.test('<', x, y), y, x], a.span, true));
}

/** A negative number of cycles counts as none. */
export function afterWaiting(graph: Graph, timing: Timing, cycles: Value): Timing {
  const { type, span } = cycles;
  const zero = graph.constant(type, 0n);
  let delay = graph.cast(
    intType(type.width, false),
    graph.apply('if', type, [graph.test('<', cycles, zero), zero, cycles], span, true),
  );
  if (timing.delay) {
    const terms = widened(graph, [timing.delay, delay], 1);
    delay = graph.apply('+', terms[0].type, terms, span, true);
  }
  return { after: timing.after, delay: trimmed(graph, delay) };
}

/** The delay of a pause that lasts `cycles`, at least 1: its step takes one cycle anyway. */
export function pauseDelay(graph: Graph, cycles: Value): Value | undefined {
  return trimmed(
    graph,
    graph.apply('-', cycles.type, [cycles, graph.constant(cycles.type, 1n)], cycles.span, true),
  );
}

function widened(graph: Graph, values: readonly Value[], spare: number): Value[] {
  const type = intType(Math.max(...values.map((value) => value.type.width)) + spare, false);
  return values.map((value) => graph.cast(type, value));
}

/** A constant delay needs only as many counter bits as it has. */
function trimmed(graph: Graph, delay: Value): Value | undefined {
  const cycles = constantOf(delay);
  if (cycles === undefined) return delay;
  return cycles === 0n ? undefined : graph.constant(intType(bitsFor(cycles), false), cycles);
}

// Coverability in a safe Petri net by a complete prefix of its unfolding, after Esparza, Römer and Vogler, "An
// Improvement of McMillan's Unfolding Algorithm". Independent transitions are never interleaved.
import { LimitError } from '../spec/diagnostics.js';
import { withCommas } from '../spec/words.js';
import { Limits } from './limits.js';

/** A bound on the memory that the concurrency relation takes. */
const MAX_PAIRS = 60_000_000;

export interface Transition {
  /** Not empty. A place that is only read is in both lists. */
  readonly takes: readonly number[];
  readonly gives: readonly number[];
}

/** A token, as one event produced it. */
interface Condition {
  readonly id: number;
  readonly place: number;
  readonly producer?: Event;
  /** The conditions that can hold at the same time, by rising `id`. */
  readonly concurrent: Condition[];
}

interface Event {
  readonly transition: number;
  readonly preset: readonly Condition[];
  /** The length of the longest chain of events that ends in it. */
  readonly depth: number;
}

/** An event that may be added, with all events that it needs, itself included. */
interface Extension {
  readonly event: Event;
  readonly history: readonly Event[];
}

export class Unfolding {
  /** How many events the prefix has so far, cut-offs included. */
  events = 0;
  private conditions = 0;
  private pairs = 0;
  private readonly transitions: readonly Transition[];
  private readonly takers = new Map<number, number[]>();
  /** By the size of their history. An event's extensions are all larger than itself. */
  private readonly waiting: Event[][] = [];
  private readonly markings = new Set<string>();

  /** Each goal is a set of places, and becomes a transition that ends the search once it can fire. */
  constructor(
    private readonly ordinary: readonly Transition[],
    private readonly initial: readonly number[],
    goals: readonly (readonly number[])[],
    private readonly limits = new Limits(),
  ) {
    this.transitions = [...ordinary, ...goals.map((takes) => ({ takes, gives: [] }))];
    this.transitions.forEach(({ takes }, transition) => {
      for (const place of takes)
        (this.takers.get(place) ?? this.takers.set(place, []).get(place)!).push(transition);
    });
  }

  /** Whether a reachable marking covers a goal. */
  reachesGoal(): boolean {
    this.markings.add(this.markingAfter([]));
    if (this.transitions.some(({ takes }) => takes.length === 0) || this.produce(this.initial, []))
      return true;
    for (const events of this.waiting)
      for (const { event, history } of this.inOrder(events ?? [])) {
        this.events++;
        // A cut-off: an event that is earlier in the order led to the same marking.
        if (this.markings.size === this.markings.add(this.markingAfter(history)).size) continue;
        const [first, ...rest] = event.preset.toSorted((a, b) => a.concurrent.length - b.concurrent.length);
        const beside = first.concurrent.filter((condition) =>
          rest.every((other) => areConcurrent(other, condition)),
        );
        if (this.produce(this.transitions[event.transition].gives, beside, event)) return true;
      }
    return false;
  }

  /** Orders histories of one size by the transitions that they hold, and then by their Foata normal forms. */
  private inOrder(events: readonly Event[]): Extension[] {
    const keyed = events.map((event) => {
      const history = historyOf(event);
      this.limits.work(history.length);
      const parikh = Float64Array.from(history, ({ transition }) => transition).sort();
      const foata = Float64Array.from(
        history,
        ({ transition, depth }) => depth * this.transitions.length + transition,
      ).sort();
      return { event, history, parikh, foata };
    });
    return keyed.sort((a, b) => compare(a.parikh, b.parikh) || compare(a.foata, b.foata));
  }

  private markingAfter(history: readonly Event[]): string {
    const marked = new Set(this.initial);
    for (const { transition } of history.toSorted((a, b) => a.depth - b.depth)) {
      for (const place of this.transitions[transition].takes) marked.delete(place);
      for (const place of this.transitions[transition].gives) marked.add(place);
    }
    return Int32Array.from(marked).sort().join();
  }

  /** Adds an event's conditions and notes the events that they make possible. Returns whether one is a goal. */
  private produce(places: readonly number[], beside: readonly Condition[], producer?: Event): boolean {
    if ((this.pairs += 2 * places.length * beside.length) > MAX_PAIRS)
      throw new LimitError(`the unfolding ran out of room after ${withCommas(this.events)} events`);
    this.limits.work(places.length * beside.length);
    const fresh = places.map((place): Condition => ({
      id: this.conditions++,
      place,
      producer,
      concurrent: [...beside],
    }));
    for (const condition of fresh)
      for (const other of [...beside, ...fresh]) if (other !== condition) other.concurrent.push(condition);
    // The net is safe, so nothing beside a fresh condition is on its place: each new event takes a fresh one.
    const offers = new Map<number, Condition[]>();
    for (const condition of [...beside, ...fresh])
      (offers.get(condition.place) ?? offers.set(condition.place, []).get(condition.place)!).push(condition);
    for (const transition of new Set(places.flatMap((place) => this.takers.get(place) ?? []))) {
      const { takes } = this.transitions[transition];
      if (!takes.every((place) => offers.has(place))) continue;
      for (const preset of this.concurrentChoices(takes.map((place) => offers.get(place)!))) {
        if (transition >= this.ordinary.length) return true;
        const event = {
          transition,
          preset,
          depth: 1 + Math.max(...preset.map(({ producer }) => producer?.depth ?? 0)),
        };
        (this.waiting[historyOf(event).length] ??= []).push(event);
      }
    }
    return false;
  }

  /** Each way to take one condition from every list, so that all are concurrent. */
  private *concurrentChoices(lists: readonly (readonly Condition[])[]): Generator<Condition[]> {
    if (lists.length === 0) return yield [];
    const [shortest, ...rest] = lists.toSorted((a, b) => a.length - b.length);
    for (const chosen of shortest) {
      this.limits.work(lists.length);
      const left = rest.map((list) => list.filter((other) => areConcurrent(chosen, other)));
      for (const others of this.concurrentChoices(left)) yield [chosen, ...others];
    }
  }
}

function historyOf(event: Event): Event[] {
  const history = new Set([event]);
  for (const { preset } of history) for (const { producer } of preset) if (producer) history.add(producer);
  return [...history];
}

function areConcurrent({ concurrent }: Condition, other: Condition): boolean {
  let [low, high] = [0, concurrent.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (concurrent[middle].id < other.id) low = middle + 1;
    else high = middle;
  }
  return concurrent[low] === other;
}

function compare(a: Float64Array, b: Float64Array): number {
  const at = a.findIndex((value, index) => value !== b[index]);
  return at < 0 ? 0 : a[at] - b[at];
}

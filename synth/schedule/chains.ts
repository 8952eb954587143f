// When within a step each result is there, for a scheduler that chains operations up to a clock period.
import type { Computed, Value } from '../flow/values.js';
import { CONTROL_DELAY, fitsClock, periodFor, RAM_DELAY, scheduledDelay, WiringDelays } from './delays.js';
import { isLoad, isSequential, latencyOf, type Resources } from './resources.js';
import type { Cuts } from './schedule.js';

/** An output, a guard or a wait is `control`. */
export type Reader = Computed | 'control' | 'jump';

export interface Arrival {
  /** The step in which the value comes into being. */
  readonly step: number;
  readonly time: number;
  /** It follows an input's port, and so means something only as the step ends. */
  readonly fromPort: boolean;
}

export type Obstacle = { kind: 'sharing' | 'steps' | 'port' } | { kind: 'clock'; period: number };

/** Whether a reader can take a value in the step that makes it, time allowing. */
export function mayChain(source: Value, reader: Reader, resources: Resources): boolean {
  if (reader === 'jump' || isLoad(source)) return true;
  const isSimple = (end: Value | 'control'): boolean =>
    end === 'control' ||
    end.kind !== 'operation' ||
    isLoad(end) ||
    (latencyOf(end, resources) === 1 && !isSequential(end, resources));
  return resources.clock !== undefined && isSimple(source) && isSimple(reader);
}

export function readerDelay(reader: Reader, resources: Resources): number {
  return reader === 'jump' ? 0 : reader === 'control' ? CONTROL_DELAY : scheduledDelay(reader, resources);
}

export class Chains {
  readonly arrivals = new Map<Value, Arrival>();
  private readonly wiring = new WiringDelays();

  constructor(
    private readonly resources: Resources,
    private readonly cuts: Cuts,
  ) {}

  received(value: Value, step: number): void {
    this.arrivals.set(value, { step, time: 0, fromPort: true });
  }

  started(operation: Computed, step: number): void {
    const { resources } = this;
    if (isLoad(operation))
      return void this.arrivals.set(operation, { step: step + 1, time: RAM_DELAY, fromPort: false });
    const chained = this.sourcesOf(operation.operands).filter((arrival) => arrival.step === step);
    this.arrivals.set(operation, {
      step: step + latencyOf(operation, resources) - 1,
      time: this.timeThrough(operation, operation.operands, step),
      fromPort: chained.some(({ fromPort }) => fromPort),
    });
  }

  /** The first step in which a reader can have its values. */
  firstStep(reader: Reader, values: readonly Value[], earliest: number): number {
    let [step, latest] = [earliest, 0];
    for (const { sources } of values) {
      for (const source of sources) {
        const arrival = this.arrivals.get(source);
        if (!arrival) continue;
        step = Math.max(step, arrival.step + Number(this.rule(source, reader) !== undefined));
        latest = Math.max(latest, arrival.step);
      }
    }
    return latest < step || fitsClock(this.timeThrough(reader, values, step), this.resources)
      ? step
      : step + 1;
  }

  /** Why a reader does not take `source` in the step that makes it; nothing if it may. */
  obstacle(source: Value, reader: Reader, values: readonly Value[]): Obstacle | undefined {
    const kind = this.rule(source, reader);
    if (kind) return { kind };
    const delay = this.timeThrough(reader, values, this.arrivals.get(source)!.step);
    return fitsClock(delay, this.resources) ? undefined : { kind: 'clock', period: periodFor(delay) };
  }

  /** The share of a step that an operation takes. */
  weight(operation: Computed): number {
    const { resources } = this;
    if (isLoad(operation) || this.rule(operation, operation)) return latencyOf(operation, resources);
    return Math.max(1e-6, Math.min(1, scheduledDelay(operation, resources) / resources.clock!));
  }

  private rule(source: Value, reader: Reader): 'steps' | 'sharing' | 'port' | undefined {
    if (!mayChain(source, reader, this.resources)) return 'steps';
    if (reader === 'jump' || isLoad(source)) return undefined;
    if (this.cuts.after.has(source as Computed) || this.cuts.before.has(reader as Computed)) return 'sharing';
    // An output, a guard or a wait must be steady from the step's first cycle.
    return reader === 'control' && this.arrivals.get(source)!.fromPort ? 'port' : undefined;
  }

  private timeThrough(reader: Reader, values: readonly Value[], step: number): number {
    return this.timeOf(values, step) + readerDelay(reader, this.resources);
  }

  private timeOf(values: readonly Value[], step: number): number {
    if (this.resources.clock === undefined) return 0;
    let time = 0;
    for (const [source, delay] of this.wiring.into(values)) {
      const arrival = this.arrivals.get(source);
      time = Math.max(time, (arrival?.step === step ? arrival.time : 0) + delay);
    }
    return time;
  }

  private sourcesOf(values: readonly Value[]): Arrival[] {
    return values.flatMap(({ sources }) => sources.flatMap((source) => this.arrivals.get(source) ?? []));
  }
}

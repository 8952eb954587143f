// When within a step each result is there, for a scheduler that chains operations up to a clock period.
import type { Computed, Value } from '../flow/values.js';
import { fitsClock, periodFor, scheduledDelay, WiringDelays } from './delays.js';
import { isSequential, latencyOf, type Resources } from './resources.js';

interface Arrival {
  /** The step in which the value comes into being. */
  readonly step: number;
  readonly time: number;
  /** It follows an input's port, and so means something only as the step ends. */
  readonly fromPort: boolean;
}

export type Obstacle = { kind: 'sharing' | 'steps' | 'port' } | { kind: 'clock'; period: number };

export class Chains {
  private readonly arrivals = new Map<Value, Arrival>();
  private readonly wiring = new WiringDelays();

  /** The operations that are kept `apart` take their operands from registers, and give their result to one. */
  constructor(
    private readonly resources: Resources,
    private readonly apart: ReadonlySet<Computed>,
  ) {}

  received(value: Value, step: number): void {
    this.arrivals.set(value, { step, time: 0, fromPort: true });
  }

  started(operation: Computed, step: number): void {
    const { resources } = this;
    const chained = this.sourcesOf(operation.operands).filter((arrival) => arrival.step === step);
    this.arrivals.set(operation, {
      step: step + latencyOf(operation, resources) - 1,
      time: this.timeOf(operation.operands, step) + scheduledDelay(operation, resources),
      fromPort: chained.some(({ fromPort }) => fromPort),
    });
  }

  /** The first step in which an operation can have its operands. */
  operationStep(operation: Computed, earliest: number): number {
    const waits = (source: Value): boolean => !this.isChainable(operation) || !this.isChainable(source);
    return this.firstStep(operation.operands, earliest, scheduledDelay(operation, this.resources), waits);
  }

  /** The same for an output, a guard or a wait, which must be steady from the step's first cycle. */
  controlStep(values: readonly Value[], earliest: number): number {
    const waits = (source: Value): boolean =>
      !this.isChainable(source) || this.arrivals.get(source)!.fromPort;
    return this.firstStep(values, earliest, 0, waits);
  }

  /** The same for a jump, which takes whatever arrives in its step straight to the parameters. */
  jumpStep(args: readonly Value[], earliest: number): number {
    return this.firstStep(args, earliest, 0, () => false);
  }

  /** Why a reader does not take `source` in the step that makes it; nothing if it may. */
  obstacle(
    source: Value,
    reader: Computed | 'control' | 'jump',
    reads: readonly Value[],
  ): Obstacle | undefined {
    const { step, fromPort } = this.arrivals.get(source)!;
    const isOperation = typeof reader === 'object';
    const ends = reader === 'jump' ? [] : isOperation ? [source, reader] : [source];
    if (ends.some((end) => this.apart.has(end as Computed))) return { kind: 'sharing' };
    if (!ends.every((end) => this.isChainable(end))) return { kind: 'steps' };
    if (reader === 'control' && fromPort) return { kind: 'port' };
    const delay = this.timeOf(reads, step) + (isOperation ? scheduledDelay(reader, this.resources) : 0);
    return fitsClock(delay, this.resources) ? undefined : { kind: 'clock', period: periodFor(delay) };
  }

  /** The share of a step that an operation takes. */
  weight(operation: Computed): number {
    const { resources } = this;
    if (!this.isChainable(operation)) return latencyOf(operation, resources);
    return Math.max(1e-6, Math.min(1, scheduledDelay(operation, resources) / resources.clock!));
  }

  private isChainable(value: Value): boolean {
    const { resources } = this;
    if (resources.clock === undefined) return false;
    if (value.kind !== 'operation') return true;
    return !this.apart.has(value) && latencyOf(value, resources) === 1 && !isSequential(value, resources);
  }

  private firstStep(
    values: readonly Value[],
    earliest: number,
    delay: number,
    waits: (source: Value) => boolean,
  ): number {
    let [step, latest] = [earliest, 0];
    for (const { sources } of values) {
      for (const source of sources) {
        const arrival = this.arrivals.get(source);
        if (!arrival) continue;
        step = Math.max(step, arrival.step + Number(waits(source)));
        latest = Math.max(latest, arrival.step);
      }
    }
    return latest < step || fitsClock(this.timeOf(values, step) + delay, this.resources) ? step : step + 1;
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

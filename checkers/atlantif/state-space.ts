import { hasEnded, type Moment, type Simulator } from '../../simulators/atlantif/simulator.js';
import type { Configuration } from '../../simulators/atlantif/system.js';
import type { Limits } from '../../solvers/limits.js';
import { INTERNAL, type PackedState, type Path, type StateSpace } from '../../spec/lts/state-space.js';
import { Quotient, TooManyClasses, type Move, type StateClass } from './quotient.js';
import { ZoneGraph } from './zone-graph.js';

/** A finite picture of a module, whose paths can be given times. */
export interface Abstraction {
  space(options: { idles: boolean }): StateSpace;
  configurationOf(state: PackedState): Configuration;
  /** The simulator's moment after each step of a path, whose labels are those that `rename` gives. */
  replay(path: Path, rename: (label: string) => string): Moment[];
}

/** A module's classes of states as a state space. They are found when the first is asked for. */
export class ClassSpace implements Abstraction {
  private found?: Quotient;

  constructor(
    private readonly simulator: Simulator,
    private readonly limits: Limits,
  ) {}

  /** Finds the classes, unless one location has over `most`. */
  isWithin(most: number): boolean {
    try {
      this.found ??= new Quotient(new ZoneGraph(this.simulator, this.limits), most);
    } catch (error) {
      if (!(error instanceof TooManyClasses)) throw error;
    }
    return this.found !== undefined;
  }

  configurationOf(state: PackedState): Configuration {
    return this.classOf(state).site.configuration;
  }

  /** A delay that changes what can happen is an internal step. So is idling for ever, if it is wanted. */
  space({ idles }: { idles: boolean }): StateSpace {
    return {
      width: 1,
      initial: () => Uint32Array.of(this.quotient.initial.index),
      successors: (state, visit) => {
        const own = this.classOf(state);
        const listed = new Set<string>();
        for (const { label, target } of own.moves) {
          if (label === undefined && target === own && !idles) continue;
          if (listed.size < listed.add(`${target.index} ${label ?? INTERNAL}`).size)
            visit(label ?? INTERNAL, Uint32Array.of(target.index));
        }
      },
      terminated: (state) => hasEnded(this.configurationOf(state)),
    };
  }

  replay({ labels, states }: Path, rename: (label: string) => string): Moment[] {
    const { quotient } = this;
    let [own, moment] = [quotient.initial, this.simulator.start];
    return states.map((state, step) => {
      const moves = own.moves.filter(({ target }) => target === this.classOf(state));
      const fits = ({ label }: Move): boolean => label !== undefined && rename(label) === labels[step];
      const move = moves.find(fits) ?? moves.find(({ label }) => label === undefined)!;
      [own, moment] = [move.target, quotient.take(moment, own, move)];
      return moment;
    });
  }

  private classOf([index]: PackedState): StateClass {
    return this.quotient.classes[index];
  }

  private get quotient(): Quotient {
    return (this.found ??= new Quotient(new ZoneGraph(this.simulator, this.limits)));
  }
}

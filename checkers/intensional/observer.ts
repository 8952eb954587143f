// Safety by observers: a second program watches the signals of the first, and raises an alarm of its own.
import { not, type Edge } from '../../solvers/bdd/bdd.js';
import type { Assignment } from '../../solvers/bdd/inspect.js';
import { synchronised, type IntensionalSystem } from '../symbolic/encode/intensional.js';
import { search } from '../symbolic/paths.js';
import type { Digit } from './encode.js';

export interface Observation {
  /** A shortest counterexample, if there is one. */
  readonly transitions?: readonly Assignment[];
  readonly visited: Edge;
}

export class Observed {
  readonly joint: IntensionalSystem;

  /** `alarms` are the signals that only the observer has. */
  constructor(
    private readonly program: IntensionalSystem,
    private readonly observer: IntensionalSystem,
    private readonly alarms: readonly Digit[],
  ) {
    this.joint = synchronised(program.equations, observer.equations);
  }

  /** Looks for an instant in which the alarm is true. */
  raising({ variables }: Digit): Observation {
    const { bdd } = this.joint;
    return this.reaching(this.joint, bdd.and(this.observer.admissible(), bdd.cube(variables)));
  }

  /** Looks for an instant of the program that the observer forbids, and so would hide from every alarm. */
  blocking(): Observation {
    const { bdd } = this.joint;
    const alarms = bdd.cube(this.alarms.flatMap(({ variables }) => variables));
    return this.reaching(this.program, not(bdd.exists(this.observer.admissible(), alarms)));
  }

  private reaching(mover: IntensionalSystem, condition: Edge): Observation {
    const { joint, program } = this;
    const { bdd, initial, equations } = joint;
    const goal = bdd.andExists(program.admissible(), condition, bdd.cube(equations.events));
    const { path, reached } = search(joint, initial, goal);
    if (!path) return { visited: reached };
    const last = path.at(-1)!;
    const guard = bdd.restrict(condition, joint.bits, (bit) => last[bit]);
    const transitions = [...joint.transitionsThrough(path), mover.transitionFrom(last, guard)];
    mover.equations.replay(transitions);
    return { transitions, visited: reached };
  }
}

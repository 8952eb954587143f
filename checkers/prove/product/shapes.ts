// What internal moves can do to a configuration, whatever its data. It only guides the choice of moves.
import { INTERNAL_GATE } from '../../../simulators/process/interpreter.js';
import { digraphOf, stronglyConnected } from '../../../solvers/scc.js';
import type { Configuration, Configurations } from '../semantics/configuration.js';
import type { Moves } from '../semantics/moves.js';
import type { Taps } from './taps.js';

/** What lies ahead, with no event and no time between. */
export interface Outlook {
  readonly loops: boolean;
  /** Whether threads may meet on a hidden gate. */
  readonly meets: boolean;
  readonly waits: boolean;
  /** The keys that one move or more lead to. */
  readonly reached: ReadonlySet<string>;
}

interface Shape {
  readonly next: readonly (readonly [key: string, spec: Configuration])[];
  readonly meets: boolean;
  readonly waits: boolean;
}

const MAX_SHAPES = 150;

export class Shapes {
  private readonly shapes = new Map<string, Shape>();
  private readonly outlooks = new Map<string, Outlook>();

  constructor(
    private readonly configurations: Configurations,
    private readonly moves: Moves,
    private readonly taps: Taps,
  ) {}

  outlook(spec: Configuration, key = this.configurations.key(spec)): Outlook {
    let outlook = this.outlooks.get(key);
    if (outlook) return outlook;
    const [reached, found] = [new Set<string>(), new Map([[key, spec]])];
    let [meets, waits] = [false, false];
    for (const entry of found) {
      const shape = this.shapeOf(...entry);
      waits ||= shape.waits;
      meets ||= shape.meets;
      for (const [nextKey, next] of shape.next) {
        reached.add(nextKey);
        if (!found.has(nextKey) && found.size < MAX_SHAPES) found.set(nextKey, next);
      }
    }
    const numbers = new Map([...found.keys()].map((each, i) => [each, i]));
    const successors = [...found].map((entry) =>
      this.shapeOf(...entry).next.flatMap(([each]) => numbers.get(each) ?? []),
    );
    const loops = stronglyConnected(digraphOf(successors)).cyclic.includes(1);
    this.outlooks.set(key, (outlook = { loops, meets, waits, reached }));
    return outlook;
  }

  /** Whether a move from `spec` to `after` may be part of a loop. */
  leadsBack(spec: Configuration, after: Configuration): boolean {
    const [key, afterKey] = [spec, after].map((part) => this.configurations.key(part));
    return key === afterKey || this.outlook(after, afterKey).reached.has(key);
  }

  private shapeOf(key: string, spec: Configuration): Shape {
    const { configurations, moves } = this;
    let shape = this.shapes.get(key);
    if (shape) return shape;
    let count = 0;
    const general = configurations.mapData(spec, ({ width }) =>
      configurations.formulas.words.symbol(width, `any${count++}`),
    );
    const internal = moves
      .of(general)
      .filter(
        (move) => move.gate === INTERNAL_GATE && (!move.wait || move.wait.begins) && !this.taps.shows(move),
      );
    const results = [
      ...configurations.narrowings(general).map(({ next }) => next()),
      ...internal.map((move) => move.next(moves.complete(move).values, 0)),
    ];
    shape = {
      next: results.map((result) => [configurations.key(result), result]),
      meets: internal.some(({ claims }) => claims.length > 1),
      waits: internal.some(({ wait }) => wait),
    };
    this.shapes.set(key, shape);
    return shape;
  }
}

// Questions about one packet in an empty network. Each source is a run of its own.
import { generate } from '../../../checkers/explore/generate.js';
import { LazyGraph } from '../../../checkers/explore/graph.js';
import { findLivelock } from '../../../checkers/explore/livelock.js';
import { checkFormula } from '../../../checkers/logic/check.js';
import type { Limits } from '../../../solvers/limits.js';
import { StateTable } from '../../../solvers/state-table.js';
import { Diagnostics } from '../../../spec/diagnostics.js';
import { ltsSpace, type Lts } from '../../../spec/lts/lts.js';
import type { Path, StateSpace } from '../../../spec/lts/state-space.js';
import { addressOf } from '../../../spec/network/model/names.js';
import { FORMULA_FILES } from '../../../spec/network/model/write-formulas.js';
import type { Topology } from '../../../spec/network/topology.js';
import { Source } from '../../../spec/source.js';
import { loadProperties } from '../../check/formulas.js';
import { vocabularyOf } from '../../check/process-model.js';
import { readSource } from '../../files.js';
import type { Automata } from './automata.js';

export class LonePacket {
  private readonly table: StateTable;
  private readonly graph: Lts;

  constructor(
    private readonly automata: Automata,
    private readonly limits: Limits,
  ) {
    this.table = new StateTable(automata.product.width);
    this.graph = generate(automata.product, limits, this.table);
  }

  /** By source: a packet from there that circles. */
  livelocks(topology: Topology): (Path | undefined)[] {
    const whole = ltsSpace(this.graph);
    return Array.from({ length: topology.nodes }, (_, source) => {
      const own = `send !${addressOf(topology, source)} `;
      const space: StateSpace = {
        ...whole,
        successors: (state, visit) =>
          whole.successors(state, (label, target) => {
            if (!label.startsWith('send') || label.startsWith(own)) visit(label, target);
          }),
      };
      const path = findLivelock(space, this.limits);
      return path && this.inProduct(path);
    });
  }

  /** A counterexample to one of the `formulas`. */
  violation(formulas: string, property: string): Path | undefined {
    const diagnostics = new Diagnostics(new Source(FORMULA_FILES.lone, formulas));
    const properties = loadProperties(diagnostics, vocabularyOf(this.automata.composition.system), {
      read: readSource,
    });
    const { formula } = properties.find(({ name }) => name === property)!;
    const { holds, path } = checkFormula(
      new LazyGraph(ltsSpace(this.graph), this.limits),
      formula,
      diagnostics,
    );
    return holds ? undefined : this.inProduct(path);
  }

  private inProduct(path: Path): Path {
    return { ...path, states: path.states.map(([state]) => this.table.get(state)) };
  }
}

// A generated model, read as any user's specification is.
import { productSpace, type Product } from '../../../simulators/automata/product.js';
import { automataOf } from '../../../simulators/process/automata.js';
import { Composition } from '../../../simulators/process/composition.js';
import type { Limits } from '../../../solvers/limits.js';
import { Diagnostics } from '../../../spec/diagnostics.js';
import type { AutomataNetwork } from '../../../spec/lts/automata.js';
import { MODEL_FILE, TOPS } from '../../../spec/network/model/write-model.js';
import { readSpecification } from '../../../spec/process/read.js';
import { Source } from '../../../spec/source.js';

export interface Automata {
  readonly composition: Composition;
  readonly network: AutomataNetwork;
  readonly product: Product;
}

const MAX_TRANSITIONS = 20_000_000;

export function readModel(text: string, limits: Limits): Record<keyof typeof TOPS, Automata> {
  const specification = readSpecification(new Diagnostics(new Source(MODEL_FILE, text)));
  const [loaded, lone] = [TOPS.loaded, TOPS.lone].map((wanted) => {
    const top = specification.processes.find(({ name }) => name === wanted)!;
    const composition = new Composition({ specification, top, args: [] });
    const network = automataOf(composition, limits, MAX_TRANSITIONS);
    return { composition, network, product: productSpace(network) };
  });
  return { loaded, lone };
}

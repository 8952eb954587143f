import { InputError } from '../diagnostics.js';
import { withCommas } from '../words.js';
import { Random } from '../random.js';
import { nodeLiteral, type BooleanNetwork } from './network.js';

const MAX_ARCS = 30_000_000;

/** For each node a number k from 1 to `nodes`, with a probability proportional to k to the power of -gamma. */
function drawDegrees(nodes: number, gamma: number, random: Random): Int32Array {
  const upTo = new Float64Array(nodes + 1);
  for (let k = 1; k <= nodes; k++) upTo[k] = upTo[k - 1] + k ** -gamma;
  return new Int32Array(nodes).map(() => {
    const drawn = random.fraction() * upTo[nodes];
    let degree = 1;
    while (degree < nodes && upTo[degree] <= drawn) degree++;
    return degree;
  });
}

/**
 * A random AND-NOT network without constant nodes, whose in-degrees follow a power law. A node's regulators
 * are distinct and equally likely, and half of them inhibit.
 */
export function powerLawNetwork(nodes: number, gamma: number, seed: number): BooleanNetwork {
  const random = new Random(seed);
  const degrees = drawDegrees(nodes, gamma, random);
  const arcs = degrees.reduce((sum, degree) => sum + degree, 0);
  if (arcs > MAX_ARCS)
    throw InputError.of(
      `this network would have ${withCommas(arcs)} arcs, and the limit is ${withCommas(MAX_ARCS)}`,
      'take fewer nodes or a larger exponent',
    );
  const [left, right] = [new Int32Array(arcs - nodes), new Int32Array(arcs - nodes)];
  const unused = new Int32Array(nodes).map((_, node) => node);
  const drawInput = (drawn: number): number => {
    const place = drawn + random.below(nodes - drawn);
    const node = unused[place];
    unused[place] = unused[drawn];
    unused[drawn] = node;
    return nodeLiteral(node) + random.below(2);
  };
  let gates = 0;
  const rules = degrees.map((degree) => {
    let rule = drawInput(0);
    for (let drawn = 1; drawn < degree; drawn++) {
      left[gates] = rule;
      right[gates] = drawInput(drawn);
      rule = nodeLiteral(nodes + gates++);
    }
    return rule;
  });
  return { names: Array.from(rules, (_, node) => `x${node + 1}`), rules, left, right, inputs: [] };
}

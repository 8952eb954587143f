// Compiles a routing relation to a fast lookup. The code is a kernel part (see simulators/kernel), so the
// simulator and the checker run the very same text. It holds only indices and numbers.
import type { BinaryOperator } from '../../syntax/expression.js';
import { coordinatesOf, localPort, workingPorts, type Topology } from '../topology.js';
import {
  NO_PORT,
  type Offer,
  type RoutingRelation,
  type Rule,
  type TableRelation,
  type Term,
} from './relation.js';

export const ESCAPE_FLAG = 1;
export const DROP_FLAG = 2;

/** Receives each offer of a working link. `head` is whatever the caller of `route` gave. */
export type OfferSink = (head: number, port: number, firstVc: number, lastVc: number, flags: number) => void;

/** `working` is the router's mask of working output ports. The other inputs are those of `RoutingInput`. */
export type Route = (
  head: number,
  node: number,
  dest: number,
  port: number,
  vc: number,
  vcs: number,
  coin: number,
  working: number,
) => void;

export type LookupArrays = Readonly<Record<string, Int32Array | Uint16Array>>;

export interface CompiledRouting {
  /** The constant arrays that the part reads from its scope, beside `offer`. */
  readonly arrays: LookupArrays;
  readonly part: (scope: { readonly offer: OfferSink }) => { route: Route };
}

export function compileRouting(relation: RoutingRelation, topology: Topology): CompiledRouting {
  const {
    arrays,
    helpers = '',
    body,
  } = relation.kind === 'table' ? tableCode(relation, topology) : rulesCode(relation.rules, topology);
  const text = `const { offer, ${Object.keys(arrays).join(', ')} } = scope;
    ${helpers}
    function offerRange(head, port, first, last, flags, vcs, working) {
      const low = Math.max(first, 0), high = Math.min(last, vcs - 1);
      if (((working >> port) & 1) !== 0 && low <= high) offer(head, port, low, high, flags);
    }
    function route(head, node, dest, port, vc, vcs, coin, working) { ${body} }
    return { route };`;
  return { arrays, part: new Function('scope', text) as CompiledRouting['part'] };
}

/** A head flit at a router other than its destination. */
export interface Head {
  readonly node: number;
  readonly dest: number;
  /** The input port; the local one by default. */
  readonly port?: number;
  readonly vc?: number;
  readonly vcs: number;
  readonly coin?: boolean;
}

/** The relation as a function. `working` comes from `workingPorts`. */
export function routingLookup(
  relation: RoutingRelation,
  topology: Topology,
): (head: Head, working: Int32Array) => Offer[] {
  const { arrays, part } = compileRouting(relation, topology);
  let offers: Offer[];
  const offer: OfferSink = (_head, port, firstVc, lastVc, flags) => {
    offers.push({
      port,
      firstVc,
      lastVc,
      escape: !!(flags & ESCAPE_FLAG),
      dropIfBusy: !!(flags & DROP_FLAG),
    });
  };
  const { route } = part({ ...arrays, offer });
  return ({ node, dest, port = localPort(topology), vc = 0, vcs, coin = false }, working) => {
    offers = [];
    route(0, node, dest, port, vc, vcs, Number(coin), working[node]);
    return offers;
  };
}

/** The operators whose meaning at the edges differs from JavaScript's. */
const ARITHMETIC = `
  function quotient(a, b) { if (b === 0) return -1; if (b === -1) return (0 - a) | 0; return (a / b) | 0; }
  function remainder(a, b) { if (b === 0) return a; return (a % b) | 0; }
  function shiftLeft(a, b) { return b < 0 || b > 31 ? 0 : a << b; }
  function shiftRight(a, b) { return a >> (b < 0 || b > 31 ? 31 : b); }`;

const CALLS: Partial<Record<BinaryOperator, string>> = {
  '*': 'Math.imul',
  '/': 'quotient',
  mod: 'remainder',
  shl: 'shiftLeft',
  shr: 'shiftRight',
};
const SPELLINGS: Partial<Record<BinaryOperator, string>> = {
  '=': '===',
  '<>': '!==',
  and: '&',
  or: '|',
  xor: '^',
};

interface Code {
  readonly arrays: LookupArrays;
  readonly helpers?: string;
  readonly body: string;
}

function rulesCode(rules: readonly Rule[], topology: Topology): Code {
  const { nodes, ports, size, links, outLink } = topology;
  const coordinates = new Uint16Array(nodes * size.length);
  for (let node = 0; node < nodes; node++)
    coordinates.set(coordinatesOf(topology, node).slice(0, size.length), node * size.length);
  const neighbours = outLink.map((link) => (link < 0 ? -1 : links[link].to));
  const linked = workingPorts(topology).map((mask) => mask & ~(1 << localPort(topology)));

  const code = (term: Term): string => {
    switch (term.kind) {
      case 'constant':
        return `(${term.value})`;
      case 'input':
        return term.name;
      case 'coordinate':
        return `coordinates[${term.of} * ${size.length} + ${term.axis}]`;
      case 'link':
        return `((${term.test === 'exists' ? 'linked[node]' : 'working'} >> ${code(term.port)}) & 1)`;
      case 'toward':
        return `toward(node, ${code(term.node)})`;
      case 'if':
        return `(${code(term.condition)} ? ${code(term.then)} : ${code(term.otherwise)})`;
      case 'binary': {
        const [left, right] = [code(term.left), code(term.right)];
        const call = CALLS[term.operator];
        return call
          ? `${call}(${left}, ${right})`
          : `((${left} ${SPELLINGS[term.operator] ?? term.operator} ${right}) | 0)`;
      }
    }
  };
  const statements = rules.map((rule) => {
    const flags = `${rule.escape ? ESCAPE_FLAG : 0} | (${code(rule.dropIfBusy)} * ${DROP_FLAG})`;
    return `if (${code(rule.guard)}) {
      const out = ${code(rule.port)};
      if ((linked[node] >> out) & 1) {
        offerRange(head, out, ${code(rule.firstVc)}, ${code(rule.lastVc)}, ${flags}, vcs, working);
        ${rule.continues ? '' : 'return;'}
      }
    }`;
  });
  const toward = `function toward(here, there) {
    for (let out = 0; out < ${ports}; out++) if (there >= 0 && neighbours[here * ${ports} + out] === there) return out;
    return ${NO_PORT};
  }`;
  return {
    arrays: { coordinates, neighbours, linked },
    helpers: ARITHMETIC + toward,
    body: statements.join('\n'),
  };
}

function tableCode({ rowOf, vcs, entries, choices }: TableRelation, { nodes, ports }: Topology): Code {
  const starts = new Int32Array(choices.length + 1);
  choices.forEach((offers, index) => (starts[index + 1] = starts[index] + 4 * offers.length));
  const fields = Int32Array.from(
    choices.flat().flatMap(({ port, firstVc, lastVc, escape, dropIfBusy }) => {
      return [port, firstVc, lastVc, (escape ? ESCAPE_FLAG : 0) | (dropIfBusy ? DROP_FLAG : 0)];
    }),
  );
  const body = `
    const row = rowOf[(node * ${ports} + port) * ${vcs} + Math.min(vc, ${vcs - 1})];
    const choice = entries[row * ${nodes} + dest];
    for (let at = starts[choice]; at < starts[choice + 1]; at += 4)
      offerRange(head, fields[at], fields[at + 1], fields[at + 2], fields[at + 3], vcs, working);`;
  return { arrays: { rowOf, entries, starts, fields }, body };
}

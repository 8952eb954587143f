// boolSim's networks: `A&^B -> C` activates and `D -| C` inhibits. A node is on if some activator is and no inhibitor.
import { InputError, type Diagnostics } from '../diagnostics.js';
import { withCommas } from '../words.js';
import { measureTokens } from '../limits.js';
import type { Span } from '../source.js';
import { NetworkBuilder } from './builder.js';
import {
  gateOf,
  interpreter,
  isNegated,
  negate,
  nodeLiteral,
  nodeOf,
  TRUE,
  type BooleanNetwork,
  type Literal,
} from './network.js';
import type { ParsedNetwork } from './read-bnet.js';
import { legalNames, operandsOf, refuseHugeRules } from './write-bnet.js';

const FORM = "a line reads 'A&^B -> C' or 'A -| C'";
const MAX_TOKENS = 8_000_000;
const MAX_TERMS = 2000;

/** Nodes come in the order of their first mention, with a line's target before its sources. */
export function readBoolsim(diagnostics: Diagnostics): ParsedNetwork {
  measureTokens(diagnostics.source, { token: /[^\s&]+|&/, comment: /#.*/, most: MAX_TOKENS });
  const builder = new NetworkBuilder();
  const nodes = new Map<string, { index: number; span: Span; '->': Literal[]; '-|': Literal[] }>();
  const mention = (written: string, offset: number): NonNullable<ReturnType<typeof nodes.get>> => {
    const name = written.trim();
    const start = offset + written.length - written.trimStart().length;
    const span = { start, end: start + name.length };
    const odd = /[\s&^|!()\p{Cc}]|->/u.exec(name);
    if (name === '') diagnostics.error(span, "expected a node's name", FORM);
    else if (odd && !/[()]/.test(odd[0]))
      diagnostics.error(span, `'${name.slice(0, 40)}' is not one node's name`, FORM);
    else if (name.split('(').length !== name.split(')').length)
      diagnostics.error(
        span,
        "boolSim's rules have no brackets",
        'write each alternative on a line of its own',
      );
    if (!nodes.has(name)) nodes.set(name, { index: nodes.size, span, '->': [], '-|': [] });
    return nodes.get(name)!;
  };
  for (const { 0: whole, index: start } of diagnostics.source.text.matchAll(/[^\r\n]+/g)) {
    const line = whole.replace(/(^|\s)#.*/, '');
    if (line.trim() === '') continue;
    const sign = /-[>|]/.exec(line);
    if (!sign) {
      diagnostics.error({ start, end: start + line.length }, "this line has neither '->' nor '-|'", FORM);
      continue;
    }
    const target = mention(line.slice(sign.index + 2), start + sign.index + 2);
    let [term, at] = [TRUE, start];
    for (const factor of line.slice(0, sign.index).split('&')) {
      const caret = /^\s*\^/.exec(factor)?.[0].length ?? 0;
      const source = builder.node(mention(factor.slice(caret), at + caret).index);
      term = builder.and(term, caret > 0 ? negate(source) : source);
      at += factor.length + 1;
    }
    target[sign[0] as '->' | '-|'].push(term);
  }
  diagnostics.stopIfFailed();
  if (nodes.size === 0) diagnostics.fatal({ start: 0, end: 0 }, 'this network has no nodes', FORM);
  const all = [...nodes.values()];
  const rules = all.map(({ '->': activators, '-|': inhibitors }) =>
    activators.length + inhibitors.length === 0
      ? undefined
      : builder.and(activators.length > 0 ? builder.any(activators) : TRUE, negate(builder.any(inhibitors))),
  );
  return { network: builder.finish([...nodes.keys()], rules), spanOf: (node) => all[node].span };
}

/** A sum of products of nodes' literals. Undefined if there are too many. */
type Terms = readonly (readonly Literal[])[] | undefined;

function product(a: Terms, b: Terms): Terms {
  if (!a || !b || a.length * b.length > MAX_TERMS) return undefined;
  return a.flatMap((first) =>
    b.flatMap((second) =>
      second.some((literal) => first.includes(negate(literal))) ? [] : [[...new Set([...first, ...second])]],
    ),
  );
}

const sum = (a: Terms, b: Terms): Terms =>
  a && b && a.length + b.length <= MAX_TERMS ? [...a, ...b] : undefined;

export const boolsimNames = (names: readonly string[]): string[] =>
  legalNames(names, (name) => name.replace(/[\s&^|!()#\p{Cc}]|(?<=-)>/gu, '_'));

/** The format has only sums of products. Of a rule's factors, the one with most ways to be 0 gives the activators. */
export function writeBoolsim(network: BooleanNetwork): string {
  refuseHugeRules(network);
  const names = boolsimNames(network.names);
  const termsOf = interpreter<readonly [on: Terms, off: Terms]>(network, {
    zero: [[], [[]]],
    node: (node) => [[[nodeLiteral(node)]], [[negate(nodeLiteral(node))]]],
    not: ([on, off]) => [off, on],
    and: (a, b) => [product(a[0], b[0]), sum(a[1], b[1])],
  });
  const alternatives = (literal: Literal): Terms[] =>
    (isNegated(literal) ? operandsOf(network, literal) : [literal]).map((operand) => termsOf(operand)[0]);
  const cost = (factor: Literal): number =>
    (termsOf(factor)[1]?.length ?? 2 * MAX_TERMS) -
    (termsOf(factor)[0]?.length ?? 2 * MAX_TERMS) -
    (factor & 1) / 2;
  const lines = Array.from(network.rules, (rule, node) => {
    const self = nodeLiteral(node);
    const factors = gateOf(network, rule) >= 0 && !isNegated(rule) ? operandsOf(network, rule) : [rule];
    const chosen = factors.reduce((best, factor) => (cost(factor) > cost(best) ? factor : best));
    const line =
      (sign: string) =>
      (terms: Terms): string[] => {
        if (!terms)
          throw InputError.of(
            `the rule of '${names[node]}' needs more than ${withCommas(MAX_TERMS)} lines in boolSim's format`,
            'boolSim also reads SBML: end the name in .sbml',
          );
        const text = (literal: Literal): string =>
          (isNegated(literal) ? '^' : '') + names[nodeOf(network, literal)];
        return terms.map((term) => `${term.map(text).join('&')} ${sign} ${names[node]}\n`);
      };
    // The format has no constants.
    const activators = (rule === TRUE ? [[[self], [negate(self)]]] : alternatives(chosen)).flatMap(
      line('->'),
    );
    if (activators.length === 0) return line('->')([[self, negate(self)]]);
    const inhibitors = factors
      .filter((factor) => factor !== chosen)
      .flatMap((factor) => alternatives(negate(factor)));
    return [...activators, ...inhibitors.flatMap(line('-|'))];
  });
  return lines.flat().join('');
}

// `target, rule` on each line, as BoolNet and PyBoolNet write them.
import { Diagnostics } from '../diagnostics.js';
import { MAX_BRACKETS, MAX_TOKEN_LENGTH, refuseNesting, refuseOver } from '../limits.js';
import { Source, type Span } from '../source.js';
import { NetworkBuilder } from './builder.js';
import { FALSE, negate, TRUE, type BooleanNetwork, type Literal } from './network.js';

/** A network as a file gives it. */
export interface ParsedNetwork {
  readonly network: BooleanNetwork;
  /** The nodes that the file gives no rule, if there are more than the network's inputs. */
  readonly unregulated?: readonly number[];
  /** Where a node's rule is, or else its first mention. */
  spanOf(node: number): Span;
}

const MAX_NODES = 4_000_000;
const NAME = /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.]*/uy;
const CONSTANTS = new Map([
  ['0', FALSE],
  ['1', TRUE],
  ...['false', 'False', 'FALSE'].map((word) => [word, FALSE] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, TRUE] as const),
]);
const FUNCTIONS = ['all', 'any', 'maj', 'sumgt', 'sumlt', 'sumis'];
const TIMELESS = 'rules with delays or with the time are not read; add a node for each step of delay';

/** An open bracket. What is read so far is `any | (all & …)`. */
interface Group {
  readonly start: number;
  readonly negated: boolean;
  readonly call?: { readonly name: string; readonly operands: Literal[] };
  any: Literal;
  all: Literal;
}

class LineFailure extends Error {}

/** Scans the text itself, with a stack of its own: files have millions of rules, and brackets nest deeply. */
class BnetReader {
  private readonly text: string;
  private readonly builder = new NetworkBuilder();
  private readonly numbers = new Map<string, number>();
  private readonly names: string[] = [];
  private readonly starts: number[] = [];
  private at = 0;

  constructor(private readonly diagnostics: Diagnostics) {
    this.text = diagnostics.source.text;
  }

  read(): ParsedNetwork {
    const { text, diagnostics, names, starts } = this;
    if (text.includes('\0')) diagnostics.fatal({ start: 0, end: 1 }, 'this is not a text file');
    // The targets are numbered first, so that nodes have the order of the lines.
    const bodies: [node: number, start: number][] = [];
    for (let first = true; this.at < text.length; this.skipLine()) {
      if (this.peek() === '') continue;
      const isHeader =
        first && /^targets\s*,\s*(factors|functions)\b/i.test(text.slice(this.at, this.at + 80));
      first = false;
      if (!isHeader) this.attempt(() => bodies.push([this.target(), this.at]));
    }
    const rules: Literal[] = [];
    for (const [node, start] of bodies) {
      this.at = start;
      this.attempt(() => (rules[node] = this.rule()));
    }
    diagnostics.stopIfFailed();
    if (names.length === 0)
      diagnostics.fatal(
        { start: 0, end: 0 },
        'this network has no nodes',
        "write a rule on each line: 'a, b & !c'",
      );
    return {
      network: this.builder.finish(names, rules),
      spanOf: (node) => ({ start: starts[node], end: starts[node] + names[node].length }),
    };
  }

  private target(): number {
    const start = this.at;
    const name = this.word() ?? this.expected("a node's name");
    if (CONSTANTS.has(name)) this.fail(start, `'${name}' is a constant, and cannot be a node`);
    const earlier = this.numbers.get(name);
    if (earlier !== undefined) {
      const { line } = this.diagnostics.source.position(this.starts[earlier]);
      this.fail(
        start,
        `'${name}' already has a rule, on line ${line}`,
        "join the rules with '|', or remove one",
      );
    }
    if (this.peek() !== ',')
      this.expected("','", "a line reads 'target, rule'; names hold letters, digits, _ and .");
    this.at++;
    return this.number(name, start);
  }

  private rule(): Literal {
    const { builder } = this;
    const outer: Group[] = [];
    let group: Group = { start: this.at, negated: false, any: FALSE, all: TRUE };
    for (;;) {
      let negated = false;
      for (; this.peek() === '!'; this.at++) negated = !negated;
      const start = this.at;
      const name = this.word();
      if (this.peek() === '(') {
        const call = name === undefined ? undefined : this.call(name, start);
        if (outer.push(group) > MAX_BRACKETS) refuseNesting(this.diagnostics.source, this.at);
        group = { start: this.at++, negated, call, any: FALSE, all: TRUE };
        continue;
      }
      if (name === undefined) this.expected("a name, 0, 1, '!' or '('");
      let operand = CONSTANTS.get(name) ?? builder.node(this.number(name, start));
      if (negated) operand = negate(operand);
      for (; outer.length > 0; group = outer.pop()!) {
        const bound = group.call?.name.startsWith('sum') ? this.bound() : undefined;
        if (this.peek() !== ')') break;
        operand = builder.or(group.any, builder.and(group.all, operand));
        if (group.call) operand = this.apply(group.call.name, [...group.call.operands, operand], bound);
        if (group.negated) operand = negate(operand);
        this.at++;
      }
      group.all = builder.and(group.all, operand);
      const next = this.peek();
      if (next === '&' || next === '|') this.at += this.text[this.at + 1] === next ? 2 : 1;
      if (next === '&') continue;
      group.any = builder.or(group.any, group.all);
      group.all = TRUE;
      if (next === '|') continue;
      if (next === ',' && group.call) {
        this.at++;
        group.call.operands.push(group.any);
        group.any = FALSE;
      } else if (next === '[') this.fail(this.at++, 'this is a delay', TIMELESS);
      else if (outer.length === 0) return this.endOfRule(group.any);
      else if (next === '')
        this.fail(group.start, 'this bracket is never closed', undefined, group.start + 1);
      else this.expected("'&', '|' or ')'");
    }
  }

  /** BoolNet may write a rule's probability after it. */
  private endOfRule(rule: Literal): Literal {
    if (this.peek() === ',') {
      const start = this.at++;
      this.peek();
      if (Number(this.word()) !== 1)
        this.fail(
          start,
          'a rule has no third column, unless it is the probability 1',
          'probabilistic networks are not read',
        );
    }
    if (this.peek() !== '') this.expected("'&', '|' or the end of the line");
    return rule;
  }

  private call(written: string, start: number): Group['call'] {
    const name = written.toLowerCase();
    if (!FUNCTIONS.includes(name))
      this.fail(
        start,
        `there is no function '${written}'`,
        name.startsWith('time')
          ? TIMELESS
          : `an operator may be missing; the functions are ${FUNCTIONS.join(', ')}`,
        start + written.length,
      );
    return { name, operands: [] };
  }

  /** The number that ends a call of `sumgt`, `sumlt` or `sumis`, if it comes next. */
  private bound(): number | undefined {
    const last = /[ \t]*,[ \t]*(\d+)[ \t]*(?=\))/y;
    last.lastIndex = this.at;
    const match = last.exec(this.text);
    if (match) this.at = last.lastIndex;
    return match ? Number(match[1]) : undefined;
  }

  private apply(name: string, operands: readonly Literal[], bound: number | undefined): Literal {
    const { builder } = this;
    if (name === 'all') return builder.all(operands);
    if (name === 'any') return builder.any(operands);
    const k = name === 'maj' ? operands.length >> 1 : (bound ?? this.expected("',' and a number"));
    const atLeast = [TRUE, ...new Array<Literal>(Math.min(k + 1, operands.length)).fill(FALSE)];
    for (const operand of operands)
      for (let i = atLeast.length - 1; i > 0; i--)
        atLeast[i] = builder.or(atLeast[i], builder.and(atLeast[i - 1], operand));
    const [reached, passed] = [atLeast[k] ?? FALSE, atLeast[k + 1] ?? FALSE];
    if (name === 'sumis') return builder.and(reached, negate(passed));
    return name === 'sumlt' ? negate(reached) : passed;
  }

  private number(name: string, start: number): number {
    let node = this.numbers.get(name);
    if (node === undefined) {
      const { source } = this.diagnostics;
      if (name.length > MAX_TOKEN_LENGTH)
        refuseOver(source, start, MAX_TOKEN_LENGTH, 'characters in one name');
      if (this.names.length === MAX_NODES) refuseOver(source, start, MAX_NODES, 'nodes');
      this.numbers.set(name, (node = this.names.push(name) - 1));
      this.starts.push(start);
    }
    return node;
  }

  /** The next character after any spaces; nothing at a comment or the end of the line. */
  private peek(): string {
    for (; ; this.at++) {
      const next = this.text.charAt(this.at);
      if (next === '#' || next === '\n' || next === '\r') return '';
      if (next !== ' ' && next !== '\t' && next !== '\u00a0' && next !== '\ufeff') return next;
    }
  }

  private word(): string | undefined {
    NAME.lastIndex = this.at;
    return NAME.test(this.text) ? this.text.slice(this.at, (this.at = NAME.lastIndex)) : undefined;
  }

  private skipLine(): void {
    const { text } = this;
    while (this.at < text.length && text[this.at] !== '\n' && text[this.at] !== '\r') this.at++;
    this.at++;
  }

  private attempt(read: () => unknown): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof LineFailure)) throw error;
    }
  }

  private expected(what: string, hint?: string): never {
    const next = this.peek();
    const start = this.at;
    const found = next === '' ? 'the end of the line' : `'${(this.word() ?? next).slice(0, 40)}'`;
    return this.fail(start, `expected ${what}, but found ${found}`, hint);
  }

  private fail(start: number, message: string, hint?: string, end = this.at): never {
    this.diagnostics.error({ start, end }, message, hint);
    throw new LineFailure(message);
  }
}

/** Nodes come in the order of their rules. Those without one follow, and are inputs. */
export function readBnet(diagnostics: Diagnostics): ParsedNetwork {
  return new BnetReader(diagnostics).read();
}

export function parseBnet(text: string): BooleanNetwork {
  return readBnet(new Diagnostics(new Source('network.bnet', text))).network;
}

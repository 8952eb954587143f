// Graphviz's DOT, as nodes and edges with their attributes. An HTML string is read as its text, without the tags.
import { withCommas } from './words.js';
import { measureTokens } from './limits.js';
import { Place } from './network/reading.js';
import type { Source } from './source.js';
import { DOT_TOKENS, dotTokenAt, type DotToken } from './syntax/dot-tokens.js';

type Attributes = Readonly<Record<string, string | undefined>>;

export interface DotNode {
  readonly attributes: Attributes;
  /** Where it is first named. */
  readonly place: Place;
}

export interface DotEdge extends DotNode {
  readonly from: string;
  readonly to: string;
}

export interface DotGraph {
  readonly isDirected: boolean;
  /** In the order in which they first appear. */
  readonly nodes: ReadonlyMap<string, DotNode>;
  readonly edges: readonly DotEdge[];
  readonly place: Place;
}

const MAX_PARTS = 1_000_000;
const MAX_DEPTH = 200;
const CLOSERS: Readonly<Record<string, string>> = { '"': '"', '<': '>', '/*': '*/' };

type Defaults = Readonly<Record<string, Attributes>>;

export function parseDot(source: Source): DotGraph {
  measureTokens(source, DOT_TOKENS);
  return new DotParser(source).graph();
}

class DotParser {
  private readonly nodes = new Map<string, DotNode>();
  private readonly edges: DotEdge[] = [];
  /** A subgraph's name may come again, and then stands for all its nodes so far. */
  private readonly subgraphs = new Map<string, Set<string>>();
  private readonly text: string;
  private token: DotToken;
  private lastEnd = 0;
  private isDirected = false;

  constructor(private readonly source: Source) {
    this.text = source.text;
    this.token = dotTokenAt(this.text, 0);
  }

  graph(): DotGraph {
    const place = new Place(this.source, { start: 0, end: 0 });
    if (this.token.kind === 'end') place.refuse('this file holds no graph');
    this.accept('strict');
    this.isDirected = this.accept('digraph');
    if (!this.isDirected && !this.accept('graph')) this.expected("'digraph' or 'graph'");
    if (!this.at('{')) this.id("'{'");
    this.body({}, new Set(), 0);
    this.accept(';');
    if (this.at('strict', 'digraph', 'graph'))
      this.refuse('this is a second graph', 'give each its own file');
    if (this.token.start < this.text.length) this.expected('the end of the text');
    return { isDirected: this.isDirected, nodes: this.nodes, edges: this.edges, place };
  }

  /** Adds the nodes that it names to `members`. */
  private body(inherited: Defaults, members: Set<string>, depth: number): void {
    if (depth > MAX_DEPTH) this.refuse(`subgraphs nest more than ${MAX_DEPTH} deep`);
    const defaults = { ...inherited };
    for (this.expect('{'); !this.accept('}');) {
      if (this.accept(';')) continue;
      if (this.at('graph', 'node', 'edge')) {
        const { text: kind } = this.next();
        if (!this.at('[')) this.expected("'['", `a node that is called ${kind} needs quotes`);
        defaults[kind] = { ...defaults[kind], ...this.attributes() };
      } else for (const name of this.statement(defaults, depth)) members.add(name);
    }
  }

  /** Nodes, edges, a subgraph or an attribute of the graph. Returns the nodes that it names. */
  private statement(defaults: Defaults, depth: number): string[] {
    const span = { start: this.token.start, end: this.token.end };
    const place = new Place(this.source, span);
    const groups: string[][] = [];
    const [arrow, other] = this.isDirected ? ['->', '--'] : ['--', '->'];
    const ofNodes = !this.at('subgraph', '{');
    do {
      if (this.at('subgraph', '{')) {
        groups.push(this.subgraph(defaults, depth));
        continue;
      }
      const first = this.id(groups.length > 0 ? 'a node' : "a statement or '}'");
      if (groups.length === 0 && this.accept('=')) {
        this.id('a value');
        return [];
      }
      const names = [this.node(first, defaults, place)];
      while (this.accept(',') && !this.at('}')) names.push(this.node(this.id('a node'), defaults, place));
      groups.push(names);
    } while (this.accept(arrow));
    if (this.at(other))
      this.refuse(`an edge of a ${this.isDirected ? 'digraph' : 'graph'} is written '${arrow}'`);
    const own = this.attributes();
    span.end = this.lastEnd;

    for (const name of groups.length === 1 && ofNodes ? groups[0] : []) {
      const known = this.nodes.get(name)!;
      this.nodes.set(name, { ...known, attributes: { ...known.attributes, ...own } });
    }
    const attributes = { ...defaults.edge, ...own };
    for (let step = 1; step < groups.length; step++) {
      this.makeRoom(groups[step - 1].length * groups[step].length);
      for (const from of groups[step - 1])
        for (const to of groups[step]) this.edges.push({ from, to, attributes, place });
    }
    return groups.flat();
  }

  private subgraph(defaults: Defaults, depth: number): string[] {
    const name = this.accept('subgraph') && !this.at('{') ? this.id("'{'") : undefined;
    const members = (name !== undefined && this.subgraphs.get(name)) || new Set<string>();
    if (name !== undefined) this.subgraphs.set(name, members);
    this.body(defaults, members, depth + 1);
    return [...members];
  }

  /** Passes over its port. */
  private node(id: string, defaults: Defaults, place: Place): string {
    const name = id.normalize();
    while (this.accept(':')) this.id('a port');
    if (!this.nodes.has(name)) {
      this.makeRoom(1);
      this.nodes.set(name, { attributes: defaults.node ?? {}, place });
    }
    return name;
  }

  private attributes(): Attributes {
    const pairs: [string, string][] = [];
    while (this.accept('['))
      while (!this.accept(']')) {
        const key = this.id("an attribute or ']'");
        this.expect('=');
        const isHtml = this.token.kind === 'html';
        const value = this.id('a value');
        pairs.push([key, isHtml ? value.replace(/<[^<>]*>/g, ' ').trim() : value]);
        this.accept(',', ';');
      }
    return Object.fromEntries(pairs);
  }

  private id(what: string): string {
    if (!['id', 'string', 'html'].includes(this.token.kind)) this.expected(what);
    const { kind, text } = this.next();
    const parts = [text];
    while (kind === 'string' && this.accept('+'))
      parts.push(this.token.kind === 'string' ? this.next().text : this.expected('a string'));
    if (kind === 'id' && this.token.kind === 'id' && this.token.start === this.lastEnd)
      this.refuse(`'${text}' runs into '${this.token.text}'`, 'put the name in quotes');
    return parts.join('');
  }

  private makeRoom(parts: number): void {
    if (this.nodes.size + this.edges.length + parts > MAX_PARTS)
      this.refuse(`this graph is too large: it has over ${withCommas(MAX_PARTS)} nodes and edges`);
  }

  private at(...words: string[]): boolean {
    const { kind, text } = this.token;
    return (kind === 'symbol' || kind === 'keyword') && words.includes(text);
  }

  private accept(...words: string[]): boolean {
    return this.at(...words) && Boolean(this.next());
  }

  private expect(word: string): void {
    if (!this.accept(word)) this.expected(`'${word}'`);
  }

  private next(): DotToken {
    const { token } = this;
    this.token = dotTokenAt(this.text, (this.lastEnd = token.end));
    return token;
  }

  private expected(what: string, hint?: string): never {
    const { kind, text } = this.token;
    if (kind === 'invalid' && text in CLOSERS)
      this.refuse(`this is not a DOT graph: no '${CLOSERS[text]}' closes this`);
    const found = kind === 'end' ? 'the end of the text' : `'${text.slice(0, 40)}'`;
    return this.refuse(`this is not a DOT graph: expected ${what}, but found ${found}`, hint);
  }

  private refuse(message: string, hint?: string): never {
    return new Place(this.source, this.token).refuse(message, hint);
  }
}

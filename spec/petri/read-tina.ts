// TINA's `.net` format. A net is the sum of its declarations, in any order.
import { Diagnostics } from '../diagnostics.js';
import { joinSpans, type Source, type Span } from '../source.js';
import { NetBuilder } from './builder.js';
import { EVENTS_NOTE, MAX_TOKENS, precedence, type ArcKind, type PetriNet } from './net.js';
import { NET_KEYWORDS, tokenizeNet, type NetToken } from './tokens.js';

const MULTIPLES: Readonly<Record<string, number>> = { '': 1, K: 1e3, M: 1e6, G: 1e9 };
const TESTS: Readonly<Record<string, ArcKind>> = { '?': 'reads', '?-': 'inhibitors' };

export function readTina(source: Source): PetriNet {
  return new TinaReader(source).read();
}

class TinaReader {
  private readonly tokens: NetToken[];
  private readonly diagnostics: Diagnostics;
  private readonly net = new NetBuilder();
  private readonly labels: { node: string; label: string; span: Span }[] = [];
  /** Resolved at the end, since they may name transitions that are declared later. */
  private readonly priorities: { higher: NetToken[]; lower: NetToken[] }[] = [];
  private index = 0;

  constructor(private readonly source: Source) {
    this.diagnostics = new Diagnostics(source);
    this.tokens = tokenizeNet(source.text).filter((token) => token.kind !== 'comment');
  }

  read(): PetriNet {
    const { net, diagnostics } = this;
    net.name = this.source.name.replace(/\.\w+$/, '');
    while (this.index < this.tokens.length) this.declaration();
    for (const { node, label, span } of this.labels) {
      const named = net.transitions.get(node) ?? net.places.get(node);
      (named ?? diagnostics.fatal(span, `no place or transition is named '${node}'`)).label = label;
    }
    const declared = (token: NetToken): number =>
      net.transitions.get(nameOf(token))?.index ??
      diagnostics.fatal(token, `no transition is named '${nameOf(token)}'`);
    for (const { higher, lower } of this.priorities)
      net.priorities.push({ higher: higher.map(declared), lower: lower.map(declared) });
    if (net.places.size + net.transitions.size === 0)
      diagnostics.fatal({ start: 0, end: 0 }, 'this net is empty', 'a transition reads: tr t [1,2] p -> q');
    const built = net.build();
    const precedes = precedence(built);
    const circular = this.priorities
      .flatMap(({ lower }) => lower)
      .find((each) => precedes(declared(each), declared(each)));
    if (circular) diagnostics.fatal(circular, `the priorities put '${nameOf(circular)}' above itself`);
    return built;
  }

  private declaration(): void {
    if (this.accept('tr')) this.transition();
    else if (this.accept('pl')) this.place();
    else if (this.accept('pr')) this.priority();
    else if (this.accept('net')) this.net.name = this.name("the net's name");
    else if (this.accept('nt')) this.note();
    else if (this.accept('lb')) this.label();
    else this.expected(`one of ${NET_KEYWORDS.join(', ')}`);
  }

  private transition(): void {
    const transition = this.net.transition(this.name("a transition's name"));
    if (this.accept(':')) transition.label = this.name('a label') || undefined;
    while (this.at('[', ']')) this.interval(transition.name);
    this.arcs('inputs', (place) => [transition.name, place]);
  }

  private place(): void {
    const place = this.net.place(this.name("a place's name"));
    if (this.accept(':')) place.label = this.name('a label') || undefined;
    if (this.accept('(')) {
      place.tokens += this.amount('a number of tokens');
      if (place.tokens > MAX_TOKENS) this.refuse(`a place holds at most ${MAX_TOKENS} tokens`);
      this.expect(')');
    }
    this.arcs('outputs', (transition) => [transition, place.name]);
  }

  /** Two lists of nodes with an arrow between them, of which the first gives arcs of the kind `before`. */
  private arcs(
    before: 'inputs' | 'outputs',
    ends: (other: string) => [transition: string, place: string],
  ): void {
    if (!this.atName() && !this.at('->')) return;
    for (const side of [before, before === 'inputs' ? 'outputs' : 'inputs'] as const) {
      if (side !== before) this.expect('->');
      while (this.atName()) {
        const [transition, place] = ends(this.name('a name'));
        if (this.accept('!', '!-')) this.refuse('stopwatch arcs are not supported');
        const mark = this.accept('*', '?', '?-') ? this.previous.text : undefined;
        const kind = TESTS[mark ?? ''] ?? side;
        if (kind !== side && side === 'outputs') this.refuse('a test arc leads from a place to a transition');
        const weight = mark ? this.amount('a weight') : 1;
        if (!this.net.arc(transition, kind, place, weight)) this.refuse(`a weight is at most ${MAX_TOKENS}`);
      }
    }
  }

  private interval(transition: string): void {
    const first = this.tokens[this.index++];
    const hint = 'write whole numbers, as in [1,2], ]1,2[ or [1,w[';
    const earliest = this.amount('the earliest time', hint);
    this.expect(',', hint);
    const latest = this.accept('w') ? Infinity : this.amount('the latest time', hint);
    if (!this.accept('[', ']')) this.expected("']' or '['", hint);
    const opensLate = this.previous.text === '[' || latest === Infinity;
    const mistake = this.net.restrict(transition, {
      earliest,
      latest,
      opensEarly: first.text === ']',
      opensLate,
    });
    if (mistake) this.diagnostics.fatal(joinSpans(first, this.previous), mistake);
  }

  private priority(): void {
    const names = (): NetToken[] => {
      const first = this.index;
      do this.name("a transition's name");
      while (this.atName());
      return this.tokens.slice(first, this.index);
    };
    const left = names();
    if (!this.accept('>', '<')) this.expected("'>' or '<'");
    const [higher, lower] = this.previous.text === '>' ? [left, names()] : [names(), left];
    this.priorities.push({ higher, lower });
  }

  private note(): void {
    const [name] = ['a name', '0 or 1', "the note's text"].map((what) => this.name(what));
    if (name === EVENTS_NOTE) this.net.labelsAreEvents = true;
  }

  private label(): void {
    const node = this.name('a place or transition');
    this.labels.push({ node, span: this.previous, label: this.name('a label') });
  }

  private amount(what: string, hint?: string): number {
    const [, digits, multiple] =
      /^(\d+)([KMG]?)$/.exec(this.tokens[this.index]?.text ?? '') ?? this.expected(what, hint);
    this.index++;
    return Number(digits) * MULTIPLES[multiple];
  }

  private name(what: string): string {
    if (!this.atName()) this.expected(what, 'put a keyword, or a name with other characters, in {braces}');
    return nameOf(this.tokens[this.index++]);
  }

  private get previous(): NetToken {
    return this.tokens[this.index - 1];
  }

  private atName(): boolean {
    return ['name', 'braced'].includes(this.tokens[this.index]?.kind);
  }

  private at(...texts: string[]): boolean {
    return texts.includes(this.tokens[this.index]?.text);
  }

  private accept(...texts: string[]): boolean {
    return this.at(...texts) && ++this.index > 0;
  }

  private expect(text: string, hint?: string): void {
    if (!this.accept(text)) this.expected(`'${text}'`, hint);
  }

  private expected(what: string, hint?: string): never {
    const token = this.tokens.at(this.index);
    if (token?.text === '{')
      this.diagnostics.fatal(token, 'this brace is not closed', 'write \\{ and \\} within a name');
    const found = token ? `'${token.text.slice(0, 40)}'` : 'the end of the text';
    return this.diagnostics.fatal(token ?? this.previous, `expected ${what}, but found ${found}`, hint);
  }

  private refuse(message: string): never {
    return this.diagnostics.fatal(this.previous, message);
  }
}

function nameOf({ kind, text }: NetToken): string {
  return (kind === 'braced' ? text.slice(1, -1).replace(/\\([\\{}])/g, '$1') : text).normalize();
}

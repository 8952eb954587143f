import type { Cursor, Name } from '../syntax/cursor.js';
import { DataParser, type IfEnding } from './parse-data.js';
import type { ActionSyntax, ExpressionSyntax, OfferSyntax, WindowSyntax } from './syntax.js';
import { ATLANTIF_KEYWORDS } from './tokens.js';

const AFTER_GATE = [';', '!', '?', 'must', 'may', 'in'];
const AFTER_ACTION = ['', ')', 'end', 'from', 'unit', 'else', 'elsif', '[]', '|'];

export class ActionParser extends DataParser {
  /** So that a gate may be called `Reset` or `Wait`. */
  private readonly gates = new Set<string>();

  constructor(cursor: Cursor, ifEnding: IfEnding) {
    super(cursor, ifEnding);
    for (let ahead = 0; cursor.peek(ahead).kind !== 'end'; ahead++)
      if (cursor.word(ahead) === 'sync' && [':', 'is'].includes(cursor.word(ahead + 2)))
        this.gates.add(cursor.peek(ahead + 1).text);
  }

  /** It may be empty, and may end in `;`. */
  protected action(): ActionSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    const actions: ActionSyntax[] = [];
    while (this.atGate() || this.atTarget() || !this.atActionEnd()) {
      actions.push(this.nested(() => this.simpleAction()));
      if (!cursor.accept(';') && !this.atActionEnd()) cursor.expected("';'");
      if (cursor.previous.text !== ';') break;
    }
    if (actions.length === 0) return { kind: 'null', span: cursor.previous };
    return actions.length === 1 ? actions[0] : { kind: 'sequence', actions, span: cursor.spanFrom(first) };
  }

  private atActionEnd(): boolean {
    return this.cursor.at(...AFTER_ACTION) || /^end_?(if|case|select|while|unit)$/.test(this.cursor.word());
  }

  private atTarget(): boolean {
    return this.cursor.peek().kind === 'name' && [':=', ','].includes(this.cursor.word(1));
  }

  private atGate(): boolean {
    const { text } = this.cursor.peek();
    return this.gates.has(text) && (!ATLANTIF_KEYWORDS.has(text) || AFTER_GATE.includes(this.cursor.word(1)));
  }

  private simpleAction(): ActionSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    if (this.atTarget()) return this.assignment();
    if (this.atGate()) return this.communication();
    if (cursor.accept('null', 'skip')) return { kind: 'null', span: first };
    if (cursor.accept('to'))
      return { kind: 'to', state: cursor.name('a state'), span: cursor.spanFrom(first) };
    if (cursor.accept('wait'))
      return { kind: 'wait', delay: this.expression(), span: cursor.spanFrom(first) };
    if (cursor.accept('reset'))
      return { kind: 'reset', targets: this.targets(), span: cursor.spanFrom(first) };
    if (cursor.accept('case'))
      return { kind: 'case', ...this.arms(() => this.action()), span: cursor.spanFrom(first) };
    if (cursor.accept('if')) {
      this.openIfActions++;
      const action = this.branches();
      this.openIfActions--;
      this.close('if');
      return { ...action, span: cursor.spanFrom(first) };
    }
    if (cursor.accept('select')) {
      const branches = [this.action()];
      while (cursor.accept('[]')) branches.push(this.action());
      this.close('select');
      return { kind: 'select', branches, span: cursor.spanFrom(first) };
    }
    if (cursor.accept('while')) {
      const condition = this.expression();
      if (!cursor.accept('do', 'loop')) cursor.expected("'do'");
      const body = this.action();
      this.close('while');
      cursor.accept('loop');
      return { kind: 'while', condition, body, span: cursor.spanFrom(first) };
    }
    if (cursor.accept('(')) {
      const inner = this.action();
      cursor.expect(')');
      return inner;
    }
    if (cursor.word(1) === '=') cursor.fail(cursor.peek(1), "'=' compares", "assign with ':='");
    return cursor.word(1) === '[' ? this.elementAssignment() : this.communication();
  }

  private branches(): ActionSyntax {
    const { cursor } = this;
    const condition = this.expression();
    cursor.expect('then');
    const then = this.action();
    const otherwise: ActionSyntax = cursor.accept('elsif')
      ? this.nested(() => this.branches())
      : cursor.accept('else')
        ? this.action()
        : { kind: 'null', span: condition.span };
    return { kind: 'if', condition, then, otherwise, span: cursor.spanFrom(condition.span) };
  }

  private targets(): Name[] {
    return this.cursor.list(() => this.cursor.name('a variable'));
  }

  private assignment(): ActionSyntax {
    const { cursor } = this;
    const targets = this.targets();
    cursor.expect(':=');
    if (this.atDeclared() || !cursor.accept('any')) {
      const values = cursor.list(() => this.expression());
      return { kind: 'assign', targets, values, span: cursor.spanFrom(targets[0].span) };
    }
    const types = cursor.list(() => (cursor.accept('any'), this.type()));
    const condition = cursor.accept('where') ? this.expression() : undefined;
    return { kind: 'any', targets, types, condition, span: cursor.spanFrom(targets[0].span) };
  }

  /** `a[i] := v` stands for `a := a[i := v]`. */
  private elementAssignment(): ActionSyntax {
    const { cursor } = this;
    let place = this.expression();
    cursor.expect(':=', "a window follows 'in', as in 'G in [1, 2]'");
    let value: ExpressionSyntax = this.expression();
    const span = cursor.spanFrom(place.span);
    for (; place.kind === 'index'; place = place.operand) value = { ...place, kind: 'update', value, span };
    if (place.kind !== 'name')
      return cursor.fail(place.span, 'only a variable or its element can be assigned');
    return { kind: 'assign', targets: [place.name], values: [value], span };
  }

  private communication(): ActionSyntax {
    const { cursor } = this;
    const gate = cursor.name('an action');
    const offers: OfferSyntax[] = [];
    while (cursor.at('!', '?')) {
      const mark = cursor.next();
      offers.push(
        mark.text === '!'
          ? { kind: 'send', value: this.expression(), span: cursor.spanFrom(mark) }
          : { kind: 'receive', pattern: this.pattern(), span: cursor.spanFrom(mark) },
      );
    }
    const isMust = cursor.at('must');
    if (cursor.accept('must', 'may') && !cursor.at('in')) cursor.expected("'in'", "write 'G must in [0, 5]'");
    const window = cursor.accept('in') ? this.window('or') : undefined;
    return { kind: 'communicate', gate, offers, isMust, window, span: cursor.spanFrom(gate.span) };
  }

  private window(kind: 'or' | 'and'): WindowSyntax {
    return this.nested(() => {
      const part = (): WindowSyntax => (kind === 'or' ? this.window('and') : this.interval());
      let left = part();
      for (; this.cursor.accept(kind); this.deepen())
        left = { kind, left, right: part(), span: this.cursor.spanFrom(left.span) };
      return left;
    });
  }

  private interval(): WindowSyntax {
    const { cursor } = this;
    const first = cursor.peek();
    const hint = 'windows read [1, 5], ]1, 5], [1, 5[, ]1, 5[ or [1, ...[';
    if (cursor.at('(') && ['(', '[', ']'].includes(cursor.word(1))) {
      cursor.next();
      const inner = this.window('or');
      cursor.expect(')');
      return inner;
    }
    if (!cursor.accept('[', ']', '(')) cursor.expected('a time window', hint);
    const low = this.expression();
    cursor.expect(',', hint);
    const high = cursor.accept('...', '..', 'inf', 'infinity') ? undefined : this.expression();
    if (!cursor.accept('[', ']', ')')) cursor.expected("']' or '['", hint);
    const isHighOpen = !high || cursor.previous.text !== ']';
    return {
      kind: 'interval',
      low,
      isLowOpen: first.text !== '[',
      high,
      isHighOpen,
      span: cursor.spanFrom(first),
    };
  }
}

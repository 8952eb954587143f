// The Aldébaran format, `.aut`. It is read from bytes, because graphs outgrow the longest string.
import { InputError, LimitError, type Diagnostic } from '../diagnostics.js';
import { count, withCommas } from '../words.js';
import { IntList } from '../int-list.js';
import { gather, groupBy, LabelTable, TAU, type Lts } from './lts.js';

const TAB = 0x09;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const OPEN = 0x28;
const CLOSE = 0x29;
const COMMA = 0x2c;
const ZERO = 0x30;
const SHAPE = 'a transition reads (0, "label", 1), on a line of its own';
const MAX_STATES = 2 ** 31 - 1;
const MAX_STATE = MAX_STATES - 1;
const MAX_TEXT = 500_000_000;

/** The transitions are kept as they stand, repeats and unreachable ones too. */
export function readAut(path: string, bytes: Uint8Array): { lts: Lts; warnings: Diagnostic[] } {
  return new AutReader(path, bytes).read();
}

class AutReader {
  private at = 0;
  private line = 1;
  private lineStart = 0;
  private lineEnd = 0;
  private readonly labels = new LabelTable();
  /** By the hash of a spelling: where it was first seen, and its label. */
  private readonly spellings = new Map<number, [start: number, end: number, label: number][]>();

  constructor(
    private readonly path: string,
    private readonly bytes: Uint8Array,
  ) {}

  read(): { lts: Lts; warnings: Diagnostic[] } {
    this.nextLine();
    const header = /^des\s*\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)$/i.exec(
      this.text(this.at, this.lineEnd).trim(),
    );
    if (!header)
      return this.fail(
        "expected 'des (initial state, transitions, states)'",
        'an .aut file begins like des (0, 2, 2)',
      );
    const [initial, promised, declared] = header.slice(1).map(Number);
    if (initial > MAX_STATE) this.fail('the number of the initial state is too large');
    if (declared > MAX_STATES) this.fail(`a graph has at most ${withCommas(MAX_STATES)} states`);
    const atHeader = this.diagnostic('warning', '');

    const [source, label, target] = this.transitions();
    const message = `the header gives ${count(promised, 'transition')}, but the file has ${source.length}`;
    if (source.length < promised) {
      const hint = 'the file may have been cut short; if it is whole, mend the header';
      throw new InputError([{ ...atHeader, severity: 'error', message, hint }]);
    }
    const numbering = renumber([source.view(), target.view()], initial, declared);
    const { first, order } = groupBy(source.view(), numbering.states);
    const sorted = ({ items }: IntList): Int32Array => gather(items, order);
    return {
      lts: { ...numbering, labels: this.labels.labels, first, label: sorted(label), target: sorted(target) },
      warnings: source.length > promised ? [{ ...atHeader, message }] : [],
    };
  }

  private transitions(): IntList[] {
    const [source, label, target] = [new IntList(), new IntList(), new IntList()];
    for (this.at = this.lineEnd; this.nextLine(); this.at = this.lineEnd) {
      this.expect(OPEN);
      source.push(this.number());
      this.expect(COMMA);
      // A label may hold commas and brackets, quoted or not, so it ends at the line's last comma.
      const start = this.at;
      let comma = this.lineEnd - 1;
      while (comma >= start && this.bytes[comma] !== COMMA) comma--;
      if (comma < start) this.fail('expected a label, a comma and a state', SHAPE);
      label.push(this.label(start, comma));
      this.at = comma + 1;
      target.push(this.number());
      this.expect(CLOSE);
      if (this.skipBlanks() < this.lineEnd) this.fail('expected the end of the line', SHAPE);
    }
    return [source, label, target];
  }

  /** Moves to the next line that is not blank. */
  private nextLine(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length && bytes[this.at] <= SPACE && bytes[this.at] > 0; this.at++) {
      if (bytes[this.at] !== LINE_FEED && (bytes[this.at] !== RETURN || bytes[this.at + 1] === LINE_FEED))
        continue;
      this.line++;
      this.lineStart = this.at + 1;
    }
    let end = this.at;
    while (end < bytes.length && bytes[end] !== LINE_FEED && bytes[end] !== RETURN) end++;
    this.lineEnd = end;
    return this.at < end;
  }

  private skipBlanks(): number {
    while (this.bytes[this.at] === SPACE || this.bytes[this.at] === TAB) this.at++;
    return this.at;
  }

  private expect(byte: number): void {
    if (this.bytes[this.skipBlanks()] !== byte) this.fail(`expected '${String.fromCharCode(byte)}'`, SHAPE);
    this.at++;
  }

  private number(): number {
    const { bytes } = this;
    const start = this.skipBlanks();
    let value = 0;
    let at = start;
    for (; at < this.lineEnd && (bytes[at] - ZERO) >>> 0 < 10; at++) value = 10 * value + bytes[at] - ZERO;
    if (at > start && value <= MAX_STATE) {
      this.at = at;
      return value;
    }
    return this.fail(
      value > 0 ? `a state's number is at most ${MAX_STATE}` : 'expected the number of a state',
      SHAPE,
    );
  }

  private label(start: number, end: number): number {
    const { bytes, spellings } = this;
    let hash = 0;
    for (let i = start; i < end; i++) hash = (Math.imul(hash, 31) + bytes[i]) & 0x3fffffff;
    const alike = spellings.get(hash) ?? spellings.set(hash, []).get(hash)!;
    for (const spelling of alike) {
      let same = 0;
      while (start + same < end && bytes[spelling[0] + same] === bytes[start + same]) same++;
      if (same === end - start && same === spelling[1] - spelling[0]) return spelling[2];
    }
    const written = this.text(start, end).trim();
    const quoted = bytes[this.skipBlanks()] === QUOTE;
    if (quoted && (written.length < 2 || !written.endsWith('"')))
      this.fail("this label's quotes are not closed", SHAPE);
    if (written === '' || /\)\s*\(\s*\d+\s*,/.test(written)) this.fail('expected one label', SHAPE);
    const text = quoted ? written.slice(1, -1) : written;
    const number = text === 'tau' ? TAU : this.labels.number(text);
    alike.push([start, end, number]);
    return number;
  }

  private text(start: number, end: number): string {
    return new TextDecoder().decode(this.bytes.subarray(start, Math.min(end, start + 2 ** 24)));
  }

  private diagnostic(severity: Diagnostic['severity'], message: string, hint?: string): Diagnostic {
    const { path: file, line, lineStart, at } = this;
    const column = this.text(lineStart, at).length + 1;
    const lineText = this.text(lineStart, this.lineEnd);
    return { severity, message, hint, location: { file, line, column, start: at, end: at + 1, lineText } };
  }

  private fail(message: string, hint?: string): never {
    throw new InputError([this.diagnostic('error', message, hint)]);
  }
}

/** Tools that write part of a graph keep its states' old numbers. Those are closed up, in place and in order. */
function renumber(
  ends: readonly Int32Array[],
  initial: number,
  declared: number,
): { initial: number; states: number } {
  let highest = initial;
  for (const list of ends) for (let i = 0; i < list.length; i++) if (list[i] > highest) highest = list[i];
  if (highest < declared && declared <= 4 * ends[0].length + 2 ** 20) return { initial, states: declared };
  const used = Int32Array.from(new Set([initial, ...ends[0], ...ends[1]])).sort();
  const numbers = new Map(Array.from(used, (old, number) => [old, number]));
  for (const list of ends) list.set(list.map((old) => numbers.get(old)!));
  return { initial: numbers.get(initial)!, states: used.length };
}

/** A header, a line for each transition, and a footer. */
function listing(
  lts: Lts,
  header: string,
  line: (from: number, label: number, to: number) => string,
  footer = '',
): string {
  const pieces = [header];
  let [lines, length] = [[] as string[], 0];
  for (let state = 0; state < lts.states; state++) {
    for (let edge = lts.first[state]; edge < lts.first[state + 1]; edge++)
      lines.push(line(state, lts.label[edge], lts.target[edge]));
    if (lines.length < 4096 && state < lts.states - 1) continue;
    pieces.push(lines.join(''));
    lines = [];
    if ((length += pieces.at(-1)!.length) > MAX_TEXT) throw new LimitError('the file would be over 500 MB');
  }
  return pieces.join('') + footer;
}

export function writeAut(lts: Lts): string {
  if (lts.labels.includes('tau'))
    throw InputError.of(
      "a visible event named 'tau' would be internal in an .aut file",
      'rename it, or hide it with --hide tau',
    );
  const labels = lts.labels.map((label, number) =>
    number === TAU ? label : `"${label.replace(/[\r\n]/g, ' ')}"`,
  );
  const header = `des (${lts.initial}, ${lts.label.length}, ${lts.states})\n`;
  return listing(lts, header, (from, label, to) => `(${from}, ${labels[label]}, ${to})\n`);
}

/** Graphviz's format. */
export function writeDot(lts: Lts): string {
  const escaped = (label: string): string => label.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;');
  const labels = lts.labels.map(
    (label, number) => `label="${escaped(label)}"${number === TAU ? ', style=dashed' : ''}`,
  );
  const header = `digraph lts {\n  node [shape=circle];\n  ${lts.initial} [peripheries=2];\n`;
  return listing(lts, header, (from, label, to) => `  ${from} -> ${to} [${labels[label]}];\n`, '}\n');
}

// YAML text to a document, within limits on its size, its depth and what its aliases expand to.
import {
  Composer,
  isAlias,
  isCollection,
  isPair,
  isScalar,
  Lexer,
  Parser,
  type CST,
  type Document,
  type Node,
} from 'yaml';
import { withCommas } from '../../words.js';
import { refuseOver } from '../../limits.js';
import { Place } from '../reading.js';
import { firstDifference, Untabbed } from './tabs.js';

const MAX_YAML_MEGABYTES = 4;
/** Keys and values, with every alias expanded. */
const MAX_VALUES = 250_000;
const MAX_ALIASES = 10_000;
/** Bounds the parser's recursion only: a schema allows far less. */
const MAX_OPEN = 100;
/** A value comes with its marks, its indentation and perhaps a comment. */
const LEXEMES_PER_VALUE = 6;

export function parseYaml(place: Place): Document {
  const { source, span } = place;
  if (span.end - span.start > MAX_YAML_MEGABYTES * 2 ** 20)
    refuseOver(source, span.start, MAX_YAML_MEGABYTES, 'MB of YAML', 'long lists can go in CSV files');
  const text = source.text.slice(span.start, span.end);
  const within = ([start, end]: readonly number[]): Place =>
    new Place(source, { start: span.start + start, end: span.start + end });
  let [document, second] = compose(text, place);
  if (document.errors.length > 0 && /^ *\t/m.test(text)) [document, second] = composeWithTabs(text, place);
  const [error] = document.errors;
  if (error)
    within(error.pos).refuse(error.message.replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase()));
  if (second) within(second.range).refuse('a file holds one document, and this starts another');
  checkNodes(document, (node, message) => within(node.range ?? [0, 0]).refuse(message));
  return document;
}

function compose(text: string, place: Place): [Document.Parsed, Document.Parsed | undefined] {
  // The library's own search for repeated keys is quadratic.
  const composer = new Composer({ merge: true, logLevel: 'silent', uniqueKeys: false });
  const [document, second] = composer.compose(syntaxOf(text, place), true, text.length);
  return [document, second];
}

/** The one reading without mistakes that any usual width of a tab gives, or else the one that gets furthest. */
function composeWithTabs(text: string, place: Place): ReturnType<typeof compose> {
  const reach = ([{ errors }]: ReturnType<typeof compose>): number => errors[0]?.pos[0] ?? Infinity;
  let best: ReturnType<typeof compose> | undefined;
  for (const untabbed of Untabbed.everyWay(text)) {
    const reading = compose(untabbed.text, place);
    for (const document of reading) if (document) untabbed.relocate(document);
    const doubt =
      best && reach(best) === Infinity && reach(reading) === Infinity
        ? firstDifference(best[0], reading[0])
        : undefined;
    if (doubt !== undefined) {
      const start = place.span.start + doubt;
      new Place(place.source, { start, end: start + 1 }).refuse(
        'what this line belongs to depends on the width of a tab',
        'indent with spaces only',
      );
    }
    if (!best || reach(reading) > reach(best)) best = reading;
  }
  return best!;
}

function* syntaxOf(text: string, { source, span }: Place): Generator<CST.Token> {
  const parser = new Parser();
  let lexemes = 0;
  for (const lexeme of new Lexer().lex(text)) {
    const at = span.start + parser.offset;
    if (++lexemes > LEXEMES_PER_VALUE * MAX_VALUES) refuseOver(source, at, MAX_VALUES, 'keys and values');
    for (const token of parser.next(lexeme)) {
      yield token;
      // Only the first mistake is shown.
      if (token.type === 'error') return yield* parser.end();
    }
    if (parser.stack.length > MAX_OPEN) refuseOver(source, at, MAX_OPEN, 'levels of nesting');
  }
  yield* parser.end();
}

/** Refuses repeated keys, and counts what the aliases stand for without expanding them. */
function checkNodes(document: Document, refuse: (node: Node, message: string) => never): void {
  const anchors = new Map<string, { values?: number }>();
  let [values, aliases] = [0, 0];
  const visit = (node: unknown): void => {
    if (isPair(node)) return [node.key, node.value].forEach(visit);
    if (!isAlias(node) && !isScalar(node) && !isCollection(node)) return;
    const before = values++;
    if (isAlias(node)) {
      if (++aliases > MAX_ALIASES) refuse(node, `this file has more than ${withCommas(MAX_ALIASES)} aliases`);
      const anchor =
        anchors.get(node.source) ?? refuse(node, `no anchor '&${node.source}' comes before this`);
      values += anchor.values ?? refuse(node, 'this alias stands for a value that holds itself');
    }
    if (values > MAX_VALUES) {
      const cause = aliases > 0 ? ', with its aliases expanded' : '';
      refuse(node, `this file has more than ${withCommas(MAX_VALUES)} keys and values${cause}`);
    }
    const own: { values?: number } = {};
    if (node.anchor) anchors.set(node.anchor, own);
    if (isCollection(node)) {
      const keys = new Set<unknown>();
      for (const item of node.items) {
        if (isPair(item) && isScalar(item.key) && keys.size === keys.add(item.key.value).size)
          refuse(item.key, 'map keys must be unique');
        visit(item);
      }
    }
    own.values = values - before;
  };
  visit(document.contents);
}

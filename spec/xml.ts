// XML files whose elements remember where they stand.
import { DOMParser, type Document, type Element } from '@xmldom/xmldom';
import { MAX_TOKEN_LENGTH, refuseOver } from './limits.js';
import { Place } from './network/reading.js';
import type { Source } from './source.js';

interface Position {
  readonly lineNumber?: number;
  readonly columnNumber?: number;
}

const MAX_DEPTH = 1000;
/** Elements, attributes, comments and references. */
const MAX_PARTS = 1_000_000;
const MAX_LINES = 4_000_000;
const WRAPPER = ['<file>\n', '</file>'];

export class XmlFile {
  readonly document: Document;
  private readonly addedLines: number;

  /** With `manyRoots`, the file may hold several elements in a row, and a root is put around them. */
  constructor(
    private readonly source: Source,
    { manyRoots = false } = {},
  ) {
    measure(source);
    // The declaration says nothing that is needed, and some tools write it wrongly.
    const text = source.text.replace(/^\s*(<\?xml.*?\?>)?/s, (found) => found.replace(/[\S\ufeff]/g, ' '));
    this.addedLines = manyRoots ? 1 : 0;
    this.document = parseXml(manyRoots ? WRAPPER.join(text) : text, (message, position) =>
      /^entity not found/.test(message) && text.includes('<!ENTITY')
        ? this.placeOf(position).refuse(
            'entities that a file declares are not expanded',
            'write their text out',
          )
        : this.placeOf(position).refuse(`this is not well-formed XML: ${message}`),
    );
  }

  readonly placeOf = ({ lineNumber = 1, columnNumber = 1 }: Position = {}): Place => {
    const start = Math.min(
      this.source.text.length,
      this.source.lineStart(lineNumber - this.addedLines) + columnNumber - 1,
    );
    return new Place(this.source, { start, end: start + 1 });
  };

  /** An attribute that must be there. */
  readonly attribute = (element: Element, name: string): string =>
    element.getAttribute(name)?.normalize() ||
    this.placeOf(element).refuse(`this <${element.localName}> has no ${name}`);
}

export function descendants(parent: Document | Element, name: string): Element[] {
  return [...parent.getElementsByTagNameNS('*', name)];
}

export function children(parent: Element): Element[] {
  return [...parent.childNodes].filter((node) => node.nodeType === node.ELEMENT_NODE) as Element[];
}

const ENDS = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>', '<!': '>' };

/** The parser builds the whole tree at once, and its readers recurse, so size and depth are settled first. */
function measure(source: Source): void {
  const { text } = source;
  const markup = /<!--|<!\[CDATA\[|<[!?/]?|\/?>|=\s*["']|[&\n]/g;
  let [depth, parts, lines, tag] = [0, 0, 0, -1];
  for (let match; (match = markup.exec(text));) {
    const { 0: found, index } = match;
    const skipTo = (end: string): void => {
      const at = text.indexOf(end, markup.lastIndex);
      markup.lastIndex = at < 0 ? text.length : at + end.length;
    };
    if (tag >= 0 && index - tag > MAX_TOKEN_LENGTH) break;
    if (found === '\n') {
      if (++lines > MAX_LINES) refuseOver(source, index, MAX_LINES, 'lines');
    } else if (found.endsWith('>')) {
      if (found === '/>' && tag >= 0) depth--;
      tag = -1;
    } else if (found === '</') {
      tag = index;
      if (--depth < 0)
        new Place(source, { start: index, end: index + 2 }).refuse(
          'this is not well-formed XML: this tag closes nothing',
        );
    } else if (++parts > MAX_PARTS) refuseOver(source, index, MAX_PARTS, 'elements and attributes');
    else if (found === '<') {
      tag = index;
      if (++depth > MAX_DEPTH) refuseOver(source, index, MAX_DEPTH, 'levels of nested elements');
    } else if (found[0] === '=' && tag >= 0) skipTo(found.at(-1)!);
    else if (found in ENDS) skipTo(ENDS[found as keyof typeof ENDS]);
  }
  if (tag >= 0 && text.length - tag > MAX_TOKEN_LENGTH)
    refuseOver(source, tag, MAX_TOKEN_LENGTH, 'characters in one tag');
}

function parseXml(text: string, refuse: (message: string, position?: Position) => never): Document {
  let problem: Parameters<typeof refuse> | undefined;
  const onError = (level: string, message: string, context?: { locator?: Position }): void => {
    if (level === 'warning') return;
    problem ??= [message, { ...context?.locator }];
    throw new Error(message);
  };
  try {
    const document = new DOMParser({ onError }).parseFromString(text, 'text/xml');
    if (!problem) return document;
  } catch (error) {
    problem ??= [(error as Error).message];
  }
  return refuse(...problem);
}

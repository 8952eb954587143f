// YAML forbids tabs in an indentation. They are taken where the width of a tab cannot change the meaning.
import { isNode, visit, type Document } from 'yaml';

const TAB_WIDTHS = [2, 3, 4, 8];

/** A text with spaces for the tabs of its indentation. */
export class Untabbed {
  readonly text: string;
  /** For each changed indentation: where it ends here, and where in the original. */
  private readonly ends: [here: number, original: number][] = [[0, 0]];

  constructor(original: string, width: number) {
    this.text = original.replace(/^ *\t[ \t]*/gm, (indent, at: number) => {
      let columns = 0;
      for (const blank of indent) columns += blank === '\t' ? width - (columns % width) : 1;
      const [here, there] = this.ends.at(-1)!;
      this.ends.push([here + at - there + columns, at + indent.length]);
      return ' '.repeat(columns);
    });
  }

  static everyWay(original: string): Untabbed[] {
    return TAB_WIDTHS.map((width) => new Untabbed(original, width));
  }

  readonly originalOffset = (offset: number): number => {
    const { ends } = this;
    let [low, high] = [0, ends.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (ends[middle][0] <= offset) low = middle;
      else high = middle - 1;
    }
    return Math.min(ends[low][1] + offset - ends[low][0], ends[low + 1]?.[1] ?? Infinity);
  };

  /** Moves a document's places to the original text. */
  relocate(document: Document): void {
    for (const error of document.errors) error.pos = error.pos.map(this.originalOffset) as typeof error.pos;
    visit(document, (_, node) => {
      if (isNode(node) && node.range) node.range = node.range.map(this.originalOffset) as typeof node.range;
    });
  }
}

/** Where two readings of a text first nest a value differently. Undefined if they agree. */
export function firstDifference(one: Document, other: Document): number | undefined {
  const [first, second] = [one, other].map((document) => {
    const scalars: (readonly [start: number, depth: number])[] = [];
    visit(document, {
      Scalar(_, { range, value }, path) {
        if (value !== null) scalars.push([range![0], path.length]);
      },
    });
    return scalars;
  });
  const differs = (list: typeof first, others: typeof first): number | undefined =>
    list.find(([start, depth], i) => start !== others[i]?.[0] || depth !== others[i][1])?.[0];
  return differs(first, second) ?? differs(second, first);
}

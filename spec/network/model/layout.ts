// Laying out the text of a generated model.

const WIDTH = 90;

/** The items with `separator` between them, on as many lines as they need. Later lines get `indent`. */
export function wrapped(items: readonly string[], separator = ', ', indent = '    '): string {
  const lines: string[][] = [];
  let used = Infinity;
  for (const item of items) {
    if (used + item.length > WIDTH) {
      lines.push([]);
      used = 0;
    }
    lines.at(-1)!.push(item);
    used += item.length + separator.length;
  }
  return lines.map((line) => line.join(separator)).join(`${separator.trimEnd()}\n${indent}`);
}

/** Moves every line but the first to the right. */
export const indented = (text: string, by: number): string => text.replaceAll('\n', `\n${' '.repeat(by)}`);

/** One operand a line, with the operator in front of all but the first. */
export function stacked(operator: string, operands: readonly string[]): string {
  const margin = operator.length + 1;
  return operands
    .map((text, i) => (i === 0 ? '' : operator).padEnd(margin) + indented(text, margin))
    .join('\n');
}

export function choice(alternatives: readonly string[]): string {
  if (alternatives.length === 1) return alternatives[0];
  return indented(`(\n${stacked('[]', alternatives)} )`, 2);
}

export function processText(comment: string, head: string, body: string): string {
  return `-- ${comment.replaceAll('\n', '\n-- ')}\nprocess ${head} : exit :=\n  ${indented(body, 2)}\nendproc`;
}

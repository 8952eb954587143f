// Puts together again a product that was computed a slice of one factor at a time, as a pipelined multiplier does.
import type { Words } from './store.js';
import type { Word } from './word.js';

/** The product of two factors, shifted left. */
interface PartialProduct {
  readonly factors: readonly Word[];
  readonly shift: number;
}

/**
 * If a sum is a * b[0 .. k) + 2^k * a * b[k .. m) + … up to its width, the product of a and b. Each part needs only
 * those low bits of a that reach the sum.
 */
export function wholeProduct(words: Words, sum: Word): Word | undefined {
  const { width } = sum;
  const terms = [sum];
  const partials: PartialProduct[] = [];
  for (const term of terms) {
    const shift =
      term.op === 'concat' && term.args.length === 2 && term.args[1].value === 0n ? term.args[1].width : 0;
    const product = shift > 0 ? term.args[0] : term;
    if (term.op === 'add') terms.push(...term.args);
    else if (product.op === 'mul') partials.push({ factors: product.args, shift });
    else return undefined;
    if (terms.length > 4 * width) return undefined;
  }
  partials.sort((x, y) => x.shift - y.shift);
  if (partials.length < 2 || partials[0].shift > 0) return undefined;
  for (const a of partials[0].factors) {
    const pieces = partials.map(({ factors, shift }, i) => {
      const at = factors.indexOf(words.slice(a, 0, width - shift));
      const size = (partials[i + 1]?.shift ?? width) - shift;
      const piece = at >= 0 && size > 0 ? words.slice(factors[1 - at], 0, size) : undefined;
      return piece && words.resize(piece, width - shift) === factors[1 - at] ? piece : undefined;
    });
    if (pieces.every((piece) => piece !== undefined))
      return words.binary('mul', a, words.concat(pieces.reverse()));
  }
  return undefined;
}

const EXACT_BELOW = 2 ** 14;
const BINS_PER_DOUBLING = 512;

/** Counts of whole numbers: exact up to 16,383, and to 0.2% above, so that its size is bounded. */
export class Histogram {
  count = 0;
  sum = 0;
  max = 0;
  private readonly bins = new Float64Array(EXACT_BELOW + 18 * BINS_PER_DOUBLING);

  add(value: number): void {
    const bin =
      value < EXACT_BELOW
        ? value
        : EXACT_BELOW + Math.floor(BINS_PER_DOUBLING * Math.log2(value / EXACT_BELOW));
    this.bins[bin]++;
    this.count++;
    this.sum += value;
    if (value > this.max) this.max = value;
  }

  /** The least value that at least this share of the values do not exceed. */
  quantile(share: number): number {
    const rank = Math.max(1, Math.ceil(share * this.count - 1e-9));
    let bin = 0;
    for (let seen = this.bins[0]; seen < rank && bin < this.bins.length - 1;) seen += this.bins[++bin];
    return bin < EXACT_BELOW ? bin : Math.ceil(EXACT_BELOW * 2 ** ((bin - EXACT_BELOW) / BINS_PER_DOUBLING));
  }
}

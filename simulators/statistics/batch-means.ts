const BATCHES = 20;
const FEWEST_BATCHES = 5;

/** Student's t at 97.5%, by Fisher's expansion in 1 / degrees. Within 0.5% from 4 degrees of freedom. */
function studentT(degrees: number): number {
  return 1.959964 + 2.372272 / degrees + 2.822499 / degrees ** 2 + 2.55585 / degrees ** 3;
}

/**
 * A confidence interval for the mean of correlated samples. Packets that are close in time meet the same
 * queues, so the spread is taken between long batches. Batches double in length as time goes on.
 */
export class BatchMeans {
  private readonly sums = new Float64Array(BATCHES);
  private readonly counts = new Float64Array(BATCHES);
  private width = 1;

  /** `time` counts from the start of measurement. */
  add(time: number, value: number): void {
    while (time >= BATCHES * this.width) this.widen();
    const batch = Math.max(0, Math.floor(time / this.width));
    this.sums[batch] += value;
    this.counts[batch]++;
  }

  /** Half the width of the 95% interval, or undefined when there is too little to tell. */
  margin(): number | undefined {
    const batches = [...this.counts.keys()].filter((batch) => this.counts[batch] > 0);
    if (batches.length < FEWEST_BATCHES) return undefined;
    const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value);
    const count = total(this.counts);
    const mean = total(this.sums) / count;
    // Batches differ in size, so this is the variance of a ratio of sums.
    const squares = batches.reduce(
      (sum, batch) => sum + (this.sums[batch] - mean * this.counts[batch]) ** 2,
      0,
    );
    return (
      (studentT(batches.length - 1) * Math.sqrt((squares * batches.length) / (batches.length - 1))) / count
    );
  }

  private widen(): void {
    for (const values of [this.sums, this.counts]) {
      for (let batch = 0; batch < BATCHES / 2; batch++)
        values[batch] = values[2 * batch] + values[2 * batch + 1];
      values.fill(0, BATCHES / 2);
    }
    this.width *= 2;
  }
}

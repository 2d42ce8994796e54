/** A small orthogonal matrix that is built up from plane rotations. */

export class Basis {
  /** Column-major. */
  private readonly data: Float64Array;
  /** Column j is zero outside the rows from tops[j] up to bottoms[j], which saves a fifth of the work. */
  private readonly tops: number[] = [];
  private readonly bottoms: number[] = [];

  /** Starts as the permutation with the 1 of column j in row `rowOf(j)`. */
  constructor(
    private readonly n: number,
    rowOf: (j: number) => number = (j) => j,
  ) {
    this.data = new Float64Array(n * n);
    for (let j = 0; j < n; j++) {
      const i = rowOf(j);
      this.data[i + j * n] = 1;
      this.tops.push(i);
      this.bottoms.push(i + 1);
    }
  }

  /** Replaces the columns (x, y) at j and k with (c·x + s·y, c·y − s·x). */
  rotate(j: number, k: number, c: number, s: number): void {
    const { data, n, tops, bottoms } = this;
    const top = Math.min(tops[j], tops[k]);
    const bottom = Math.max(bottoms[j], bottoms[k]);
    tops[j] = tops[k] = top;
    bottoms[j] = bottoms[k] = bottom;
    for (let p = j * n + top, q = k * n + top, end = j * n + bottom; p < end; p++, q++) {
      const x = data[p];
      const y = data[q];
      data[p] = c * x + s * y;
      data[q] = c * y - s * x;
    }
  }

  negate(j: number): void {
    const { data, n } = this;
    for (let i = this.tops[j]; i < this.bottoms[j]; i++) data[i + j * n] = -data[i + j * n];
  }

  /** The columns in the given order, column-major. */
  columns(order: readonly number[]): Float64Array {
    const { data, n } = this;
    const result = new Float64Array(n * order.length);
    order.forEach((from, j) => {
      for (let i = 0; i < n; i++) result[i + j * n] = data[i + from * n];
    });
    return result;
  }
}

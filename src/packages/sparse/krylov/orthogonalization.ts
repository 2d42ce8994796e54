/**
 * Extends an orthonormal basis by a block of columns: block Gram–Schmidt and then CholQR (Yamazaki, Tomov, Dong and
 * Dongarra, §2–4), in two reductions. With one column that is classical Gram–Schmidt.
 *
 * The pass that subtracts the projection also measures the projection that is left, at no cost in memory traffic. If
 * that remainder matters it is subtracted too, and the Gram matrix is corrected for it by Pythagoras's theorem.
 */

import { lengthOf } from "../../../algorithms/krylov/arnoldi.js";
import { addMultiple, backSubstitute } from "../../../algorithms/krylov/hessenberg-fit.js";
import { type Complex, conjugate, modulus, ONE, plus, times, toComplex, ZERO } from "../../../matrix/scalar.js";
import { elimination } from "../../../tasks/operations/elimination.js";
import { orthogonal } from "../../../tasks/operations/orthogonal.js";
import { sparse } from "../../../tasks/operations/sparse.js";
import type { Tile } from "../../../tasks/tile.js";
import type { Doubled } from "../../../tile/doubled.js";
import type { Space, Vectors } from "../space.js";

/** A small matrix, by columns. */
export type Columns = Complex[][];

export interface Extension {
  /** How many of the block's columns are now in the basis. The next one depends on the earlier, numerically. */
  readonly rank: number;
  /**
   * The coordinates of those original columns in the new basis. If the rank is 0, it has those of the first column,
   * which end in 0.
   */
  readonly coordinates: Columns;
}

export interface Orthogonality {
  /** The most columns in a block. */
  readonly widest: number;
  /** The Gram matrix and its factor are in double-double. */
  readonly isDoubled: boolean;
  /** The largest inner product with the earlier columns that a new one may keep. */
  readonly tolerance: number;
}

export class Basis {
  readonly V: Vectors;
  private readonly partials: Vectors;
  private readonly coefficients: Tile;
  private readonly factor: Doubled<Tile>;

  constructor(
    private readonly space: Space,
    size: number,
    private readonly orthogonality: Orthogonality,
  ) {
    const { flow, type } = space;
    const { widest } = orthogonality;
    this.V = space.vectors(size);
    this.partials = space.partials(size + widest, widest);
    this.coefficients = flow.workspace(type, size, widest);
    this.factor = { hi: flow.workspace(type, widest, widest), lo: flow.workspace(type, widest, widest) };
  }

  /**
   * Orthonormalizes `count` columns from the j-th on, against those before them.
   * @param from The block is expected to be nearly orthogonal to the columns before this one.
   * @param V Some columns of the basis, if the others are to be left out.
   */
  extend(j: number, count: number, from: number = 0, V: Vectors = this.V): Extension {
    const { space } = this;
    const { isDoubled, tolerance } = this.orthogonality;
    const end = j + count;
    const terms = (rows: number): Vectors => this.partials.columns(0, count).inEach(0, rows);

    if (from < j) space.innerProducts(V.columns(from, j), V.columns(j, end), terms(j - from));
    const first = from < j ? this.total(terms(j - from)).hi : Array.from({ length: count }, () => []);
    const measured = terms(isDoubled ? end + count : end);
    const [C, { parts }] = [this.write(this.coefficients, first), V.columns(0, end)];
    space.pass(sparse.projectAndMeasure, (i) => ({ C, V: parts[i], sums: measured.parts[i] }));
    const sums = this.total(measured);
    const missed = sums.hi.map((column) => column.slice(0, j));
    const R = this.factorGram(sums, j, missed);

    const after = sums.hi.map((column, k) => Math.sqrt(column[j + k].re));
    const before = after.map((length, k) => Math.hypot(length, lengthOf(first[k])));
    const { rank, leak } = this.soundColumns(R, missed, before, after);
    if (rank > 0) {
      const corrections = missed.slice(0, rank).map((column) => (leak > tolerance ? column : []));
      const [C, factor] = [this.write(this.coefficients, corrections), this.write(this.factor.hi, R.slice(0, rank))];
      const reciprocals = R.slice(0, rank).map((column, k) => 1 / column[k].re);
      const { parts } = V.columns(0, j + rank);
      space.pass(sparse.projectAndNormalize, (i) => ({ C, R: factor, reciprocals, V: parts[i] }));
    }
    const coordinates = missed.slice(0, Math.max(rank, 1)).map((column, k) => {
      const isCorrected = rank === 0 || leak > tolerance;
      const above = column.map((c, i) => plus(isCorrected ? c : ZERO, first[k][i - from] ?? ZERO));
      return above.concat(rank === 0 ? [ZERO] : R[k]);
    });
    return { rank, coordinates };
  }

  /** y = V·weights, over the first columns. */
  combine(weights: readonly Complex[], y: Vectors): void {
    const negated = this.write(this.coefficients, [weights.map((weight) => times(weight, -1))]);
    this.space.clear(y);
    const { parts } = this.V.columns(0, weights.length);
    this.space.pass(sparse.subtractCombination, (i) => ({ X: parts[i], C: negated, Y: y.parts[i] }));
  }

  /**
   * The upper Cholesky factor of the block's Gram matrix, less that of what was `missed`. A failed pivot is 0 or NaN.
   */
  private factorGram({ hi, lo }: Doubled<Columns>, j: number, missed: Columns): Columns {
    const { flow, type } = this.space;
    const count = missed.length;
    const rounded = (z: Complex): Complex =>
      type.precision === 8 ? z : { re: Math.fround(z.re), im: Math.fround(z.im) };
    const [high, low]: Columns[] = [[], []];
    for (let k = 0; k < count; k++) {
      const small = missed.map((column, i) =>
        minus(plus(lo[k][j + i], hi[k][j + count + i] ?? ZERO), innerProduct(column, missed[k])),
      );
      high.push(small.map((z, i) => rounded(plus(hi[k][j + i], z))));
      low.push(small.map((z, i) => plus(minus(hi[k][j + i], high[k][i]), z)));
    }
    const L = this.write(this.factor.hi, high);
    if (this.orthogonality.isDoubled)
      flow.submit(orthogonal.factorDoubled, { X: { hi: L, lo: this.write(this.factor.lo, low) } });
    else flow.submit(elimination.potrf, { A: L });
    const entries = flow.access(L, "read");
    return missed.map((_, k) => Array.from({ length: k + 1 }, (_, i) => conjugate(toComplex(entries.read(k, i)))));
  }

  /**
   * Counts the leading columns of a block that are accurate enough to keep. Column k of the new basis is W·z, where z
   * is column k of R⁻¹. So errors grow by Σ |z(i)|·‖W(i)‖: those of the projection with the lengths `before` it, and
   * those of a plain Gram matrix with the square of the lengths `after`. The `leak` is the largest component of a kept
   * column along the earlier basis, unless what was `missed` is subtracted.
   */
  private soundColumns(R: Columns, missed: Columns, before: number[], after: number[]): { rank: number; leak: number } {
    const { epsilon } = this.space.type;
    const mostError = Math.cbrt(epsilon);
    let leak = 0;
    for (let k = 0; k < R.length; k++) {
      const z = backSubstitute(
        R,
        R[k].map((_, i) => (i === k ? ONE : ZERO)),
      );
      const growth = (lengths: number[]): number => z.reduce((sum, weight, i) => sum + modulus(weight) * lengths[i], 0);
      const stray = missed[k].map(() => ZERO);
      for (const [i, weight] of z.entries()) addMultiple(weight, missed[i], stray);
      const isGramSound = epsilon * growth(after) ** 2 <= mostError;
      // The first column is needed if anything is left of it at all. A later one can be made again from a better start.
      const isSound =
        k === 0
          ? isGramSound && epsilon * growth(before) < 1 / 2
          : (isGramSound || this.orthogonality.isDoubled) &&
            epsilon * growth(before) <= mostError &&
            lengthOf(stray) <= 1;
      if (!(isSound && R[k][k].re > 0)) return { rank: k, leak };
      leak = Math.max(leak, lengthOf(stray));
    }
    return { rank: R.length, leak };
  }

  private total(partials: Vectors): Doubled<Columns> {
    const { parts } = this.space.type;
    const { rows } = partials.parts[0];
    const { hi, lo } = this.space.total(partials);
    const columnsOf = (numbers: Float64Array): Columns => {
      const columns: Columns = Array.from({ length: partials.cols }, () => []);
      for (let k = 0; k < rows * partials.cols; k++) {
        columns[Math.floor(k / rows)].push({ re: numbers[k * parts], im: parts === 2 ? numbers[2 * k + 1] : 0 });
      }
      return columns;
    };
    return { hi: columnsOf(hi), lo: columnsOf(lo) };
  }

  /** Writes the corner of a workspace, as tall as the last column, and returns it. */
  private write(workspace: Tile, columns: Columns): Tile {
    const corner = workspace.slice(0, columns[columns.length - 1].length, 0, columns.length);
    const entries = this.space.flow.access(corner, "write");
    const { isComplex } = corner.type;
    for (const [k, column] of columns.entries()) {
      for (let i = 0; i < column.length; i++) entries.write(i, k, isComplex ? column[i] : column[i].re);
    }
    return corner;
  }
}

function innerProduct(x: readonly Complex[], y: readonly Complex[]): Complex {
  let [re, im] = [0, 0];
  for (let i = 0; i < x.length; i++) {
    re += x[i].re * y[i].re + x[i].im * y[i].im;
    im += x[i].re * y[i].im - x[i].im * y[i].re;
  }
  return { re, im };
}

function minus(a: Complex, b: Complex): Complex {
  return { re: a.re - b.re, im: a.im - b.im };
}

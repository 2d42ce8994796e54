/**
 * The micro-tile: a block of a product that is summed in registers, as in BLIS.
 *
 * A complex product uses the real loop unchanged. The left operand is read as a real matrix of twice the
 * height and the right one as twice as wide, and the two halves of each column are joined at the end.
 */

import type { ScalarType } from "../../matrix/scalar.js";
import { times } from "../language/builder.js";
import type { Context } from "../language/kernel.js";
import type { Address } from "../language/program.js";
import type { Int, Mask, Vec } from "../language/values.js";
import { CACHE_LINE, PREFETCH_DISTANCE, type Tuning } from "../tuning.js";

/** Rows in a micro-tile (BLIS's MR). */
export function microRows(tuning: Tuning, type: ScalarType): number {
  return (tuning.microVectors * tuning.vectorBytes) / type.bytes;
}

/** Columns in a micro-tile (BLIS's NR). */
export function microCols(tuning: Tuning, type: ScalarType): number {
  return tuning.microColumns / type.parts;
}

/** A cursor that moves through a micro-panel of the right operand, a few rows at a time. */
export interface RightPanel {
  /** The j-th real number in a row. */
  at(row: number, j: number): Address;
  /**
   * Prefetches later data. The prefetches are spread over the `rows` unrolled rows, and this issues those that fall to
   * `row`.
   */
  prefetch(row: number, rows: number): void;
  advance(rows: number): void;
}

export function packedPanel({ k, tuning }: Context, first: Int): RightPanel {
  const step = tuning.microColumns * k.precision;
  const b = k.int(first);
  return {
    at: (row, j) => b.at(row * step + j * k.precision),
    prefetch(row): void {
      if ((row * step) % CACHE_LINE < step) k.prefetch(b.at(row * step + PREFETCH_DISTANCE));
    },
    advance: (rows) => b.advance(rows * step),
  };
}

/**
 * A panel that reads the columns of a column-major matrix in place, without packing. If fewer than a panel's width are
 * `available`, the last is read again for the missing ones.
 */
export function panelInPlace({ k, field, tuning }: Context, first: Int, stride: Int, available: Int): RightPanel {
  const { parts } = field.type;
  const width = microCols(tuning, field.type);
  const columns = times(width, (j) => first.plus(available.minus(1).min(j).times(stride)));
  const [down, nextPanel] = [k.int(0), stride.times(width)];
  return {
    at: (row, j) => columns[Math.floor(j / parts)].at(down, row * field.bytes + (j % parts) * k.precision),
    prefetch(row, rows): void {
      for (let j = row; rows > 1 && j < width; j += rows) k.prefetch(columns[j].at(nextPanel));
    },
    advance(rows): void {
      down.advance(rows * field.bytes);
      nextPanel.advance(rows * field.bytes);
    },
  };
}

/** The rows of one micro-tile: some vectors, the last of which may be masked. */
export class Strip {
  constructor(
    private readonly context: Context,
    readonly vectors: number,
    private readonly mask?: Mask,
  ) {}

  load(column: Int, v: number): Vec {
    const { k } = this.context;
    return k.load(column.at(v * k.vectorBytes), this.maskOf(v));
  }

  store(column: Int, v: number, x: Vec): void {
    const { k } = this.context;
    k.store(column.at(v * k.vectorBytes), x, this.maskOf(v));
  }

  /** Starts to fetch the columns that the micro-tile will update. */
  prefetch(first: Int, stride: Int): void {
    const { k, field, tuning } = this.context;
    const bytes = this.vectors * k.vectorBytes;
    const column = k.int(first);
    for (let j = 0; j < microCols(tuning, field.type); j++) {
      for (let offset = 0; offset < bytes; offset += CACHE_LINE) k.prefetch(column.at(offset));
      k.prefetch(column.at(bytes - 1));
      column.advance(stride);
    }
  }

  /**
   * The product of `depth` columns of A, `aStep` bytes apart, with a panel of B. The result is a list of vectors for
   * each column.
   */
  product(depth: Int, aFirst: Int, aStep: Int, B: RightPanel): Vec[][] {
    const { k, field, tuning } = this.context;
    const { parts } = field.type;
    const sums = times(tuning.microColumns, () => times(this.vectors, () => k.constant(0)));
    const a = k.int(aFirst);
    k.unrolled(depth, tuning.unroll, (steps) => {
      for (let step = 0; step < steps; step++) {
        const column = times(this.vectors, (v) => this.load(a, v));
        for (const [j, sum] of sums.entries()) {
          const factor = k.broadcast(B.at(step, j));
          for (const [v, x] of column.entries()) sum[v].addProduct(x, factor);
        }
        B.prefetch(step, steps);
        a.advance(aStep);
      }
      B.advance(steps);
    });
    return times(microCols(tuning, field.type), (j) =>
      times(this.vectors, (v) => field.assemble(times(parts, (part) => sums[j * parts + part][v]))),
    );
  }

  private maskOf(v: number): Mask | undefined {
    return v === this.vectors - 1 ? this.mask : undefined;
  }
}

/** Runs `body` once for each strip of a block that is `heightBytes` tall, with the strip's byte offset. */
export function forEachStrip(context: Context, heightBytes: Int, body: (strip: Strip, offset: Int) => void): void {
  const { k, tuning } = context;
  const fullBytes = tuning.microVectors * k.vectorBytes;
  const offset = k.int(0);
  k.while(offset.is("<=", heightBytes.minus(fullBytes)), () => {
    body(new Strip(context, tuning.microVectors), offset);
    offset.advance(fullBytes);
  });
  const left = heightBytes.minus(offset);
  const ragged = (vectors: number): void => {
    if (vectors === 0) return;
    const whole = (vectors - 1) * k.vectorBytes;
    k.when(
      left.is(">", whole),
      () => body(new Strip(context, vectors, k.mask(left.minus(whole))), offset),
      () => ragged(vectors - 1),
    );
  };
  ragged(tuning.microVectors);
}

/** C = C − A·B, for small blocks of one column-major matrix, without packing. */
export function subtractBlockProduct(
  context: Context,
  { rows, cols, depth }: Readonly<Record<"rows" | "cols" | "depth", Int>>,
  a: Int,
  b: Int,
  c: Int,
  stride: Int,
): void {
  const { k, field, tuning } = context;
  k.range(0, cols, microCols(tuning, field.type), (first) => {
    const [colsLeft, across] = [cols.minus(first), first.times(stride)];
    forEachStrip(context, rows.times(field.bytes), (strip, offset) => {
      const B = panelInPlace(context, b.plus(across), stride, colsLeft);
      const column = c.plus(across).plus(offset);
      for (const [j, sums] of strip.product(depth, a.plus(offset), stride, B).entries()) {
        k.when(colsLeft.is(">", j), () => {
          for (const [v, sum] of sums.entries()) strip.store(column, v, strip.load(column, v).minus(sum));
          column.advance(stride);
        });
      }
    });
  });
}

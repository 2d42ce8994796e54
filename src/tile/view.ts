/** A matrix in memory that kernels can address. Slicing is checked, because kernels check nothing. */

import type { Core } from "../kernels/core.js";
import { CACHE_LINE } from "../kernels/tuning.js";
import { type Band, bandOf, FULL, intersection, shiftedBand, shownBand, transposedBand } from "../matrix/band.js";
import type { Order } from "../matrix/matrix.js";
import type { ScalarType } from "../matrix/scalar.js";
import { general, type Structure } from "../matrix/structure.js";
import { whole } from "../matrix/whole.js";

export class View {
  readonly rows: number;
  readonly cols: number;
  readonly rowStride: number;
  readonly colStride: number;

  /** The strides are in bytes. The entries are adjacent along one of them, unless the view is a vector. */
  constructor(
    readonly type: ScalarType,
    readonly address: number,
    rows: number,
    cols: number,
    rowStride: number,
    colStride: number,
    readonly conjugated: boolean = false,
    readonly structure: Structure = general,
    /**
     * The diagonals that are stored, if only a band is. The entries outside it are zero: their addresses may be read,
     * but hold other entries.
     */
    readonly band?: Band,
  ) {
    this.rows = whole(rows);
    this.cols = whole(cols);
    this.rowStride = whole(rowStride);
    this.colStride = whole(colStride);
  }

  /**
   * A view of new memory from `allocate`, with a stride that is padded so that its columns, or rows, do not map to the
   * same cache sets.
   */
  static over(allocate: (bytes: number) => number, type: ScalarType, rows: number, cols: number, order: Order): View {
    if (order === "row") return View.over(allocate, type, cols, rows, "column").T;
    const stride = cols > 1 ? paddedBytes(rows * type.bytes) : rows * type.bytes;
    return new View(type, allocate(stride * cols), rows, cols, type.bytes, stride);
  }

  /** A view whose rows, or columns, start `stride` entries apart. */
  static strided(type: ScalarType, address: number, rows: number, cols: number, order: Order, stride: number): View {
    return order === "row"
      ? new View(type, address, rows, cols, stride * type.bytes, type.bytes)
      : new View(type, address, rows, cols, type.bytes, stride * type.bytes);
  }

  /**
   * Whether the columns are the contiguous direction, along which kernels should run. If not, the transpose is
   * column-major.
   */
  get isColumnMajor(): boolean {
    const { bytes } = this.type;
    return this.rows > 1 ? this.rowStride === bytes : this.cols <= 1 || this.colStride !== bytes;
  }

  get hasContiguousColumns(): boolean {
    return this.rows <= 1 || this.rowStride === this.type.bytes;
  }

  /** Whether every entry is stored. */
  get isPlain(): boolean {
    return this.structure === general && this.band === undefined;
  }

  /** The diagonals that are stored. */
  get stored(): Band {
    const { structure, band = FULL } = this;
    const { below, above } = intersection(band, bandOf(structure));
    if (structure.kind !== "unit-triangular") return { below, above };
    return structure.isLower ? { below, above: -1 } : { below: -1, above };
  }

  /** The diagonals that can be other than zero. */
  get shown(): Band {
    return shownBand(this.band ?? FULL, this.structure);
  }

  /** The same memory as a general matrix, without the structure or the band. */
  get raw(): View {
    const { type, address, rows, cols, rowStride, colStride, conjugated } = this;
    return new View(type, address, rows, cols, rowStride, colStride, conjugated);
  }

  get T(): View {
    const { type, address, rows, cols, rowStride, colStride, conjugated, structure } = this;
    const band = this.band && transposedBand(this.band);
    return new View(type, address, cols, rows, colStride, rowStride, conjugated, structure.transposed, band);
  }

  get conjugate(): View {
    if (!this.type.isComplex) return this;
    const { type, address, rows, cols, rowStride, colStride, conjugated, structure, band } = this;
    return new View(type, address, rows, cols, rowStride, colStride, !conjugated, structure, band);
  }

  get H(): View {
    return this.T.conjugate;
  }

  /** The stored diagonal, as a column. */
  get diagonal(): View {
    const { type, address, rows, cols, rowStride, colStride, conjugated } = this;
    return new View(type, address, Math.min(rows, cols), 1, rowStride + colStride, type.bytes, conjugated);
  }

  as(structure: Structure, band: Band | undefined = this.band): View {
    const { type, address, rows, cols, rowStride, colStride, conjugated } = this;
    return new View(type, address, rows, cols, rowStride, colStride, conjugated, structure, band);
  }

  /** A block that starts on the diagonal keeps the structure. Any other is read as it is stored. */
  slice(r0: number, r1: number, c0: number = 0, c1: number = this.cols): View {
    check(0 <= r0 && r0 <= r1 && r1 <= this.rows && 0 <= c0 && c0 <= c1 && c1 <= this.cols);
    const { type, rowStride, colStride, conjugated } = this;
    const address = this.address + r0 * rowStride + c0 * colStride;
    const structure = r0 === c0 ? this.structure : general;
    const band = this.band && bandOfBlock(this.band, r0 - c0, r1 - r0, c1 - c0);
    return new View(type, address, r1 - r0, c1 - c0, rowStride, colStride, conjugated, structure, band);
  }

  columns(c0: number, c1: number): View {
    return this.slice(0, this.rows, c0, c1);
  }
}

/** The band of a block whose corner lies `down` places under the diagonal, unless the block is wholly inside. */
export function bandOfBlock(outer: Band, down: number, rows: number, cols: number): Band | undefined {
  const band = shiftedBand(outer, down);
  return band.below >= rows - 1 && band.above >= cols - 1 ? undefined : band;
}

/** A column, or row, of more bytes than this is padded. */
const SHORT_LINE = 4 * CACHE_LINE;

/**
 * The padding of very long columns, in cache lines. From `least` on, the stride is `stagger` more than a multiple of
 * `period`. Such columns are used in strips, and a stagger of about a strip's height spreads a strip over the cache.
 */
const LONG_LINE = { least: 4096, period: 256, stagger: 41 } as const;

/**
 * The stride for columns of this many bytes. It is an odd number of cache lines, so that consecutive columns start in
 * different sets.
 */
function paddedBytes(bytes: number): number {
  if (bytes <= SHORT_LINE) return bytes;
  const { least, period, stagger } = LONG_LINE;
  const lines = Math.ceil(bytes / CACHE_LINE);
  return (lines < least ? lines | 1 : Math.ceil((lines - stagger) / period) * period + stagger) * CACHE_LINE;
}

/** An uninitialized view in this thread's scratch memory. It lasts until the scratch is released. */
export function scratch(core: Core, type: ScalarType, rows: number, cols: number, order: Order = "column"): View {
  return View.over((bytes) => core.scratch.allocate(bytes), type, rows, cols, order);
}

/** Guards a kernel call. A failure is a bug in this library, never in the caller's data. */
export function check(operandsConform: boolean): void {
  if (!operandsConform) throw new Error("Internal error: the operands of a tile operation do not conform.");
}

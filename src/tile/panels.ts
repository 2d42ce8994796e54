/** The operands of the gemm kernel: matrices cut into micro-panels. */

import type { Core } from "../kernels/core.js";
import { packers, panelBytes } from "../kernels/library/pack.js";
import type { Tuning } from "../kernels/tuning.js";
import type { ScalarType } from "../matrix/scalar.js";
import { general, type Structure } from "../matrix/structure.js";
import { dense } from "./elementwise.js";
import { PANELS_TO_PACK, TRIANGLE_STEP } from "./tuning.js";
import { check, type View } from "./view.js";

/** A right operand is described by its transpose, so both sides are length × depth. */
export type Side = keyof typeof packers;

export class Panels {
  /**
   * @param width Rows in a panel.
   * @param step Bytes between the columns of a panel.
   * @param stride Bytes between panels.
   * @param rowStride Bytes between the rows of a panel, if they are not adjacent.
   */
  private constructor(
    readonly type: ScalarType,
    readonly address: number,
    readonly length: number,
    readonly depth: number,
    readonly width: number,
    readonly step: number,
    readonly stride: number,
    private readonly structure: Structure,
    readonly rowStride?: number,
  ) {}

  /** The packed form, at `address`, of a matrix with the type and shape of X. */
  static packed(tuning: Tuning, side: Side, X: View, address: number): Panels {
    const { type, rows, cols } = X;
    const width = packers[side].width(tuning, type);
    return new Panels(
      type,
      address,
      rows,
      cols,
      width,
      width * type.bytes,
      panelBytes(tuning, type, width, cols) | 0,
      X.structure,
    );
  }

  /**
   * X as panels without packing, if the kernel can read it so. That needs a plain, unconjugated operand with contiguous
   * columns.
   */
  static inPlace(tuning: Tuning, side: Side, X: View): Panels | undefined {
    const { type, address, rows, cols, rowStride, colStride } = X;
    if (!X.isPlain || X.conjugated || !(side === "left" ? X : X.T).hasContiguousColumns) return undefined;
    const width = packers[side].width(tuning, type);
    return side === "left"
      ? new Panels(type, address, rows, cols, width, colStride, width * type.bytes, general)
      : new Panels(type, address, rows, cols, width, type.bytes, width * rowStride, general, rowStride);
  }

  get count(): number {
    return Math.ceil(this.length / this.width);
  }

  /** The rows to take at once: `most`, unless fewer let a triangle's zeros be skipped. */
  stepFor(most: number): number {
    return this.structure.isTriangular ? Math.ceil(TRIANGLE_STEP / this.width) * this.width : most;
  }

  /** The columns before this are zero from `row` on. */
  firstColumn(row: number): number {
    return this.structure.isTriangular && !this.structure.isLower ? Math.min(row, this.depth) : 0;
  }

  /** The columns from this on are zero in the rows before `end`. */
  endColumn(end: number): number {
    return this.structure.isTriangular && this.structure.isLower ? Math.min(end, this.depth) : this.depth;
  }

  /** The address of the panel that starts at `row`. */
  at(row: number): number {
    check(row % this.width === 0);
    return this.address + (row / this.width) * this.stride;
  }
}

export function packedBytes(tuning: Tuning, side: Side, X: View): number {
  const { count, stride } = Panels.packed(tuning, side, X, 0);
  return count * stride;
}

/** Packs X, resolving its structure and conjugation, at `address` or else in scratch. */
export function pack(core: Core, side: Side, X: View, address?: number): Panels {
  const { tuning, scratch } = core;
  const panels = Panels.packed(tuning, side, X, address ?? scratch.allocate(packedBytes(tuning, side, X)));
  const mark = scratch.mark();
  const source = dense(core, X);
  const kernel = source.isColumnMajor ? packers[side].fromColumnMajor : packers[side].fromRowMajor;
  const stride = source.isColumnMajor ? source.colStride : source.rowStride;
  core.run(
    kernel,
    X.type,
    X.rows,
    X.cols,
    source.address,
    stride,
    panels.address,
    panels.stride,
    Number(source.conjugated),
  );
  scratch.release(mark);
  return panels;
}

/**
 * X as panels for a product in which the other operand has `partners` micro-panels. X is packed in scratch if it is
 * reused often enough to repay that, or cannot be read in place.
 */
export function panelsOf(core: Core, side: Side, X: View, partners: number): Panels {
  return (partners <= PANELS_TO_PACK ? Panels.inPlace(core.tuning, side, X) : undefined) ?? pack(core, side, X);
}

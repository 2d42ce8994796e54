/** The tile operations of a Cholesky factorization in double-double. */

import type { Core } from "../kernels/core.js";
import { doubledAddKernel, doubledFactorKernels, doubledUpdateKernels } from "../kernels/library/doubled.js";
import { copy, duplicate, makeDiagonalReal } from "./elementwise.js";
import { DOUBLED_DEPTH } from "./tuning.js";
import { check, scratch, type View } from "./view.js";

/** The high parts and the low parts of a matrix's entries. */
export interface Doubled<Part = View> {
  readonly hi: Part;
  readonly lo: Part;
}

/** C = C + Xᴴ·Y, for X and Y in working precision. */
export function addGram(core: Core, X: View, Y: View, C: Doubled): void {
  check(X.rows === Y.rows && X.cols === C.hi.rows && Y.cols === C.hi.cols);
  updating(core, C, (c) => {
    for (let top = 0; top < X.rows; top += DOUBLED_DEPTH) {
      const mark = core.scratch.mark();
      const end = Math.min(top + DOUBLED_DEPTH, X.rows);
      const x = duplicate(core, X.slice(top, end).H, c.hi.type);
      const y = duplicate(core, Y.slice(top, end).H, c.hi.type);
      const operands = [...place(c), ...place({ hi: x, lo: x }), ...place({ hi: y, lo: y })] as const;
      core.run(doubledUpdateKernels.addPlain, x.type, x.rows, y.rows, x.cols, ...operands);
      core.scratch.release(mark);
    }
  });
}

/** C = C + X. */
export function addDoubled(core: Core, X: Doubled, C: Doubled): void {
  const { type, rows, cols } = C.hi;
  check(X.hi.rows === rows && X.hi.cols === cols && X.hi.type === type);
  updating(core, C, (c) => core.run(doubledAddKernel, type, rows, cols, ...place(c), ...place(staged(core, X))));
}

/** C = C − X·Yᴴ. */
export function subtractDoubledProduct(core: Core, X: Doubled, Y: Doubled, C: Doubled): void {
  const { type, rows, cols } = C.hi;
  check(
    X.hi.rows === rows && Y.hi.rows === cols && X.hi.cols === Y.hi.cols && X.hi.type === type && Y.hi.type === type,
  );
  updating(core, C, (c) => {
    const operands = [...place(c), ...place(staged(core, X)), ...place(staged(core, Y))] as const;
    core.run(doubledUpdateKernels.subtract, type, rows, cols, X.hi.cols, ...operands);
  });
}

/** X = X·L⁻ᴴ, or without an L, the lower triangle of X becomes its Cholesky factor. */
export function factorDoubled(core: Core, L: Doubled | undefined, X: Doubled): void {
  const { type, rows, cols } = X.hi;
  const { hi: square } = L ?? X;
  check(square.rows === cols && square.cols === cols && square.type === type);
  updating(core, X, (x) => {
    const kernel = doubledFactorKernels[L ? "panel" : "diagonal"];
    core.run(kernel, type, rows, cols, ...place(x), ...place(L ? staged(core, L) : x));
    if (!L) makeDiagonalReal(core, x.hi);
  });
}

/**
 * Copies both parts to scratch, so that they share one layout. The copy costs little beside double-double arithmetic.
 */
function staged(core: Core, { hi, lo }: Doubled): Doubled {
  const { type, rows, cols } = hi;
  const both = scratch(core, type, rows, 2 * cols);
  const copies = { hi: both.columns(0, cols), lo: both.columns(cols, 2 * cols) };
  copy(core, hi, copies.hi);
  copy(core, lo, copies.lo);
  return copies;
}

function updating(core: Core, C: Doubled, update: (staged: Doubled) => void): void {
  const mark = core.scratch.mark();
  const c = staged(core, C);
  update(c);
  copy(core, c.hi, C.hi);
  copy(core, c.lo, C.lo);
  core.scratch.release(mark);
}

function place({ hi, lo }: Doubled): readonly [address: number, stride: number, gap: number] {
  return [hi.address, hi.colStride, lo.address - hi.address];
}

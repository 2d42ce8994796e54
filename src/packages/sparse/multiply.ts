/** `matmul` with a sparse factor. */

import { ArgumentError } from "../../matrix/errors.js";
import { allocate, Matrix } from "../../matrix/matrix.js";
import { promote } from "../../matrix/scalar.js";
import { isSparse } from "../../matrix/sparse.js";
import type { Options } from "../../planning/options.js";
import { finished, run } from "../../planning/run.js";
import { cutRows, planOnBlocks } from "../../planning/sparse.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { sparse } from "../../tasks/operations/sparse.js";
import { Tile } from "../../tasks/tile.js";
import type { Packed } from "../../tile/krylov/sparse.js";
import { requireFactors, shapedLike, vectorOperand } from "../ashlar/arguments/operands.js";
import { attachPacked, packedBlocks } from "./operators/matrix.js";
import { type Csr, converted, transposed } from "./storage/csr.js";
import { largestOf } from "./storage/inspect.js";
import { packSlices } from "./storage/packing.js";
import { sparseProduct } from "./storage/product.js";

export function sparseTimesSparse(A: Csr, B: Csr, options: Options | undefined): Csr {
  requireFactors(A, B);
  return finished(options, sparseProduct(A, B));
}

export function sparseTimesDense(A: Csr, second: unknown, options: Options | undefined): unknown {
  const B = inMemory(second);
  requireFactors(A, B);
  return finished(options, shapedLike(timesDense(A, B, options), second));
}

export function denseTimesSparse(first: unknown, B: Csr, options: Options | undefined): Matrix {
  const A = inMemory(first);
  requireFactors(A, B);
  return finished(options, timesDense(transposed(B, false), A.T, options).T);
}

function inMemory(factor: unknown): Matrix {
  if (isSparse(factor)) throw new ArgumentError("matmul takes a distributed sparse matrix only as the first factor.");
  const M = vectorOperand(factor);
  if (M instanceof Matrix) return M;
  throw new ArgumentError(
    `matmul cannot multiply a SparseMatrix and a ${M.constructor.name}. Call gather() on the latter.`,
  );
}

export function timesDense(A: Csr, B: Matrix, options: Options | undefined): Matrix {
  const type = promote(A.type, B.type);
  if (A.rows * A.cols * B.cols === 0) return allocate(type, A.rows, B.cols);
  const cuts = cutRows(A.rows, A.rowStarts, options);
  const blocks = cuts.length - 1;
  const plan = planOnBlocks("matmul", { type, visits: (A.columns.length + A.rows) * B.cols }, blocks, options);
  return run(plan, (flow) => {
    const given = flow.input(B).at(0, 0);
    const isReady = B.isPlain && B.type === type && !B.conjugated && B.rowStride === type.parts;
    const X = isReady ? given : flow.workspace(type, B.rows, B.cols);
    if (!isReady) flow.submit(entrywise.copy, { X: given, Y: X });
    const Y = flow.result(type, A.rows, B.cols);
    const parts = flow.split(new Tile(Y.grid.block(0, 0)), cuts);
    const sums = flow.workspace(type, blocks, B.cols);
    const terms = flow.split(
      sums,
      cuts.map((_, i) => i),
    );
    const multiplyBy = (packed: readonly Packed<Matrix>[]): void => {
      for (const [i, block] of packed.entries()) {
        flow.submit(sparse.multiply, { A: attachPacked(flow, block), X, Y: parts[i], sums: terms[i] });
      }
    };
    multiplyBy(packedBlocks(A, type, 1, cuts));
    const isExact = Number.isFinite(largestOf(flow.access(sums, "read").toTypedArray()));
    if (!isExact) multiplyBy(packSlices(converted(A, type), cuts, false));
    return flow.fetch(Y);
  });
}

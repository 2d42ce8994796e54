/** Plans the call that forms a kernel matrix. */

import { completeMirror } from "../../algorithms/blas/elementwise.js";
import { type EntryFunction, formKernel } from "../../algorithms/embedding/gram.js";
import type { Matrix } from "../../matrix/matrix.js";
import { general, hermitianLower } from "../../matrix/structure.js";
import type { Job } from "../../planning/job.js";
import type { Options } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";

/**
 * @internal See `formKernel`. Without Y it is the kernel of X with itself, and for the lower `part` the result is a
 * Hermitian view.
 */
export function kernelMatrix(
  X: Matrix,
  Y: Matrix | undefined,
  gamma: number,
  extras: readonly [Matrix, Matrix],
  f: EntryFunction,
  part: "whole" | "lower",
  options: Options | undefined,
): Matrix {
  const { type, rows: m, cols: depth } = X;
  const n = (Y ?? X).rows;
  const entries = Y ? m * n : (m * n) / 2;
  const job: Job = { kind: "product", type, extents: [m, n, depth], products: entries * depth, visits: 3 * entries };
  return run(planCall("kernel", [X], job, options), (flow) => {
    const left = { samples: flow.input(X), extra: flow.input(extras[0]) };
    const right = { samples: Y ? flow.input(Y) : left.samples, extra: flow.input(extras[1]) };
    const K = flow.output(type, m, n, "column").as(Y ? general : hermitianLower);
    formKernel(flow, gamma, left, right, f, K);
    if (!Y && part === "whole") completeMirror(flow, K);
    return (flow.keep(K) as Matrix).as(part === "whole" ? general : K.structure);
  });
}

// Eigenvectors by implicit QR, on any executor.

import { eigenvectorsByQr } from "../../src/algorithms/eigen/implicit-qr.js";
import { scalarType } from "../../src/matrix/scalar.js";
import { planCall } from "../../src/planning/plan.js";
import { run } from "../../src/planning/run.js";
import { assertEigenpairs, generate } from "./condensed.js";
import { Matrix } from "./library.js";

/** The call runs on the executor of the matrix `like`, or else in memory. The vectors come back column-major. */
export function eigenpairs({ d, e }, { dtype = "float64", order = "column", like, ...options }) {
  const [n, type] = [d.length, scalarType(dtype)];
  const job = { kind: "factorization", type, extents: [n, n], products: 4 * n ** 3, visits: 0 };
  const [values, Z] = run(planCall("eigh", like ? [like] : [], job, options), (flow) => {
    const tiles = flow.output(type, n, n, order);
    return [eigenvectorsByQr(flow, d, e, tiles), flow.keep(tiles)];
  });
  return { values, vectors: (Z instanceof Matrix ? Z : Z.gather()).T.toTypedArray() };
}

export function check(T, setting, what) {
  assertEigenpairs(T, eigenpairs(T, setting), what, scalarType(setting.dtype ?? "float64").epsilon);
}

/** One block, many blocks, and a reversed one, each with enough sweeps that the workspaces are reused. */
export function checksLike(matrixOfOrder, options) {
  const checkPattern = (pattern) => () =>
    check(generate(pattern, 150, 1), { ...options, like: matrixOfOrder(150) }, pattern);
  return Object.fromEntries(["random", "small integers", "graded up"].map((name) => [name, checkPattern(name)]));
}

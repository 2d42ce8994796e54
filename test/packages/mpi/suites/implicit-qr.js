// Eigenvectors by QR on any executor. `checks` is the suite of an MPI job.

import { eigenvectorsByQr } from "../../../../src/algorithms/eigen/implicit-qr.js";
import { scalarType } from "../../../../src/matrix/scalar.js";
import { run } from "../../../../src/planning/run.js";
import { assertEigenpairs, generate } from "../../../support/condensed.js";
import { Matrix } from "../../../support/library.js";

/** The call runs where `site` is, or in memory. The vectors come back column-major. */
export function eigenpairs({ d, e }, { dtype = "float64", order = "column", site, ...options }) {
  const [n, type] = [d.length, scalarType(dtype)];
  const job = { kind: "factorization", type, extents: [n, n], products: 4 * n ** 3, visits: 0 };
  const [values, Z] = run("eigh", site ? [site] : [], job, options, (flow, keep) => {
    const tiles = flow.output(type, n, n, order);
    return [eigenvectorsByQr(flow, d, e, tiles), keep(tiles)];
  });
  return { values, vectors: (Z instanceof Matrix ? Z : Z.gather()).T.toTypedArray() };
}

export function check(T, setting, what) {
  assertEigenpairs(T, eigenpairs(T, setting), what, scalarType(setting.dtype ?? "float64").epsilon);
}

/** One block, many blocks, and a reversed one, each with enough sweeps that the workspaces are reused. */
export function checksAt(siteFor, options) {
  const checkPattern = (pattern) => () => check(generate(pattern, 150, 1), { ...options, site: siteFor(150) }, pattern);
  return Object.fromEntries(["random", "small integers", "graded up"].map((name) => [name, checkPattern(name)]));
}

export const checks = (world, { grid }) => checksAt((n) => world.generate(n, n, () => 0, { grid, tileSize: 16 }), {});

// The solvers on real matrices, and beside SciPy.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { describe, test } from "node:test";
import { matmul } from "../../../src/packages/ashlar/index.js";
import { laplacian3d } from "../../../src/packages/gallery/index.js";
import { loadSparse } from "../../../src/packages/io/index.js";
import { caGmres, cg, gmres } from "../../../src/packages/sparse/index.js";
import { needsScipy, needsSharedData, python, sharedData } from "../../support/needs.js";
import { assertSolves } from "./support.js";

describe("real matrices reach 10⁻⁸", needsSharedData(), () => {
  for (const [name, solvers, preconditioners] of [
    ["1138_bus", [cg], ["none", "jacobi", "ic"]],
    ["bcsstk15", [cg], ["jacobi", "ic"]],
    ["mhd1280b", [cg], ["jacobi", "ic"]],
    ["orsirr_1", [gmres, caGmres], ["none", "jacobi", "ilu"]],
    ["young1c", [gmres, caGmres], ["none", "jacobi", "ilu"]],
  ]) {
    test(name, () => {
      const A = loadSparse(join(sharedData, "matrices", `${name}.mtx`));
      const b = matmul(A, new Float64Array(A.rows).fill(1));
      for (const solve of solvers)
        for (const preconditioner of preconditioners) assertSolves(A, b, solve(A, b, { preconditioner }));
    });
  }
});

test("the iterations on the Laplacian are SciPy's, within 5%", needsScipy(), () => {
  const script = `
import numpy as np, scipy.sparse as sp, scipy.sparse.linalg as sl
T = sp.diags([-1., 2., -1.], [-1, 0, 1], (24, 24))
A, b = sp.kronsum(sp.kronsum(T, T), T).tocsr(), np.ones(24 ** 3)
for solve, more in (sl.cg, {}), (sl.gmres, dict(restart=20, callback_type="pr_norm")):
    steps = []
    try: solve(A, b, rtol=1e-8, atol=0, callback=steps.append, **more)
    except TypeError: solve(A, b, tol=1e-8, atol=0, callback=steps.append, **more)
    print(len(steps))`;
  const [ofCg, ofGmres] = String(execFileSync(python, ["-c", script]))
    .trim()
    .split("\n")
    .map(Number);
  const [A, b] = [laplacian3d(24), new Float64Array(24 ** 3).fill(1)];
  for (const [{ iterations }, theirs] of [
    [cg(A, b), ofCg],
    [gmres(A, b, { restart: 20 }), ofGmres],
    [caGmres(A, b, { restart: 20 }), ofGmres],
  ]) {
    assert.ok(Math.abs(iterations - theirs) <= 0.05 * theirs, `${iterations} against ${theirs}`);
  }
});

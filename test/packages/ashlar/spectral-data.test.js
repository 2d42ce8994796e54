// eigh and svd on the matrices of the test data. The large ones are only sampled, unless ACCURACY=all.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { orthogonal } from "../../../src/packages/gallery/index.js";
import { load } from "../../../src/packages/io/index.js";
import { assertSameValues, collection } from "../../support/condensed.js";
import { assertEigenvectors, checkEigh, checkSvd, denseOf } from "../../support/decompositions.js";
import { eighTridiagonal, eigvalsh, matmul, svdvals } from "../../support/library.js";
import { needsScipy, needsSharedData, python, sharedData } from "../../support/needs.js";
import { IS_FULL } from "../../support/plan.js";
import { output } from "../../support/processes.js";

const LARGEST_SMALL = 600;
const REDUCTIONS = ["one-stage", "two-stage"];
const METHODS = ["divide-and-conquer", "qr"];

const rotated = (A, leftSeed, rightSeed) =>
  matmul(matmul(orthogonal(A.rows, { seed: leftSeed }), A), orthogonal(A.rows, { seed: rightSeed }).T);

function checkInEveryWay({ d, e, reference }) {
  const T = denseOf({ d, e });
  const expected = reference ?? eigvalsh(T);
  for (const method of METHODS) {
    const result = eighTridiagonal(d, e, { method });
    assertEigenvectors(T, result, method);
    assertSameValues(result.values, expected, method);
  }
  for (const [form, A] of Object.entries({ "as it is": T, rotated: rotated(T, 1, 1) })) {
    for (const reduction of REDUCTIONS) {
      assertSameValues(eigvalsh(A, { reduction }), expected, `${form}, ${reduction}`);
      for (const method of METHODS) {
        const what = `${form}, ${reduction}, ${method}`;
        assertSameValues(checkEigh(A, { reduction, method }, what).values, expected, what);
      }
    }
  }
}

/** The whole tree of merges, but only some neighbouring vectors of its root. */
function checkSample({ d, e, reference }) {
  const index = [d.length >> 1, (d.length >> 1) + 64];
  const result = eighTridiagonal(d, e, { subset: { index } });
  assertEigenvectors(denseOf({ d, e }), result, "a subset");
  const values = reference.slice();
  values.set(result.values, index[0]);
  assertSameValues(values, reference, "a subset");
}

const hasData = existsSync(sharedData);

describe("the tridiagonal and bidiagonal collection", needsSharedData(), () => {
  for (const T of hasData ? collection(false) : []) {
    test(T.name, () => (IS_FULL || T.d.length <= LARGEST_SMALL ? checkInEveryWay(T) : checkSample(T)));
  }

  for (const { name, d, e } of hasData ? collection(true) : []) {
    test(name, () => {
      const B = denseOf({ d, e }, true);
      const expected = svdvals(B);
      for (const [form, A] of Object.entries({ "as it is": B, rotated: rotated(B, 1, 2) })) {
        for (const reduction of REDUCTIONS) {
          const what = `${form}, ${reduction}`;
          assertSameValues(checkSvd(A, { reduction }, what).s, expected, what);
          assertSameValues(svdvals(A, { reduction }), expected, what);
        }
      }
    });
  }
});

const SCIPY = `
import json, sys, scipy.io, scipy.linalg
print(json.dumps(getattr(scipy.linalg, sys.argv[1])(scipy.io.mmread(sys.argv[2]).toarray()).tolist()))
`;

describe("agreement with SciPy", { ...needsSharedData(), ...needsScipy() }, () => {
  const pathOf = (name) => join(sharedData, "matrices", `${name}.mtx`);
  const byScipy = (routine, name) =>
    JSON.parse(output(python, ["-c", SCIPY, routine, pathOf(name)], { env: { OPENBLAS_NUM_THREADS: "1" } }));

  for (const [name, hasVectors] of Object.entries({ bcsstk15: IS_FULL, mhd1280b: true })) {
    test(name, async () => {
      const [A, expected] = [await load(pathOf(name)), byScipy("eigvalsh", name)];
      assertSameValues(eigvalsh(A), expected, "eigvalsh");
      if (hasVectors) assertSameValues(checkEigh(A).values, expected, "eigh");
    });
  }

  for (const name of ["illc1033", "lp_e226"]) {
    test(name, async () => {
      const [A, expected] = [await load(pathOf(name)), byScipy("svdvals", name)];
      for (const values of [svdvals(A), checkSvd(A).s]) assertSameValues(values, expected, name);
    });
  }
});

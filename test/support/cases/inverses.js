// The accuracy of inverses and of condition estimates, from every kind of factors.

import assert from "node:assert/strict";
import { cholesky, inv, ldl, lu, rcond } from "../library.js";
import { definiteTypes, dominant, generalTypes, indefinite, indefiniteTypes, STRUCTURES } from "../matrices.js";
import { assertEqualEntries, assertInverse } from "../residuals.js";
import { asView } from "./indefinite.js";
import {
  optionsOf,
  overSmallSizes,
  overStructures,
  overTypes,
  overwriting,
  positive,
  regular,
  seen,
  square,
  sweep,
} from "./sweeps.js";
import { assertEstimate, checkUnlessSingular, hasCholeskyReference, hasReference } from "./systems.js";

function checkInv(trial, dtype, A, variant, options) {
  const { own } = variant;
  checkUnlessSingular(trial, variant, options, () => {
    const X = trial.matrix(inv(trial.operand(A, dtype, own), optionsOf(trial, own, options)), dtype);
    assertInverse(seen(A, own), X, dtype);
    if (options?.assume === "symmetric") assertEqualEntries(X, X.T);
    else if (options?.assume) assertEqualEntries(X, X.H);
  });
}

function checkInverseMethod(trial, dtype, A, { own }, factor) {
  const factors = factor(trial.operand(A, dtype, own), trial.options);
  const X = trial.matrix(factors.inverse(trial.options), dtype);
  assertInverse(A, X, dtype);
  // The factors are still there.
  assertEstimate(trial, factors.rcond({ ...trial.options, norm: "inf" }), A.T);
}

function checkRcond(trial, dtype, A, { k, own, zeroColumn }, options) {
  const estimate = rcond(trial.operand(A, dtype, own), { ...trial.options, ...options, norm: k % 2 ? "inf" : 1 });
  if (zeroColumn === undefined) assertEstimate(trial, estimate, k % 2 ? seen(A, own).T : seen(A, own));
  else assert.equal(trial.scalar(estimate).re[0], 0);
}

const mirrored = (kind) => ({
  options: { assume: kind },
  make: (n, dtype) => indefinite(n, dtype, kind, 10),
  typesOf: (n, dtype) => indefiniteTypes(n, dtype, kind),
});

const KINDS = {
  general: { make: regular, typesOf: generalTypes },
  "positive definite": { options: { assume: "positive-definite" }, make: positive, typesOf: definiteTypes },
  hermitian: mirrored("hermitian"),
  symmetric: mirrored("symmetric"),
};

const overTriangles = sweep(({ sizes }) =>
  sizes.filter((n) => n < 50).map((n, k) => ({ n, structure: STRUCTURES[k % 4] })),
);

/** @param appliesTo Takes the name of a kind, and gives the test of the matrix types that `check` can judge. */
function casesOf(check, appliesTo) {
  const cases = Object.entries(KINDS).flatMap(([name, { options, make, typesOf }]) => [
    [`${name} sizes`, overSmallSizes(square(check, make, options))],
    [`${name} matrix types`, overTypes(typesOf)(square(check, undefined, options), appliesTo?.(name))],
  ]);
  return {
    ...Object.fromEntries(cases),
    "triangular sizes": overTriangles(square(check, dominant)),
    structures: overStructures()(square(check, dominant)),
  };
}

export const INVERSE_CASES = {
  inv: {
    ...casesOf(checkInv),
    overwrite: overwriting((trial, dtype, v) => {
      for (const { options, make } of Object.values(KINDS)) checkInv(trial, dtype, make(v.n, dtype), v, options);
    }),
  },
  ".inverse": {
    lu: overSmallSizes(square(checkInverseMethod, regular, lu)),
    cholesky: overSmallSizes(square(checkInverseMethod, positive, cholesky)),
    "hermitian ldl": overSmallSizes(square(checkInverseMethod, KINDS.hermitian.make, ldl)),
    "symmetric ldl": overSmallSizes(asView("symmetric", square(checkInverseMethod, KINDS.symmetric.make, ldl))),
  },
  rcond: casesOf(checkRcond, (name) => (name === "positive definite" ? hasCholeskyReference : hasReference)),
};

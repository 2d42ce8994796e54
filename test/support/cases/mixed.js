// The accuracy of solutions from single-precision factors. It is that of double precision.

import assert from "node:assert/strict";
import { definiteTypes, dominant, generalTypes, indefinite } from "../matrices.js";
import { promoted } from "../reference.js";
import { overSmallSizes, overStructures, overTypes, overwriting, positive, regular, square } from "./sweeps.js";
import { checkSolve, POSITIVE_DEFINITE } from "./systems.js";

/** B is in double precision, so that A may be in either. Only an ill-conditioned A may take the fall-back. */
function checkMixed(trial, dtype, A, variant, options) {
  const onRefined = ({ fellBack }) => assert.ok(!fellBack || variant.isIllConditioned, "it fell back");
  checkSolve(trial, dtype, A, { ...variant, second: promoted(dtype, "float64") }, { ...options, onRefined });
}

function casesOf(precision) {
  const [general, definite] = [{ precision }, { precision, ...POSITIVE_DEFINITE }];
  const hermitian = (n, dtype) => indefinite(n, dtype, "hermitian", 10);
  return {
    sizes: overSmallSizes(square(checkMixed, regular, general)),
    "matrix types": overTypes(generalTypes)(square(checkMixed, undefined, general)),
    structures: overStructures()(square(checkMixed, dominant, general)),
    overwrite: overwriting(square(checkMixed, regular, general)),
    "positive definite sizes": overSmallSizes(square(checkMixed, positive, definite)),
    "positive definite matrix types": overTypes(definiteTypes)(square(checkMixed, undefined, definite)),
    "hermitian sizes": overSmallSizes(square(checkMixed, hermitian, { precision, assume: "hermitian" })),
  };
}

export const MIXED_CASES = { "mixed solve": casesOf("mixed"), "mixed-gmres solve": casesOf("mixed-gmres") };

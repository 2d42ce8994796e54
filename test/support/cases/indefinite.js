// The accuracy of Aasen's factorization, and of the solutions that come from it.

import assert from "node:assert/strict";
import { ldl } from "../library.js";
import { indefinite, indefiniteTypes, uniform, withStructure } from "../matrices.js";
import { epsilon, isComplex } from "../reference.js";
import { assertEqualEntries, assertFactors, assertPermutation, assertShape } from "../residuals.js";
import {
  optionsOf,
  overOtherTypes,
  overSizes,
  overSmallSizes,
  overStructures,
  overTypes,
  overwriting,
  square,
} from "./sweeps.js";
import { checkFactorObject, checkFactorSolve, checkSolve, hasReference } from "./systems.js";

function checkLdl(trial, dtype, A, { own }, kind) {
  const factors = ldl(trial.operand(A, dtype, own), optionsOf(trial, own));
  const [L, T, { permutation, bandwidth }] = [trial.matrix(factors.L, dtype), trial.matrix(factors.T, dtype), factors];
  assertShape(L, A.rows, A.cols);
  assertPermutation(permutation, A.rows);
  assertEqualEntries(L, withStructure(L, { kind: "unit-triangular", uplo: "lower" }));
  assert.ok(L.normMax <= (isComplex(dtype) ? Math.SQRT2 : 1) * (1 + 4 * epsilon(dtype)), "a multiplier is too large");
  const band = T.map((x, i, j) => (i - j > bandwidth ? 0 : x));
  assertEqualEntries(T, withStructure(band, { kind, uplo: "lower" }));
  const permuted = A.map((_, i, j) => A.at(permutation[i], permutation[j]));
  assertFactors(permuted, L, T.times(kind === "hermitian" ? L.H : L.T), dtype);
}

const KINDS = ["hermitian", "symmetric"];

/** Random entries, which make every step pivot. */
const mirrored = (kind) => (n, dtype) => withStructure(uniform(n, n, dtype), { kind, uplo: "lower" });
const typesOf = (kind) => (n, dtype) => indefiniteTypes(n, dtype, kind);

/** Each variant is a view that says its kind, from either triangle by turns. */
export const asView = (kind, body) => (trial, dtype, v) =>
  body(trial, dtype, { ...v, own: { ...v.own, structure: { kind, uplo: v.k & 2 ? "upper" : "lower" } } });

function factorCases(kind) {
  const regular = (n, dtype) => indefinite(n, dtype, kind, 10);
  // `ldl` takes a plain matrix for a Hermitian one.
  const given = (body) => (kind === "hermitian" ? body : asView(kind, body));
  return {
    [`${kind} sizes`]: overSizes(given(square(checkLdl, mirrored(kind), kind))),
    [`${kind} matrix types`]: overTypes(typesOf(kind))(asView(kind, square(checkLdl, undefined, kind))),
    [`${kind} overwrite`]: overwriting(given(square(checkLdl, mirrored(kind), kind))),
    [`${kind} .solve`]: overSmallSizes(given(square(checkFactorSolve, mirrored(kind), ldl))),
    [`${kind} .solve of mixed types`]: overOtherTypes(given(square(checkFactorSolve, regular, ldl))),
    [`${kind} .det, .slogdet and .rcond`]: overSmallSizes(given(square(checkFactorObject, regular, ldl))),
    [`${kind} .det, .slogdet and .rcond of matrix types`]: overTypes(typesOf(kind))(
      given(square(checkFactorObject, undefined, ldl)),
      hasReference,
    ),
  };
}

function solveCases(assume) {
  const regular = (n, dtype) => indefinite(n, dtype, assume, 10);
  return {
    [`${assume} sizes`]: overSizes(square(checkSolve, mirrored(assume), { assume })),
    [`${assume} matrix types`]: overTypes(typesOf(assume))(square(checkSolve, undefined, { assume })),
    [`${assume} views`]: overStructures((kind) => kind === assume)(square(checkSolve, regular, { assume })),
    [`${assume} mixed types`]: overOtherTypes(square(checkSolve, regular, { assume })),
    [`${assume} overwrite`]: overwriting(square(checkSolve, regular, { assume })),
  };
}

export const INDEFINITE_CASES = {
  ldl: Object.assign(...KINDS.map(factorCases)),
  "indefinite solve": Object.assign(...KINDS.map(solveCases)),
};

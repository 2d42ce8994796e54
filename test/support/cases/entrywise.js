// The accuracy of norms, sums, multiples and traces.

import { add, norm, scale, subtract, trace } from "../library.js";
import { nearUnderflow, uniform } from "../matrices.js";
import { Dense, epsilon, promoted } from "../reference.js";
import { assertEntries, assertEqualEntries, assertProduct, assertSmall } from "../residuals.js";
import {
  overOtherTypes,
  overSizes,
  overSmallSizes,
  overStructures,
  partner,
  random,
  seen,
  square,
  sweep,
} from "./sweeps.js";

export function checkNorms(trial, dtype, A, { own }) {
  const [operand, entries] = [trial.operand(A, dtype, own), seen(A, own)];
  const { normFrobenius, normMax, norm1, T } = entries;
  const norms = [
    ["fro", normFrobenius],
    ["max", normMax],
    ["inf", T.norm1],
    [1, norm1],
  ];
  if (Math.min(A.rows, A.cols) === 1) norms.push([2, normFrobenius]);
  for (const [kind, expected] of norms) {
    const error = Math.abs(trial.scalar(norm(operand, kind, trial.options)).re[0] - expected);
    assertSmall(`norm ${kind}`, error, expected, epsilon(dtype));
  }
}

export function checkEntrywise(trial, dtype, [m, n], { own, other, second = dtype }) {
  const [A, B, common] = [uniform(m, n, dtype, 1), seen(uniform(m, n, second, 2), other), promoted(dtype, second)];
  const [a, b, entries] = [trial.operand(A, dtype, own), trial.operand(B, second, other), seen(A, own)];
  assertEqualEntries(trial.matrix(add(a, b, trial.options), common), entries.plus(B).rounded(common));
  assertEqualEntries(trial.matrix(subtract(a, b, trial.options), common), entries.minus(B).rounded(common));
  assertEqualEntries(trial.matrix(subtract(b, a, trial.options), common), B.minus(entries).rounded(common));
  assertEntries(trial.matrix(scale(a, -0.3, trial.options), dtype), entries.scaled(-0.3), entries, dtype);
  const turned = trial.matrix(scale(a, { re: 0.6, im: -0.8 }, trial.options), promoted(dtype, "complex64"));
  assertEntries(turned, entries.scaled(0.6, -0.8), entries, dtype);
}

function checkTrace(trial, dtype, { n, own }) {
  const A = uniform(n, n, dtype);
  const entries = seen(A, own);
  const result = trial.scalar(trace(trial.operand(A, dtype, own), trial.options), dtype);
  assertProduct(
    result,
    Dense.of(1, n, () => 1),
    Dense.of(n, 1, (i) => entries.at(i, i)),
    dtype,
  );
}

export const ENTRYWISE_CASES = {
  norm: {
    sizes: overSizes((trial, dtype, v) => checkNorms(trial, dtype, uniform(v.n, Math.min(partner(v), 60), dtype), v)),
    structures: overStructures()(square(checkNorms, random)),
    "extreme scales": sweep(() => [3, undefined].flatMap((n) => [-1, 1].map((power) => ({ n, power }))))(
      (trial, dtype, v) => checkNorms(trial, dtype, random(v.n, dtype).scaled(nearUnderflow(dtype) ** v.power), v),
    ),
  },
  "add, subtract and scale": {
    sizes: overSizes((trial, dtype, v) => checkEntrywise(trial, dtype, [v.n, Math.min(partner(v), 35)], v)),
    structures: overStructures()((trial, dtype, v) => checkEntrywise(trial, dtype, [v.n, v.n], v)),
    "mixed types": overOtherTypes((trial, dtype, v) => checkEntrywise(trial, dtype, [v.n, v.n + 1], v)),
  },
  trace: { sizes: overSmallSizes(checkTrace), structures: overStructures()(checkTrace) },
};

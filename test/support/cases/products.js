// The accuracy of products.

import { dot, matmul } from "../library.js";
import { LAYOUTS, uniform } from "../matrices.js";
import { DTYPES, promoted } from "../reference.js";
import { assertProduct } from "../residuals.js";
import { everyLayout, overOtherTypes, overSizes, overStructures, partner, seen, sweep } from "./sweeps.js";

export function checkProduct(trial, dtype, [m, depth, n], { own, other, second = dtype }) {
  const [A, B] = [uniform(m, depth, dtype, 1), uniform(depth, n, second, 2)];
  const C = matmul(trial.operand(A, dtype, own), trial.operand(B, second, other), trial.options);
  const common = promoted(dtype, second);
  assertProduct(trial.matrix(C, common), seen(A, own), seen(B, other), common);
}

function checkDot(trial, dtype, { n, k, own, other, second = dtype }) {
  const [x, y, common] = [uniform(n, 1, dtype, 1), uniform(n, 1, second, 2), promoted(dtype, second)];
  const result = dot(trial.operand(k % 3 ? x : x.T, dtype, own), trial.operand(y, second, other), trial.options);
  assertProduct(trial.scalar(result, common), x.H, y, common);
}

export const PRODUCT_CASES = {
  matmul: {
    sizes: overSizes((trial, dtype, v) => {
      const [n, p] = [v.n, Math.min(partner(v), 60)];
      const shapes = n <= 50 ? [[n, n, n]] : [[n, 5, n]];
      for (const shape of [...shapes, [n, p, 9], [9, n, p], [p, 9, n]]) checkProduct(trial, dtype, shape, v);
    }),
    shapes: sweep(({ shapes }) => shapes.map((shape) => ({ name: shape.join("×"), shape })))((trial, dtype, v) =>
      checkProduct(trial, dtype, v.shape, v),
    ),
    layouts: sweep(() => everyLayout())((trial, dtype, v) => {
      for (const layout of LAYOUTS) checkProduct(trial, dtype, [v.n, 11, v.n - 2], { ...v, other: { layout } });
    }),
    structures: overStructures()((trial, dtype, v) => {
      checkProduct(trial, dtype, [v.n, v.n, partner(v)], v);
      checkProduct(trial, dtype, [partner(v), v.n, v.n], { own: v.other, other: v.own });
      checkProduct(trial, dtype, [v.n, v.n, v.n], { ...v, other: v.own, second: DTYPES[v.k % 3] });
    }),
    trapezoids: overStructures((kind) => kind.endsWith("triangular"))((trial, dtype, v) =>
      checkProduct(trial, dtype, v.k % 2 ? [v.n + 6, v.n, 4] : [v.n, v.n + 6, 4], v),
    ),
    "mixed types": overOtherTypes((trial, dtype, v) => checkProduct(trial, dtype, [v.n, v.n + 1, v.n], v)),
  },
  dot: { sizes: overSizes(checkDot), "mixed types": overOtherTypes(checkDot) },
};

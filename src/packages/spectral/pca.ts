/** Principal component analysis (Johansen, §4.1), by the SVD: a covariance matrix would lose the small components. */

import { principalAxes } from "../../algorithms/embedding/components.js";
import { checkBoolean } from "../../matrix/arguments.js";
import type { MatrixLike } from "../../matrix/matrix.js";
import { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { planSvd } from "../../planning/methods/reduction.js";
import type { Options } from "../../planning/options.js";
import { quietly } from "../../planning/options.js";
import { run } from "../../planning/run.js";
import { traced } from "../../planning/trace.js";
import type { TypeOf } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import { matmul } from "../ashlar/arithmetic.js";
import { Embedding } from "./embedding.js";
import { COMPONENT_KEYS, type ComponentOptions, cutOf } from "./options.js";
import { type Frame, frameOf, inFrame, matrixOf, realMatrix, requireSamples, rowsOf, samplesOf } from "./samples.js";

/** The result of `pca`. Its `values` are the variances along the components, in descending order. */
export class Pca<D extends DType = DType> extends Embedding<D> {
  /** Each value's share of the total variance. */
  declare readonly explainedVarianceRatio: Float64Array;
  /** Orthonormal rows, one for each component. The largest entry of each is positive. */
  declare readonly components: Matrix<D>;
  /** What is subtracted from each feature, and what it is then divided by. */
  declare readonly mean: Float64Array;
  declare readonly scale: Float64Array;
  /** @internal */ declare readonly model: Frame & { readonly axes: Matrix };

  /** The samples that have these scores, and nothing along the other components. */
  inverseTransform(scores: MatrixLike, options?: Options): Matrix<D> {
    checkOptions("inverseTransform", options);
    const { axes, mean, scale } = this.model;
    const rows = matrixOf(rowsOf("inverseTransform", scores, axes.cols, "one for each component"));
    const X = matmul(rows.astype(axes.dtype), axes.T, options);
    return Matrix.generate(X.rows, X.cols, (i, j) => (X.read(i, j) as number) * scale[j] + mean[j], {
      dtype: axes.dtype as D,
    });
  }

  /** @internal */
  protected project(Y: MatrixLike, options: Options | undefined): Matrix {
    const { model } = this;
    const samples = rowsOf("transform", Y, model.axes.rows, "one for each feature");
    return matmul(matrixOf(inFrame(samples, model, model.axes.dtype)), model.axes, options);
  }
}

/** The directions in which the rows of X vary most. All are kept by default. */
export function pca<X extends MatrixLike>(X: X, options?: ComponentOptions): Pca<TypeOf<X>> {
  checkOptions("pca", options, COMPONENT_KEYS);
  return traced(options, () => fitAxes(X, options));
}

function fitAxes<D extends DType>(X: MatrixLike, options: ComponentOptions | undefined): Pca<D> {
  const given = realMatrix("pca", X);
  requireSamples("pca", given, 2);
  const most = Math.min(given.rows, given.cols);
  const cut = cutOf(options?.components ?? most, most);
  const samples = samplesOf(given, "X");
  const frame = frameOf(samples, checkBoolean("standardize", options?.standardize ?? false));
  const centred = matrixOf(inFrame(samples, frame, given.dtype));

  const { plan, method } = planSvd("pca", centred, true, options);
  const { s, axes } = run(plan, principalAxes, centred, method, (all) => cut(sharesOfSquares(all)));
  return new Pca({
    scores: matmul(centred, axes, quietly(options)),
    values: s.slice(0, axes.cols).map((value) => value * (value / (given.rows - 1))),
    explainedVarianceRatio: sharesOfSquares(s).slice(0, axes.cols),
    components: axes.T.clone(),
    mean: frame.mean.slice(),
    scale: frame.scale.slice(),
    model: { ...frame, axes },
  });
}

/**
 * Each value's share of the sum of squares. The values descend, and are divided by the first so that their squares stay
 * in range.
 */
function sharesOfSquares(s: Float64Array): Float64Array {
  const squares = s.map((value) => (value / (s[0] || 1)) ** 2);
  const total = squares.reduceRight((sum, square) => sum + square, 0);
  return squares.map((square) => square / (total || 1));
}

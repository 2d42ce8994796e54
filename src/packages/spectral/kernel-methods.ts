/** Kernel PCA and kernel entropy component analysis (Johansen, §4.2 and §4.3). */

import { frobeniusNorm } from "../../algorithms/blas/norms.js";
import { requireHermitian } from "../../algorithms/eigen/hermitian.js";
import { type Components, componentsByEntropy, componentsByVariance } from "../../algorithms/embedding/components.js";
import { NonFiniteError, NotPositiveDefiniteError } from "../../matrix/errors.js";
import type { MatrixLike } from "../../matrix/matrix.js";
import { Matrix } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import { planEigh } from "../../planning/methods/reduction.js";
import type { Options } from "../../planning/options.js";
import { quietly } from "../../planning/options.js";
import { run } from "../../planning/run.js";
import { traced } from "../../planning/trace.js";
import type { TypeOf } from "../ashlar/arguments/operands.js";
import { checkOptions } from "../ashlar/arguments/options.js";
import { matmul } from "../ashlar/arithmetic.js";
import { Embedding } from "./embedding.js";
import {
  evaluateKernel,
  type FittedKernel,
  fitKernel,
  KERNEL_KEYS,
  type KernelOptions,
  kernelRows,
} from "./kernels.js";
import { cutOf } from "./options.js";
import { realMatrix, requireSamples } from "./samples.js";

const DEFAULT_COMPONENTS = 2;
/** Rounding moves an eigenvalue by up to this many times √n·ε·‖K‖. */
const NOISE = 8;

/** The scores of new samples are their kernel rows times `weights`, less `shift`. */
interface Model {
  readonly kernel: FittedKernel | undefined;
  readonly weights: Matrix;
  readonly shift: Float64Array;
}

/** A score is an entry of an eigenvector of the kernel matrix, times the root of its eigenvalue. */
export abstract class KernelEmbedding<D extends DType> extends Embedding<D> {
  /** The width of the RBF kernel, if that was used. */
  declare readonly sigma: number | undefined;
  /** @internal */ declare readonly model: Model;

  /** @internal */
  protected project(Y: MatrixLike, options: Options | undefined): Matrix {
    const { kernel, weights, shift } = this.model as Model;
    const scores = matmul(kernelRows(kernel, Y, weights.rows, weights.dtype, quietly(options)), weights, options);
    if (!scores.toTypedArray().every(Number.isFinite)) throw overflow(weights.dtype);
    return mapped(scores, (score, j) => score - shift[j]);
  }
}

/** The result of `kernelPca`. Its `values` are the eigenvalues of the centred kernel matrix, in descending order. */
export class KernelPca<D extends DType = DType> extends KernelEmbedding<D> {
  /** Each value's share of the sum of all. */
  declare readonly explainedVarianceRatio: Float64Array;
}

/** The result of `keca`. The components are in the order of their entropy shares, so `values` need not descend. */
export class Keca<D extends DType = DType> extends KernelEmbedding<D> {
  /** The estimate −ln(1ᵀ·K·1 / n²) of Rényi's quadratic entropy. */
  declare readonly entropy: number;
  /** Each component's share λ·(eᵀ·1)² of 1ᵀ·K·1. */
  declare readonly entropyShares: Float64Array;
  /** Each component's position among the eigenvalues in descending order. */
  declare readonly indices: number[];
}

/** PCA of the rows of X in the space of a kernel. It keeps two components by default. */
export function kernelPca<X extends MatrixLike>(X: X, options?: KernelOptions): KernelPca<TypeOf<X>> {
  checkOptions("kernelPca", options, KERNEL_KEYS);
  const { fields, model, found } = traced(options, () => embed("kernelPca", X, options, componentsByVariance));
  // Weights that sum to zero centre a new row, and the shift centres the columns.
  const ones = Matrix.generate(1, model.weights.rows, () => 1 / model.weights.rows);
  const averages = matmul(ones, model.weights).toTypedArray();
  const weights = mapped(model.weights, (weight, j) => weight - averages[j]);
  const shift = Float64Array.from(matmul(weights.T, Matrix.from(found.means)).toTypedArray());
  return new KernelPca({
    ...fields,
    explainedVarianceRatio: sharesOf(found, fields.values),
    model: { ...model, weights, shift },
  });
}

/** The components of the uncentred kernel matrix that hold most of the entropy estimate. It keeps two by default. */
export function keca<X extends MatrixLike>(X: X, options?: KernelOptions): Keca<TypeOf<X>> {
  checkOptions("keca", options, KERNEL_KEYS);
  const { fields, model, found } = traced(options, () => embed("keca", X, options, componentsByEntropy));
  const entropy = -Math.log(Math.max(found.totalMerit, 0) / fields.scores.rows ** 2);
  return new Keca({ ...fields, entropy, entropyShares: sharesOf(found, fields.values), indices: found.indices, model });
}

function embed<Found extends Components>(
  routine: string,
  source: unknown,
  options: KernelOptions | undefined,
  find: (...args: Parameters<typeof componentsByEntropy>) => Found,
): { fields: { scores: Matrix; values: Float64Array; sigma: number | undefined }; model: Model; found: Found } {
  const X = realMatrix(routine, source);
  requireSamples(routine, X, 1);
  const { type, rows: n } = X;
  const cut = cutOf(options?.components ?? Math.min(DEFAULT_COMPONENTS, n), n);
  const kernel = fitKernel(X, options);
  const K = kernel ? evaluateKernel(kernel, undefined, X.dtype, quietly(options)) : X;

  const { plan, method } = planEigh(routine, [K], 0, options);
  const { found, vectors, size } = run(plan, (flow) => {
    const input = flow.input(K);
    const A = kernel ? input : requireHermitian(flow, input, "X").A;
    const size = frobeniusNorm(flow, A);
    if (!Number.isFinite(n * size)) throw overflow(X.dtype);
    const found = find(flow, A, method, cut);
    return { found, vectors: flow.keep(found.vectors) as Matrix, size };
  });
  const values = withoutNoise(found, size, type.epsilon, n);
  const roots = values.map(Math.sqrt);
  const sigma = kernel?.formula.name === "rbf" ? kernel.formula.sigma : undefined;
  const weights = mapped(vectors, (entry, j) => (roots[j] > 0 ? entry / roots[j] : 0));
  return {
    fields: { scores: mapped(vectors, (entry, j) => (roots[j] > 0 ? entry * roots[j] : 0)), values, sigma },
    model: { kernel, weights, shift: new Float64Array(values.length) },
    found,
  };
}

/**
 * The eigenvalues, with those within rounding of zero set to zero. Their vectors are arbitrary, and dividing by their
 * roots would magnify noise.
 */
function withoutNoise({ values, lowest }: Components, norm: number, epsilon: number, n: number): Float64Array {
  // The tolerance is loose, because a precomputed kernel may have come through a file with few digits.
  if (lowest < -norm * Math.cbrt(epsilon)) {
    throw new NotPositiveDefiniteError(
      `The kernel matrix is not positive semidefinite: it has the eigenvalue ${lowest}. Pass similarities, not distances.`,
    );
  }
  return values.map((value) => (value > NOISE * Math.sqrt(n) * epsilon * norm ? value : 0));
}

function overflow(dtype: DType): NonFiniteError {
  return new NonFiniteError(`The kernel overflows ${dtype}. Standardize the data, or lower gamma or degree.`);
}

function sharesOf({ merits, totalMerit }: Components, values: Float64Array): Float64Array {
  return merits.map((merit, j) => (values[j] > 0 && totalMerit > 0 ? merit / totalMerit : 0));
}

function mapped(A: Matrix, f: (entry: number, column: number) => number): Matrix {
  return Matrix.generate(A.rows, A.cols, (i, j) => f(A.read(i, j) as number, j), { dtype: A.dtype });
}

/** The few vectors that PCA, kernel PCA and KECA keep (Johansen, §4.1 to §4.3). */

import { Matrix } from "../../matrix/matrix.js";
import { MINUS_ONE, ONE, type ScalarType, ZERO } from "../../matrix/scalar.js";
import { hermitianLower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import { fixPhases } from "../columns.js";
import { divideAndConquer, type Goal } from "../divide/divide.js";
import { tridiagonalProblem } from "../divide/problems.js";
import { type HermitianPlan, reduceHermitian } from "../eigen/hermitian.js";
import { inRange } from "../eigen/tridiagonal.js";
import type { SvdMethod } from "../svd/decompose.js";
import { leadingVectors } from "../svd/decompose.js";
import { tallOf } from "../svd/drivers.js";

/** Given the components' merits in descending order, returns how many of them to keep. */
export type Cut = (merits: Float64Array) => number;

export interface Components {
  /** The kept eigenvectors, allocated as an output. */
  readonly vectors: Tiles;
  readonly values: Float64Array;
  /** The merits by which the components were chosen, and the sum of the merits of all components. */
  readonly merits: Float64Array;
  readonly totalMerit: number;
  /** The lowest of all the eigenvalues. */
  readonly lowest: number;
  /** The positions of the kept components among all the eigenvalues in descending order. */
  readonly indices: number[];
}

/**
 * All the singular values of centred samples, and as many of the leading right singular vectors as `count` asks for.
 */
export function principalAxes(
  flow: TaskFlow,
  samples: Matrix,
  method: SvdMethod,
  count: Cut,
): { s: Float64Array; axes: Matrix } {
  const { tall, plan } = tallOf(flow, samples, method);
  const { s, vectors } = leadingVectors(flow, tall, plan, samples.rows < samples.cols ? "left" : "right", count);
  fixPhases(flow, vectors);
  return { s, axes: flow.keep(vectors) as Matrix };
}

/** The components of most variance, after K is centred. `means` are the means of its rows before centring. */
export function componentsByVariance(
  flow: TaskFlow,
  K: Tiles,
  plan: HermitianPlan,
  cut: Cut,
): Components & { means: Float64Array } {
  const n = K.height;
  const ones = new Float64Array(n).fill(1);
  const means = times(flow, K, ones).map((sum) => sum / n);
  const grandMean = dot(means, ones) / n;
  const centred = lessRankTwo(
    flow,
    K,
    ones,
    means.map((mean) => mean - grandMean / 2),
  );
  const components = bestComponents(flow, centred, plan, cut, (values) => values);
  fixPhases(flow, components.vectors);
  return { ...components, means };
}

/**
 * The components with the largest terms λ·(eᵀ·1)² of 1ᵀ·K·1.
 *
 * A reflection takes the vector of ones to the first axis, which no reduction to tridiagonal form moves. So eᵀ·1 is √n
 * times the first entry of an eigenvector of that form, as in Golub and Welsch's quadrature, and no other entry is
 * needed.
 */
export function componentsByEntropy(flow: TaskFlow, K: Tiles, plan: HermitianPlan, cut: Cut): Components {
  const n = K.height;
  // The reflection is I − v·vᵀ.
  const v = new Float64Array(n).fill(1 / Math.sqrt(n + Math.sqrt(n)));
  v[0] *= 1 + Math.sqrt(n);
  const Kv = times(flow, K, v);
  const half = dot(v, Kv) / 2;
  const reflected = lessRankTwo(
    flow,
    K,
    v,
    Kv.map((x, i) => x - half * v[i]),
  );
  const components = bestComponents(flow, reflected, plan, cut, (values, firstRow) =>
    Float64Array.from(firstRow(), (entry, i) => n * values[i] * entry * entry),
  );
  const Z = components.vectors;
  const [reflector, overlaps] = [columns(flow, K.type, v), flow.temporary(K.type, 1, Z.width)];
  multiply(flow, ONE, reflector.T, Z, ZERO, overlaps);
  multiply(flow, MINUS_ONE, reflector, overlaps, ONE, Z);
  fixPhases(flow, Z);
  return components;
}

function bestComponents(
  flow: TaskFlow,
  A: Tiles,
  plan: HermitianPlan,
  cut: Cut,
  meritsOf: (values: Float64Array, firstRow: () => ArrayLike<number>) => Float64Array,
): Components {
  const { d, e, unscale, transform } = reduceHermitian(flow, A, undefined, plan);
  let chosen: Omit<Components, "vectors"> | undefined;
  const goal: Goal = {
    isComplete: false,
    allocate: (count) => [flow.output(plan.type, A.height, count, "column")],
    select(scaled, firstRow): number[] {
      const values = inRange(scaled.map(unscale));
      const merits = meritsOf(values, firstRow);
      const byValue = Array.from(values.keys()).sort((a, b) => values[b] - values[a]);
      const ranking = Array.from(byValue.keys()).sort((a, b) => merits[byValue[b]] - merits[byValue[a]]);
      const descending = Float64Array.from(ranking, (index) => merits[byValue[index]]);
      const indices = ranking.slice(0, cut(descending));
      chosen = {
        indices,
        lowest: values[byValue[byValue.length - 1]],
        values: Float64Array.from(indices, (index) => values[byValue[index]]),
        merits: descending.slice(0, indices.length),
        totalMerit: descending.reduceRight((sum, merit) => sum + merit, 0),
      };
      return indices.map((index) => byValue[index]);
    },
  };
  const [vectors] = divideAndConquer(flow, tridiagonalProblem(d, e, plan.type.epsilon), plan.type, goal).vectors;
  transform(vectors);
  return { ...(chosen as Omit<Components, "vectors">), vectors };
}

/** K − u·wᵀ − w·uᵀ. */
function lessRankTwo(flow: TaskFlow, K: Tiles, u: Float64Array, w: Float64Array): Tiles {
  const result = flow.temporary(K.type, K.height, K.width).as(hermitianLower);
  copy(flow, K, result);
  multiply(flow, MINUS_ONE, columns(flow, K.type, u, w), columns(flow, K.type, w, u).T, ONE, result);
  return result;
}

function times(flow: TaskFlow, K: Tiles, x: Float64Array): Float64Array {
  const y = flow.result(K.type, K.height, 1);
  multiply(flow, ONE, K, columns(flow, K.type, x), ZERO, y);
  return Float64Array.from(flow.fetchVector(y));
}

function columns(flow: TaskFlow, type: ScalarType, ...vectors: Float64Array[]): Tiles {
  return flow.input(Matrix.from(vectors, { dtype: type.name }).T);
}

function dot(x: Float64Array, y: Float64Array): number {
  return x.reduce((sum, entry, i) => sum + entry * y[i], 0);
}

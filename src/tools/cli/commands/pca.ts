/** `ashlar pca TABLE [-k 2] [--label COLUMN] [-o scores.csv]`: principal component analysis. */

import type { Command } from "commander";
import { Matrix, norm } from "../../../packages/ashlar/index.js";
import { contentsOf } from "../../../packages/io/common/contents.js";
import { type Pca, pca } from "../../../packages/spectral/index.js";
import { eigenpairError } from "../analysis/probes.js";
import { addEmbedding, componentsOf, type Embedded, type EmbeddingFlags } from "../computing/embedding.js";
import { measure } from "../computing/measure.js";
import { asMatrix } from "../output/arrays.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact } from "../text/facts.js";

const FORMULA = "‖XᵀXy − z‖ / (‖Xᵀ‖‖X‖‖y‖ + ‖z‖) with X centred";

export function addPca(program: Command, group: ProcessGroup): void {
  addEmbedding(program.command("pca").description("find the principal components of a table"), group, runPca);
}

function runPca(placement: Placement, X: Matrix, flags: EmbeddingFlags): Embedded {
  const [m, n] = [Math.max(X.rows, X.cols), Math.min(X.rows, X.cols)];
  const own = { components: componentsOf(flags, X, n), standardize: flags.standardize };
  const work = { type: X.type, products: n * n * (m + n) };
  const { result, facts } = measure(placement, "PCA", work, (options) => pca(X, { ...options, ...own }));
  const { scores, values, explainedVarianceRatio, components, mean, scale } = result;
  return {
    title: "PCA",
    prefix: "PC",
    scores,
    values,
    shares: explainedVarianceRatio,
    whole: "variance",
    facts: [fact("method", "svd", "SVD of the centred table"), ...facts, errorOf(X, result)],
    arrays: { components: asMatrix(components), mean: contentsOf(mean), scale: contentsOf(scale) },
  };
}

/**
 * Checks that the components are eigenvectors of the covariance matrix. The table is scaled so that the largest
 * variance is 1, which keeps the products from overflowing.
 */
function errorOf(X: Matrix, { scores, explainedVarianceRatio: shares, components, mean, scale }: Pca): Fact {
  const unit = norm(scores.column(0), "fro") || 1;
  const entry = (i: number, j: number): number => ((X.read(i, j) as number) - mean[j]) / scale[j] / unit;
  const centred = Matrix.generate(X.rows, X.cols, entry, { dtype: X.dtype });
  const values = shares.map((share) => share / (shares[0] || 1));
  return eigenpairError({ left: [centred.T, centred], right: [], formula: FORMULA }, values, components.T);
}

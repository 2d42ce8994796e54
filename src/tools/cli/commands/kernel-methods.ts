/** `ashlar kpca|keca TABLE [-k 2] [--label COLUMN] [--sigma S] [-o scores.csv]`: kernel PCA and kernel ECA. */

import { type Command, InvalidArgumentError, Option } from "commander";
import { formatScalar } from "../../../matrix/format.js";
import { Matrix, norm } from "../../../packages/ashlar/index.js";
import { type Keca, type KernelOptions, type KernelPca, keca, kernelPca } from "../../../packages/spectral/index.js";
import { quotient } from "../analysis/accuracy.js";
import { parseNumber } from "../arguments/flags.js";
import { addEmbedding, componentsOf, type Embedded, type EmbeddingFlags, listed } from "../computing/embedding.js";
import { measure } from "../computing/measure.js";
import { asIndices } from "../output/arrays.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { errorFact, type Fact, fact } from "../text/facts.js";

type KernelFlags = EmbeddingFlags & Pick<KernelOptions, "kernel" | "sigma" | "degree" | "gamma" | "offset">;

const KERNELS = ["rbf", "polynomial", "precomputed"];

/** The number of rows of the kernel matrix that are formed again for the backward error. */
const CHECKED_ROWS = 64;

export function addKpca(program: Command, group: ProcessGroup): void {
  const command = program.command("kpca").description("find a table's principal components in the space of a kernel");
  addEmbedding(addKernelFlags(command), group, runKpca);
}

export function addKeca(program: Command, group: ProcessGroup): void {
  const command = program.command("keca").description("find the kernel components that hold most of a table's entropy");
  addEmbedding(addKernelFlags(command), group, runKeca);
}

function addKernelFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--kernel <name>", "rbf by default; with precomputed, TABLE is the kernel matrix").choices(KERNELS),
    )
    .option("--sigma <width>", "rbf: exp(−‖x − y‖²/2σ²) (default: the median distance between samples)", parseFinite)
    .option("--degree <count>", "polynomial: (γ·x·y + offset)^degree (default: 3)", parseFinite)
    .option("--gamma <number>", "polynomial: γ (default: 1 ÷ the number of features)", parseFinite)
    .option("--offset <number>", "polynomial: the offset (default: 1)", parseFinite);
}

function runKpca(placement: Placement, X: Matrix, flags: KernelFlags): Embedded {
  const { result, common } = embed(placement, X, flags, "Kernel PCA", (options) => kernelPca(X, options));
  const facts = [fact("method", "kernel-pca", "eigenvectors of the centred kernel matrix"), ...common.facts];
  return { ...common, facts, prefix: "KPC", shares: result.explainedVarianceRatio, whole: "variance" };
}

function runKeca(placement: Placement, X: Matrix, flags: KernelFlags): Embedded {
  const { result, common } = embed(placement, X, flags, "Kernel ECA", (options) => keca(X, options));
  const { entropy, entropyShares, indices } = result;
  const facts = [
    fact("method", "keca", "eigenvectors of the kernel matrix, by entropy"),
    ...common.facts,
    fact("entropy", entropy, formatScalar(entropy)),
    fact("indices", indices, listed(indices, String)),
  ];
  const arrays = { indices: asIndices(indices) };
  return { ...common, facts, prefix: "KEC", shares: entropyShares, whole: "entropy", arrays };
}

function embed<Result extends KernelPca | Keca>(
  placement: Placement,
  X: Matrix,
  flags: KernelFlags,
  title: string,
  call: (options: KernelOptions) => Result,
): { result: Result; common: Pick<Embedded, "title" | "scores" | "values" | "facts"> } {
  const { kernel = "rbf", sigma, degree, gamma, offset, standardize } = flags;
  const own = { components: componentsOf(flags, X, X.rows), kernel, sigma, degree, gamma, offset, standardize };
  const products = X.rows ** 2 * ((2 / 3) * X.rows + (kernel === "precomputed" ? 0 : X.cols / 2));
  const { result, facts } = measure(placement, title, { type: X.type, products }, (options) =>
    call({ ...options, ...own }),
  );
  const origin = sigma === undefined ? ", the median distance between samples" : "";
  const width = result.sigma === undefined ? [] : [fact("sigma", result.sigma, formatScalar(result.sigma) + origin)];
  const report = [fact("kernel", kernel), ...width, ...facts, errorOf(X, result)];
  return { result, common: { title, scores: result.scores, values: result.values, facts: report } };
}

/**
 * The residual of K·V = V·Λ on some rows. A sample's scores are a row of V·√Λ, and `transform` gives that row of
 * K·V/√Λ, so their difference times √Λ is a row of the residual.
 */
function errorOf(X: Matrix, result: KernelPca | Keca): Fact {
  const { scores, values } = result;
  const count = Math.min(X.rows, CHECKED_ROWS);
  const rowOf = (i: number): number => Math.floor((i * X.rows) / count);
  const again = result.transform(Matrix.generate(count, X.cols, (i, j) => X.read(rowOf(i), j), { dtype: X.dtype }));
  const residual = Matrix.generate(
    count,
    scores.cols,
    (i, j) => ((again.read(i, j) as number) - (scores.read(rowOf(i), j) as number)) * Math.sqrt(values[j]),
  );
  const error = quotient(norm(residual, "fro"), norm(values, "max"));
  return errorFact("backward error", error, `‖KV − VΛ‖ / ‖Λ‖ on ${count} of the rows`);
}

/** Accepts any finite number. The library checks the range of each option. */
function parseFinite(text: string): number {
  const value = parseNumber(text);
  if (Number.isFinite(value)) return value;
  throw new InvalidArgumentError("It must be a number.");
}

/** What `pca`, `kpca` and `keca` share: a table goes in, and scores come out, printed, saved or drawn. */

import { type Command, InvalidArgumentError } from "commander";
import { formatScalar, formatShape } from "../../../matrix/format.js";
import { ArgumentError, type Matrix } from "../../../packages/ashlar/index.js";
import { type Contents, contentsOf } from "../../../packages/io/common/contents.js";
import { isArchivePath } from "../../../packages/io/formats.js";
import { parseNumber } from "../arguments/flags.js";
import { type Arrays, asMatrix, deliverArrays } from "../output/arrays.js";
import { deliver } from "../output/result.js";
import { loadOperand } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import { captionOf, checkPlot, drawPlot, type PlotFlag, plotFlag } from "../plots/file.js";
import { scoresPlot } from "../plots/scores.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact, matrixFact } from "../text/facts.js";
import { addComputationInMemory, type ComputationFlags } from "./computation.js";

export interface EmbeddingFlags extends ComputationFlags, PlotFlag {
  components?: number;
  standardize?: boolean;
}

export interface Embedded {
  /** The name of the method, for the plot. */
  readonly title: string;
  /** The prefix of a component's name, such as "PC" in "PC1". */
  readonly prefix: string;
  readonly scores: Matrix;
  readonly values: Float64Array;
  /** Each component's share of the total variance or entropy. `whole` says which of the two. */
  readonly shares: Float64Array;
  readonly whole: keyof typeof SHARES;
  readonly facts: Fact[];
  /** Further arrays to write to an .npz file, beside the scores, values and shares. */
  readonly arrays?: Arrays;
}

type Embed<Flags> = (placement: Placement, X: Matrix, flags: Flags) => Embedded;

const SHARES = {
  variance: { label: "variance ratios", key: "explainedVarianceRatio" },
  entropy: { label: "entropy shares", key: "entropyShares" },
};

const DEFAULT_COMPONENTS = 2;

/** The report for people lists this many components. */
const MOST_LISTED = 8;

/** A column looks like labels if it has up to this many classes, with this many rows to a class. */
const MOST_CLASSES = 30;
const ROWS_PER_CLASS = 5;

export function addEmbedding<Flags extends EmbeddingFlags>(
  command: Command,
  group: ProcessGroup,
  embed: Embed<Flags>,
): void {
  command
    .argument("<TABLE>", "a table or matrix with a sample in each row")
    .option(
      "-k, --components <count>",
      `how many to keep, or a share below 1 that they are to reach (default: ${DEFAULT_COMPONENTS})`,
      parseComponents,
    )
    .option("--standardize", "scale each feature to unit variance first")
    .addOption(plotFlag("the first two scores, coloured by label"));
  addComputationInMemory<Flags>(command, group, "the scores", async (placement, flags, file) => {
    checkPlot(group, flags);
    const table = loadOperand(file, flags);
    if (flags.label === undefined) hintAtLabels(table.matrix);
    await deliverScores(placement, file, table, embed(placement, table.matrix, flags), flags);
  });
}

/** The value of `-k`, of which X allows no more than `most`. */
export function componentsOf({ components }: EmbeddingFlags, X: Matrix, most: number): number {
  if (components === undefined) return Math.min(DEFAULT_COMPONENTS, most);
  if (components <= most || most === 0) return components;
  throw new ArgumentError(`The table is ${formatShape(X)}, so -k can be at most ${most}, but is ${components}.`);
}

export function listed<T>(items: ArrayLike<T>, format: (item: T) => string): string {
  const shown = Array.from(items).slice(0, MOST_LISTED).map(format);
  return [...shown, ...(items.length > MOST_LISTED ? ["…"] : [])].join(", ");
}

function parseComponents(text: string): number {
  const k = parseNumber(text);
  if (k > 0 && (k < 1 || Number.isInteger(k))) return k;
  throw new InvalidArgumentError("It must be a whole number from 1 up, or a share between 0 and 1.");
}

/**
 * Warns if the last column looks like class labels. Taken for a feature, they give scores that look fine and mean
 * little.
 */
function hintAtLabels(matrix: Matrix): void {
  const { rows, cols } = matrix;
  if (cols < 2) return;
  const classes = new Set<number>(matrix.column(cols - 1).toTypedArray());
  const areFew = classes.size > 1 && classes.size <= Math.min(MOST_CLASSES, rows / ROWS_PER_CLASS);
  if (matrix.type.isComplex || !areFew || ![...classes].every(Number.isInteger)) return;
  process.stderr.write(
    `ashlar: The last column has only ${classes.size} different whole numbers, and is taken for a feature. ` +
      "If they are class labels, add --label -1.\n",
  );
}

async function deliverScores(
  placement: Placement,
  file: string,
  table: Contents,
  found: Embedded,
  flags: EmbeddingFlags,
): Promise<void> {
  const { output } = flags;
  const { labels, labelName } = table;
  const { scores, values, shares, whole } = found;
  const columns = Array.from(values, (_, j) => `${found.prefix}${j + 1}`);
  const axes = columns.map((name, j) => `${name}, ${percent(shares[j])} of the ${whole}`);
  const title = `${found.title} of ${captionOf(file)}`;
  const report = [
    ...tableFacts(table, file, flags),
    matrixFact("scores", scores, output),
    ...found.facts,
    ...componentFacts(found),
    ...(await drawPlot(placement.group, flags, () => scoresPlot({ title, scores, axes, labels, labelName }))),
  ];
  if (output !== undefined && isArchivePath(output)) {
    const arrays = { scores: asMatrix(scores), values: contentsOf(values), [SHARES[whole].key]: contentsOf(shares) };
    deliverArrays(placement, { ...arrays, ...found.arrays }, report, flags);
    return;
  }
  deliver(placement, { matrix: scores, isVector: false, columns, labels, labelName }, report, flags);
}

function tableFacts({ matrix, labels, labelName }: Contents, file: string, flags: EmbeddingFlags): Fact[] {
  const facts = [
    matrixFact("X", matrix, file),
    fact("standardized", flags.standardize ?? false, flags.standardize ? "yes" : []),
  ];
  if (!labels) return facts;
  const text = `${new Set(labels).size} different${labelName ? `, in ${JSON.stringify(labelName)}` : ""}`;
  // Like the scores, the labels are printed unless they go to a file.
  return [...facts, { label: "labels", text, json: flags.output === undefined ? { labels } : {} }];
}

function componentFacts({ values, shares, whole }: Embedded): Fact[] {
  const { label, key } = SHARES[whole];
  const total = percent(shares.reduce((sum, share) => sum + share, 0));
  return [
    fact("values", [...values], listed(values, formatScalar)),
    { label, text: `${listed(shares, (share) => share.toFixed(8))} (${total} in all)`, json: { [key]: [...shares] } },
  ];
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(3))}%`;
}

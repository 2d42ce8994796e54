/** `ashlar solve A [B] --method cg|gmres|ca-gmres`: solves a sparse system by iteration. */

import { formatShape } from "../../../matrix/format.js";
import { promote, scalarType } from "../../../matrix/scalar.js";
import type { Sparse } from "../../../matrix/sparse.js";
import { Matrix, matmul, NonFiniteError, norm, ShapeError, subtract } from "../../../packages/ashlar/index.js";
import type { Contents } from "../../../packages/io/common/contents.js";
import { asSparse } from "../../../packages/io/formats.js";
import { requireFiniteEntries } from "../../../packages/sparse/storage/inspect.js";
import { traced } from "../../../planning/trace.js";
import { backwardError } from "../analysis/accuracy.js";
import { sparseNorms } from "../analysis/sparse-properties.js";
import type { ComputationFlags } from "../computing/computation.js";
import { ITERATIVE, iterate, methodFacts, runFacts } from "../computing/iteration.js";
import type { IterationFlags, MethodName } from "../computing/iteration-flags.js";
import { timed } from "../computing/measure.js";
import { type Precision, ROW_SUMS_OVERFLOW, requireDoubleFor } from "../computing/solution.js";
import { deliver } from "../output/result.js";
import {
  loadStoredOperand,
  openRight,
  openRightHandSides,
  type PlacedContents,
  requireSquare,
} from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import { convergencePlot } from "../plots/convergence.js";
import { captionOf, checkPlot, drawPlot } from "../plots/file.js";
import { fact, matrixFact, rightSideFact } from "../text/facts.js";

type Flags = ComputationFlags & IterationFlags & { method: MethodName; precision: Precision };

export async function solveSparse(placement: Placement, flags: Flags, fileA: string, fileB?: string): Promise<void> {
  const { group } = placement;
  checkPlot(group, flags);
  const { A, stored, size } = openSparse(placement, fileA, flags);
  const { matrix: B, isVector } =
    fileB === undefined ? rowSums(A) : inMemory(openRightHandSides(placement, fileB, A, fileA, flags));
  const guess = flags.x0 === undefined ? undefined : openGuess(placement, flags.x0, B, flags);
  requireDoubleFor(flags.precision, promote(scalarType(A.dtype), B.type));

  const settings = { ...flags, precision: flags.precision === "mixed" ? flags.precision : undefined };
  const { title } = ITERATIVE[flags.method];
  const { result, facts } = timed({ ...placement, tileSize: flags.tileSize }, title, (options) =>
    traced(options, () => iterate({ A, B, guess }, settings, options)),
  );
  const { X, runs, failure } = result;
  const notes = [`${title}, preconditioner: ${flags.preconditioner ?? "none"}`, ...(failure ? ["It failed"] : [])];
  const histories = runs.map(({ history }) => history);
  const plot = await drawPlot(group, flags, () => convergencePlot(captionOf(fileA), notes, histories));
  if (failure) throw failure;

  const report = [
    matrixFact("A", A, fileA),
    fact("stored entries", stored),
    rightSideFact(B, fileB),
    matrixFact("X", X, flags.output),
    ...methodFacts(settings),
    ...facts,
    ...runFacts(runs),
    backwardError(norm(subtract(B, times(A, X)), "inf"), size, X, B),
    ...plot,
  ];
  deliver(placement, { matrix: X, isVector }, report, flags);
}

/**
 * Loads A on the root and scatters it. Only the root sees the whole matrix, so it sends the others the number of
 * entries and the ∞-norm.
 */
function openSparse(
  { group, scatterSparse }: Placement,
  path: string,
  flags: Flags,
): { A: Sparse; stored: number; size: number } {
  const whole = group.together(() => {
    if (!group.isRoot) return undefined;
    const A = asSparse(loadStoredOperand(path, flags, () => true));
    requireSquare("solve", path, A);
    requireFiniteEntries(A.csr);
    return A;
  });
  const [{ stored, size }] = group.allGather({ stored: whole?.nnz ?? 0, size: whole ? sparseNorms(whole.csr).inf : 0 });
  return { A: scatterSparse?.(whole) ?? (whole as Sparse), stored, size };
}

function openGuess(placement: Placement, path: string, B: Matrix, flags: Flags): Matrix {
  const { matrix } = inMemory(openRight(placement, path, flags));
  if (matrix.rows === B.rows && matrix.cols === B.cols) return matrix;
  throw new ShapeError(`--x0 needs the shape of B, ${formatShape(B)}, but ${path} is ${formatShape(matrix)}.`);
}

function inMemory({ matrix, isVector }: PlacedContents): Contents {
  return { matrix: matrix instanceof Matrix ? matrix : matrix.gather(), isVector };
}

function rowSums(A: Sparse): Contents {
  const ones = Matrix.generate(A.cols, 1, () => 1, { dtype: A.dtype });
  const matrix = times(A, ones);
  if (Number.isFinite(norm(matrix, "max"))) return { matrix, isVector: true };
  throw new NonFiniteError(ROW_SUMS_OVERFLOW);
}

function times(A: Sparse, X: Matrix): Matrix {
  return matmul(A, X) as Matrix;
}

/** The singular value decomposition. */

import { largest, reduceRows } from "../../algorithms/blas/norms.js";
import { fixPhases } from "../../algorithms/columns.js";
import { requireFinite } from "../../algorithms/solving/inspect.js";
import { decompose, type SvdPlan, singularValues } from "../../algorithms/svd/decompose.js";
import { DOMAIN_TILES } from "../../algorithms/tuning.js";
import { checkBoolean } from "../../matrix/arguments.js";
import type { Job } from "../../planning/job.js";
import { SVD_SPARE_COLUMNS } from "../../planning/jobs.js";
import { type Keep, type Operand, run } from "../../planning/run.js";
import { QR_FIRST_RATIO } from "../../planning/tuning.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { type Input, type MatrixOf, operand, type TypeOf } from "./arguments/operands.js";
import { checkOptions, type Options } from "./arguments/options.js";
import { isAt, type ReductionOption, reductionOf } from "./arguments/reduction.js";

export interface SvdOptions extends Options, ReductionOption {
  /** Makes U and Vh square. By default they are as thin as the product allows. */
  full?: boolean;
}

/** A = U·diag(s)·Vh. */
export interface Svd<M> {
  U: M;
  /** They descend. */
  s: Float64Array;
  Vh: M;
}

/** The singular value decomposition of a matrix of any shape. The largest entry of each column of U is real and positive. */
export function svd<A extends Input>(A: A, options?: SvdOptions): Svd<MatrixOf<A, TypeOf<A>>> {
  checkOptions("svd", options, ["full", "reduction"]);
  const isFull = checkBoolean("full", options?.full ?? false);
  const X = operand(A);
  return withTall("svd", X, options, true, (flow, keep, tall, plan) => {
    const { type, height: m, width: n } = tall;
    const factors = [flow.output(type, m, isFull ? m : n, "column"), flow.output(type, n, n, "column")];
    const s = decompose(flow, tall, plan, factors[0], factors[1]);
    const [U, W] = X.rows < X.cols ? factors.reverse() : factors;
    fixPhases(flow, U, W.slice(0, W.height, 0, n));
    return { U: keep(U), s, Vh: keep(W).T } as Svd<MatrixOf<A, TypeOf<A>>>;
  });
}

/** The singular values of `svd` alone, in a fraction of its time. */
export function svdvals(A: Input, options?: Options & ReductionOption): Float64Array {
  checkOptions("svdvals", options, ["reduction"]);
  return withTall("svdvals", operand(A), options, false, (flow, _, tall, plan) => singularValues(flow, tall, plan));
}

/** @internal Runs `body` on the tall one of A and Aᵀ, once it is known to be finite. */
export function withTall<T>(
  routine: string,
  A: Operand,
  options: (Options & ReductionOption) | undefined,
  hasVectors: boolean,
  body: (flow: TaskFlow, keep: Keep, tall: Tiles, plan: SvdPlan) => T,
): T {
  const [m, n] = [Math.max(A.rows, A.cols), Math.min(A.rows, A.cols)];
  const reduction = reductionOf(routine, options, [A], "bidiagonal", hasVectors);
  const isQrFirst = m >= QR_FIRST_RATIO * n;
  const products = n * n * (hasVectors ? 3 * m + 4 * n : m + n / 3);
  const job: Job = {
    // In two stages the tiles are as wide as the band.
    kind: reduction === "two-stage" ? "bidiagonal" : isQrFirst ? "orthogonal" : "eigenvectors",
    type: A.type,
    extents: [m, n],
    products,
    visits: 4 * m * n,
    span: isQrFirst ? { rows: n, tiles: DOMAIN_TILES } : { rows: Infinity, tiles: 0 },
    spareColumns: SVD_SPARE_COLUMNS,
  };
  return run(routine, [A], job, options, (flow, keep) => {
    const input = flow.input(A);
    const tall = A.rows < A.cols ? input.T : input;
    const maxima = reduceRows(flow, "max", tall.T);
    requireFinite(flow, input, "A", maxima);
    return body(flow, keep, tall, { reduction, isDistributed: isAt("mpi", [A]), size: largest(maxima) });
  });
}

/**
 * The drivers of `qr`, `lq`, `ql` and `rq`, and the later calls on their factors. Each is the QR factorization of an
 * *image* of A: A itself, its transpose, A with its rows and columns in reverse order, or both.
 */

import { NonFiniteError } from "../../matrix/errors.js";
import type { Matrix } from "../../matrix/matrix.js";
import type { ScalarType } from "../../matrix/scalar.js";
import { float64, promote, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Operand } from "../../tasks/operand.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, fill, inType, reverse } from "../blas/elementwise.js";
import { largest, maxNorm, reduceRows } from "../blas/norms.js";
import { permuteRows } from "../lu/exchange.js";
import { requireFinite } from "../solving/inspect.js";
import { reusable } from "../solving/kept.js";
import type { Qr, QrTiles } from "./factors.js";
import { conjugated, qrOf } from "./factors.js";
import type { QrTree } from "./householder.js";
import type { QrMethod } from "./methods.js";
import { factorBy, factorWithinRange, factorWithPivoting } from "./methods.js";
import { solveAdjointByQr, solveByQr } from "./solve.js";

export interface Image {
  readonly isTransposed: boolean;
  readonly isReversed: boolean;
}

export interface QrPlan extends Image {
  readonly method: QrMethod;
  readonly isPivoted: boolean;
  readonly mayOverwrite?: boolean;
}

/** The factors of the image, as in `QrTiles`. */
export interface KeptQr extends Image {
  readonly first: Operand;
  readonly second: Operand;
  readonly tree: QrTree | undefined;
  readonly method: QrMethod;
  readonly tileSize: number;
  /** The exchanges of columns, if there are any. */
  readonly pivots: Matrix | undefined;
}

/** @param A The matrix, which the caller has already transposed if the image is transposed. */
export function factorImage(flow: TaskFlow, A: Operand, plan: QrPlan): KeptQr {
  const { type, rows: m, cols: n } = A;
  const { isTransposed, isReversed, method } = plan;
  const input = flow.input(A);
  const maxima = reduceRows(flow, "max", m > n ? input.T : input);
  requireFinite(flow, isTransposed ? input.T : input, "A", maxima);
  const W = reusable(A, input, type, plan.mayOverwrite) ?? flow.output(type, m, n, "column");
  if (W !== input) (isReversed ? reverse : copy)(flow, input, W);
  const pivots = plan.isPivoted ? flow.result(float64, Math.min(m, n), 1) : undefined;
  const { tree, ...tiles } = factorWithinRange(flow, W, largest(maxima), () =>
    pivots ? factorWithPivoting(flow, W, pivots, "output") : factorBy(flow, method, W, "output"),
  );
  const [first, second, { tileSize }] = [flow.keep(tiles.first), flow.keep(tiles.second), flow];
  return { isTransposed, isReversed, first, second, tree, method, tileSize, pivots: pivots && flow.fetch(pivots) };
}

/** The first `cols` columns of Q. */
export function unitaryFactorOf(flow: TaskFlow, kept: KeptQr, cols: number): Operand {
  const { type, rows } = kept.first;
  const qr = qrOf(flow, load(flow, kept, type));
  return restored(flow, kept, flow.output(type, rows, cols, "column"), qr.form);
}

/** R, padded with zeros to `rows` rows. */
export function triangularFactorOf(flow: TaskFlow, kept: KeptQr, rows: number): Operand {
  const { type, cols } = kept.first;
  const { R } = qrOf(flow, load(flow, kept, type));
  return restored(flow, kept, flow.output(type, rows, cols, "column"), (Y) => {
    if (R.height < Y.height) fill(flow, ZERO, Y);
    copy(flow, R, Y.slice(0, R.height));
  });
}

/** A request to apply the factors, or their conjugates, to a matrix X, for a result with `rows` rows. */
export interface Application {
  readonly X: Operand;
  readonly rows: number;
  readonly isConjugate: boolean;
}

/** Q·X, or Qᴴ·X. */
export function productWithQ(flow: TaskFlow, kept: KeptQr, application: Application, isAdjoint: boolean): Operand {
  const { qr, source, Y } = prepare(flow, kept, application);
  return restored(flow, kept, Y, (image) => (isAdjoint ? qr.multiplyAdjoint : qr.multiply)(source, image));
}

/** The solution of least residual, or for a wide matrix the shortest, for the right-hand sides X. */
export function solveWithQr(flow: TaskFlow, kept: KeptQr, application: Application): Operand {
  const { qr, source, Y } = prepare(flow, kept, application);
  return restored(flow, kept, Y, (image) => {
    requireFinite(flow, flow.input(application.X), "B", reduceRows(flow, "max", source.T));
    (kept.isTransposed ? solveAdjointByQr : solveByQr)(flow, qr, source, image);
    if (kept.pivots) permuteRows(flow, flow.input(kept.pivots), image, "backward");
    if (!Number.isFinite(maxNorm(flow, image))) throw new NonFiniteError("The solution overflows. Use lstsq.");
  });
}

function load(flow: TaskFlow, { first, second, tree }: KeptQr, type: ScalarType): QrTiles {
  const [V, T] = [first, second].map((factor) => inType(flow, flow.input(factor), type));
  return { first: V, second: T, tree };
}

/** The factors, the image of X, and a matrix for the result, all in one type. */
function prepare(
  flow: TaskFlow,
  kept: KeptQr,
  { X, rows, isConjugate }: Application,
): { qr: Qr; source: Tiles; Y: Tiles } {
  const type = promote(kept.first.type, X.type);
  const tiles = load(flow, kept, type);
  const input = inType(flow, flow.input(X), type);
  const source = kept.isReversed ? flow.temporary(type, X.rows, X.cols) : input;
  if (source !== input) reverse(flow, input, source);
  const Y = flow.outputLike(X, type, rows, X.cols, "column");
  return { qr: qrOf(flow, isConjugate ? conjugated(tiles) : tiles), source, Y };
}

/** Has `write` compute the image of Y, undoes any reversal into Y, and returns Y's entries. */
function restored(flow: TaskFlow, { isReversed }: Image, Y: Tiles, write: (image: Tiles) => void): Operand {
  const image = isReversed ? flow.temporary(Y.type, Y.height, Y.width) : Y;
  write(image);
  if (image !== Y) reverse(flow, image, Y);
  return flow.keep(Y);
}

/** The direct methods for a square matrix, and the choice among them. */

import type { QrMethod } from "../../../algorithms/qr/methods.js";
import type { AssumeOption } from "../../../packages/ashlar/arguments/assumption.js";
import { pivotingOf } from "../../../packages/ashlar/arguments/pivoting.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import {
  BandMatrix,
  ConvergenceError,
  type LuOptions,
  Matrix,
  NotPositiveDefiniteError,
  type Uplo,
} from "../../../packages/ashlar/index.js";

import { advising } from "../text/advice.js";
import { type Bandwidth, hasPositiveDiagonal, isHermitian, isTriangular, narrowBandOf } from "./properties.js";

type Pivots = Pick<LuOptions, "pivoting" | "threshold">;

export interface Method extends AssumeOption {
  /** The method's name in a JSON report. */
  readonly name: string;
  /** The method's name in a printed report. */
  readonly title: string;
  readonly pivots?: Pivots;
  /** The triangular view or band copy of A to pass to the library. Without this function, A itself is passed. */
  view?(A: AnyMatrix): AnyMatrix;
  /** The multiplications in a solve with n unknowns and k right-hand sides, to leading order. */
  products(n: number, k: number): number;
  /** The multiplications in an inversion of order n, to leading order. */
  inverseProducts(n: number): number;
}

/**
 * The band solver is used if the band's width is at most this fraction of the order. At that width it is still about
 * three times as fast as the dense one.
 */
const WIDEST_BAND = 1 / 4;

export const PIVOTING_TITLES: Record<NonNullable<LuOptions["pivoting"]>, string> = {
  partial: "LU with partial pivoting",
  tournament: "LU with tournament pivoting",
  none: "LU without pivoting",
  butterfly: "LU with random butterflies",
};

export const QR_TITLES: Record<QrMethod, string> = {
  householder: "Householder QR",
  tree: "tree QR",
  cholqr: "CholQR",
  "cholqr-dd": "CholQR in double-double",
};

export function luWith({ pivoting = "partial", threshold }: Pivots): Method {
  // This call only validates the two flags, so that a bad pair is refused before a large file is loaded.
  pivotingOf({ pivoting, threshold });
  return {
    name: "lu",
    title: threshold === undefined ? PIVOTING_TITLES[pivoting] : `LU with threshold pivoting at ${threshold}`,
    assume: "general",
    pivots: { pivoting, threshold },
    products: (n, k) => n ** 3 / 3 + n * n * k,
    inverseProducts: (n) => n ** 3,
  };
}

function onOneTriangle(name: string, title: string, assume: Method["assume"]): Method {
  return { name, title, assume, products: (n, k) => n ** 3 / 6 + n * n * k, inverseProducts: (n) => n ** 3 / 2 };
}

export const LU: Method = luWith({});
const CHOLESKY = onOneTriangle("cholesky", "Cholesky", "positive-definite");

/** What each value of `--assume` selects. */
export const ASSUMED: Record<NonNullable<Method["assume"]>, Method> = {
  general: LU,
  "positive-definite": CHOLESKY,
  hermitian: onOneTriangle("aasen", "Aasen's method", "hermitian"),
  symmetric: onOneTriangle("aasen", "Aasen's method", "symmetric"),
};

function substitution(uplo: Uplo): Method {
  return {
    name: "substitution",
    title: `substitution (${uplo} triangular)`,
    view: (A) => A.triangular(uplo),
    products: (n, k) => (n * n * k) / 2,
    inverseProducts: (n) => n ** 3 / 6,
  };
}

/** LU or Cholesky on a copy of the band. */
function onBand(method: Method, band: Bandwidth): Method {
  const { lower, upper } = band;
  // Row exchanges widen U by as much as L is wide.
  const [update, above] = method === LU ? [lower * (lower + upper), lower + upper] : [lower ** 2 / 2, upper];
  const products = (n: number, k: number): number => n * (update + (lower + above + 1) * k);
  return {
    ...method,
    name: `band-${method.name}`,
    title: `band ${method.title} (diagonals: ${lower} below, ${upper} above)`,
    view: (A) => BandMatrix.from(A as Matrix, band),
    products,
    inverseProducts: (n) => products(n, n),
  };
}

/** Runs `use` with the method that the flags have `forced`, or else with the cheapest that works. */
export function withMethod<T>(A: AnyMatrix, forced: Method | undefined, use: (method: Method) => T): T {
  if (!forced) return A instanceof Matrix ? byInspection(A, use) : use(LU);
  const advice = "Leave out --assume.";
  return advising({ "not-hermitian": advice, "not-positive-definite": advice }, () => use(forced));
}

/**
 * Chooses the method from A's entries. An indefinite matrix goes to LU, which despite its extra flops is no slower than
 * Aasen's method.
 */
function byInspection<T>(A: Matrix, use: (method: Method) => T): T {
  for (const uplo of ["lower", "upper"] as const) if (isTriangular(A, uplo)) return use(substitution(uplo));
  const band = narrowBandOf(A, WIDEST_BAND * A.rows);
  const fitted = (method: Method): Method => (band ? onBand(method, band) : method);
  let remark = "";
  if (isHermitian(A) && hasPositiveDiagonal(A)) {
    // The cheapest test of definiteness is the factorization itself.
    try {
      return use(fitted(CHOLESKY));
    } catch (error) {
      if (!(error instanceof NotPositiveDefiniteError)) throw error;
      remark = ", after Cholesky failed";
    }
  }
  const method = fitted(LU);
  try {
    return use({ ...method, title: method.title + remark });
  } catch (error) {
    // Band LU fails if its pivots grow too much, and the remedy for that needs the storage of a full matrix.
    if (!(band && error instanceof ConvergenceError)) throw error;
    return use({ ...LU, title: `${LU.title}, after band LU failed` });
  }
}

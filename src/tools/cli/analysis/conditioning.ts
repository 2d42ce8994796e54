/** What the spectrum of a matrix says about it: whether it is definite, its condition number and its rank. */

import { toComplex } from "../../../matrix/scalar.js";
import {
  AshlarError,
  type DType,
  eigvalsh,
  Matrix,
  norm,
  type Options,
  type Scalar,
  scale,
  svdvals,
} from "../../../packages/ashlar/index.js";
import { errorFact, type Fact, fact } from "../text/facts.js";
import { withProgress } from "../text/progress.js";

export interface Conditioning {
  /** Whether the matrix is Hermitian up to rounding, which is what `eigh` asks for. */
  readonly isHermitian: boolean;
  readonly facts: Fact[];
}

interface Inertia {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
}

/** Decomposes the matrix, which must be finite and have at least one entry. */
export function conditioningOf(matrix: Matrix): Conditioning {
  const A = withinRange(matrix);
  const eigenvalues = eigenvaluesIfHermitian(A);
  const s =
    eigenvalues?.map(Math.abs).sort().reverse() ?? watching("Singular values", (options) => svdvals(A, options));
  const condition = s[0] === 0 ? Infinity : s[0] / s[s.length - 1];
  const caveat = condition * A.type.epsilon >= 1 ? ", singular to working precision" : "";
  const rank = s.filter((value) => value > noiseIn(A, s[0])).length;
  const facts = [
    ...(eigenvalues ? definitenessFacts(inertiaOf(A, eigenvalues)) : []),
    errorFact("condition number", condition, `in the 2-norm${caveat}`),
    { label: "numerical rank", text: `${rank} of ${s.length}`, json: { rank } },
  ];
  return { isHermitian: eigenvalues !== undefined, facts };
}

/**
 * Scales a huge matrix down, since its largest singular value could overflow. Nothing that is reported depends on the
 * scale.
 */
function withinRange(A: Matrix): Matrix {
  const size = norm(A, "max");
  return size * Math.sqrt(A.type.tiny) > 1 ? scale(A, A.type.tiny) : A;
}

function watching<T>(label: string, call: (options: Options) => T): T {
  return withProgress(label, (onProgress) => call({ onProgress }));
}

function eigenvaluesIfHermitian(A: Matrix): Float64Array | undefined {
  try {
    return A.rows === A.cols ? watching("Eigenvalues", (options) => eigvalsh(A, options)) : undefined;
  } catch (error) {
    if (error instanceof AshlarError && error.code === "not-hermitian") return undefined;
    throw error;
  }
}

/** The size below which rounding hides a singular value or the sign of an eigenvalue. */
function noiseIn(A: Matrix, largest: number): number {
  return Math.max(A.rows, A.cols) * A.type.epsilon * largest;
}

function countSigns(A: Matrix, ascending: Float64Array): Inertia {
  const noise = noiseIn(A, Math.max(-ascending[0], ascending[A.rows - 1]));
  const [positive, negative] = [1, -1].map((sign) => ascending.filter((value) => sign * value > noise).length);
  return { positive, negative, zero: A.rows - positive - negative };
}

/**
 * Counts the signs of the eigenvalues. If some are lost in rounding, this tries again on D·A·D with a unit diagonal,
 * which has the same inertia (Sylvester) and shows the signs that bad scaling hides.
 */
function inertiaOf(A: Matrix, eigenvalues: Float64Array): Inertia {
  const plain = countSigns(A, eigenvalues);
  if (plain.zero === 0) return plain;
  const roots = Array.from({ length: A.rows }, (_, i) => Math.sqrt(Math.abs(toComplex(A.read(i, i)).re)) || 1);
  if (roots.every((root) => root === roots[0])) return plain;
  const entry = (i: number, j: number): Scalar<DType> => {
    const z = A.read(i, j);
    const shrunk = (part: number): number => part / roots[i] / roots[j];
    return typeof z === "number" ? shrunk(z) : { re: shrunk(z.re), im: shrunk(z.im) };
  };
  const B = Matrix.generate(A.rows, A.cols, entry, { dtype: A.dtype });
  const rescaled = Number.isFinite(norm(B, "max")) ? eigenvaluesIfHermitian(withinRange(B)) : undefined;
  const second = rescaled && countSigns(B, rescaled);
  return second && second.zero < plain.zero ? second : plain;
}

function definitenessFacts(inertia: Inertia): Fact[] {
  const { positive, negative, zero } = inertia;
  const sign = negative === 0 ? "positive" : "negative";
  const kind = positive > 0 && negative > 0 ? "indefinite" : `${sign}-${zero > 0 ? "semidefinite" : "definite"}`;
  return [
    fact("definiteness", kind, kind.replace("-", " ")),
    fact("inertia", inertia, `${positive} positive, ${negative} negative and ${zero} zero eigenvalues`),
  ];
}

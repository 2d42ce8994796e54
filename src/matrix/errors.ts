/** The errors that Ashlar throws. Each has a stable `code`, and a message that says what to do next. */

export type ErrorCode =
  | "shape"
  | "non-finite"
  | "singular"
  | "not-positive-definite"
  | "not-hermitian"
  | "no-convergence"
  | "parse"
  | "resource"
  | "argument";

/** The base class of every error that Ashlar throws. */
export abstract class AshlarError extends Error {
  abstract readonly code: ErrorCode;
}

/** Shapes disagree, or rows are ragged. */
export class ShapeError extends AshlarError {
  override readonly name = "ShapeError";
  readonly code = "shape";
}

/** A factorization or a solver met NaN or ±Infinity. */
export class NonFiniteError extends AshlarError {
  override readonly name = "NonFiniteError";
  readonly code = "non-finite";
}

/** The matrix is singular, exactly or to working precision. */
export class SingularMatrixError extends AshlarError {
  override readonly name = "SingularMatrixError";
  readonly code = "singular";
}

/** A Cholesky factorization met a leading minor that is not positive, or CG a direction that is not. */
export class NotPositiveDefiniteError extends AshlarError {
  override readonly name = "NotPositiveDefiniteError";
  readonly code = "not-positive-definite";
  /** From an iterative solver: the best result so far. */
  declare readonly result?: unknown;
}

/** A matrix that must be Hermitian differs from its adjoint by more than rounding. */
export class NotHermitianError extends AshlarError {
  override readonly name = "NotHermitianError";
  readonly code = "not-hermitian";
  /** From an iterative solver: the best result so far. */
  declare readonly result?: unknown;
}

/** An iteration reached its limit. */
export class ConvergenceError<Result = unknown> extends AshlarError {
  override readonly name = "ConvergenceError";
  readonly code = "no-convergence";

  /** @param result The best result so far. */
  constructor(
    message: string,
    readonly result: Result,
  ) {
    super(message);
  }
}

/** A file is malformed. */
export class ParseError extends AshlarError {
  override readonly name = "ParseError";
  readonly code = "parse";
}

/** Memory, disk, a thread, a device or a library is missing or ran out. */
export class ResourceError extends AshlarError {
  override readonly name = "ResourceError";
  readonly code = "resource";
}

/** Anything else that a caller got wrong. */
export class ArgumentError extends AshlarError {
  override readonly name = "ArgumentError";
  readonly code = "argument";
}

/** Rebuilds an error that was thrown in another process or thread. */
export function errorFromCode(code: ErrorCode, message: string, result?: unknown): AshlarError {
  if (code === "no-convergence") return new ConvergenceError(message, result);
  const classes = [
    ShapeError,
    NonFiniteError,
    SingularMatrixError,
    NotPositiveDefiniteError,
    NotHermitianError,
    ParseError,
    ResourceError,
  ];
  const error = classes.map((Class) => new Class(message)).find((it) => it.code === code) ?? new ArgumentError(message);
  return result === undefined ? error : Object.assign(error, { result });
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** A size for a message, such as "4.7 GiB". */
export function formatBytes(bytes: number): string {
  const units = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${units[power]}`;
}

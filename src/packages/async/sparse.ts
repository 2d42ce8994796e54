/**
 * Handles sparse operands without importing their class, which would bring the engine into every bundle of
 * `ashlar/async`.
 */

import { ArgumentError } from "../../matrix/errors.js";
import { type Storage, scalarType } from "../../matrix/scalar.js";
import type { SparseFields, SparseMatrix } from "../sparse/sparse-matrix.js";
import { freshStorage } from "./spares.js";

/** The arrays of a sparse matrix in memory, from any loaded copy of this package. */
export function fieldsOfSparse(value: unknown): SparseFields | undefined {
  return Object(value)[Symbol.for("ashlar.SparseMatrix")];
}

export function copyOfSparse({ rowStarts, columns, values, ...shape }: SparseFields): SparseFields {
  const filled = <T extends Int32Array | Storage>(target: T, source: T): T => {
    target.set(source);
    return target;
  };
  const indices = (source: Int32Array): Int32Array =>
    filled(new Int32Array(freshStorage(4, source.length).buffer), source);
  const room = freshStorage(scalarType(shape.dtype).precision, values.length);
  return { ...shape, rowStarts: indices(rowStarts), columns: indices(columns), values: filled(room, values) };
}

/**
 * Builds a sparse result with the class of the operand, as a synchronous product does. If that class is from another
 * loaded copy of the package, it has scalar types of its own, and so the result goes through its `fromCsr`.
 */
export function sparseLike(operand: SparseMatrix, { dtype, ...csr }: SparseFields): SparseMatrix {
  const Class = operand.constructor as typeof SparseMatrix;
  if (operand.csr?.type === scalarType(operand.dtype)) return new Class({ ...csr, type: scalarType(dtype) });
  return Class.fromCsr(csr.rows, csr.cols, csr.rowStarts, csr.columns, csr.values, { dtype });
}

/**
 * Refuses a function as the operator or the preconditioner, since the solver would have to wait for this thread in
 * every iteration.
 */
export function refuseFunctions(routine: string, [A, , options]: readonly unknown[]): void {
  const refusal = (what: string, instead: string): ArgumentError =>
    new ArgumentError(
      `${routine} of ashlar/async cannot take ${what}, because a function cannot be sent to a worker. ` +
        `Pass ${instead}, or call the ${routine} of "ashlar/sparse" in a worker of your own.`,
    );
  // A bare function has an `apply` too.
  if (typeof Object(A).apply === "function") throw refusal("a matrix-free operator", "a SparseMatrix");
  if (routine !== "eigsh" && typeof Object(options).preconditioner === "function") {
    throw refusal("a function as its preconditioner", '"jacobi", "ic" or "ilu"');
  }
}

/** The preconditioners that are made from a matrix. Under MPI each process factors its own diagonal block. */

import { NotPositiveDefiniteError, SingularMatrixError } from "../../../matrix/errors.js";
import { formatScalar } from "../../../matrix/format.js";
import { Matrix } from "../../../matrix/matrix.js";
import { float64, promote, type ScalarType, toComplex } from "../../../matrix/scalar.js";
import { sparse } from "../../../tasks/operations/sparse.js";
import type { Domain } from "../domain.js";
import type { Space } from "../space.js";
import { type Csr, converted, entryOf, filtered, rowRange } from "../storage/csr.js";
import { packSweep } from "../storage/packing.js";
import { incompleteCholesky, incompleteLu, invertDiagonal, type Sweep } from "./incomplete.js";
import { attachPacked } from "./matrix.js";
import type { Preconditioner } from "./operator.js";

export const PRECONDITIONERS = ["none", "jacobi", "ic", "ilu"] as const;

/** Sets a preconditioner up for a space, in that space's type. */
export type Binding = (space: Space) => Preconditioner;

/**
 * Makes the preconditioner of scale·A, in double precision.
 * @param isDefinite The solver takes A to be positive definite.
 */
export function preconditionerFor(
  name: Exclude<(typeof PRECONDITIONERS)[number], "none">,
  { first, levels: [n] }: Domain,
  entries: Csr,
  scale: number,
  isDefinite: boolean,
): Binding {
  if (isDefinite || name === "ic") requirePositiveDiagonal(entries, n, first);
  const type = promote(entries.type, float64);
  if (name === "jacobi") return jacobi(entries, n, first, scale, type);
  const own = entries.cols === n ? entries : filtered(rowRange(entries, 0, n), n, (_, j) => j < n);
  const A = converted(own, type, scale);
  return bySweeps(name === "ic" ? incompleteCholesky(A) : incompleteLu(A, first));
}

function requirePositiveDiagonal(A: Csr, n: number, first: number): void {
  for (let i = 0; i < n; i++) {
    const entry = entryOf(A, i, i);
    if (toComplex(entry).re > 0) continue;
    throw new NotPositiveDefiniteError(
      `A is not positive definite: its diagonal has ${formatScalar(entry)} in row ${first + i}. Use gmres, with jacobi or ilu.`,
    );
  }
}

function jacobi(A: Csr, n: number, first: number, scale: number, type: ScalarType): Binding {
  const reciprocals = new Float64Array(n * type.parts);
  for (let i = 0; i < n; i++) {
    if (invertDiagonal(A, i, reciprocals, scale)) continue;
    throw new SingularMatrixError(
      `Jacobi's preconditioner divides by the diagonal, which has ${formatScalar(entryOf(A, i, i))} in row ${first + i}. Use another, or none.`,
    );
  }
  return (space) => {
    const diagonal = space.vectors();
    space.write(diagonal, Matrix.fromArray(reciprocals, n, 1, { dtype: type.name }));
    space.exchange([diagonal], space.domain.levels.length - 1);
    const apply: Preconditioner["apply"] = (x, y, levels) =>
      space.pass(sparse.multiplyByDiagonal, (i) => ({ d: diagonal.parts[i], x: x.parts[i], y: y.parts[i] }), levels);
    return { diagonal, apply };
  };
}

/**
 * A preconditioner of two triangular solves. Each row of a solve waits for the one before, so each solve is a single
 * task.
 */
function bySweeps(sweeps: readonly Sweep[]): Binding {
  return (space) => {
    const { flow, type, ownRows } = space;
    const [lower, upper] = sweeps.map(({ triangle, factors }, i) => {
      const given = Matrix.fromArray(factors, ownRows, 1, { dtype: triangle.type.name });
      return attachPacked(flow, packSweep(converted(triangle, type), given.astype(type.name).toTypedArray(), i === 0));
    });
    return {
      apply(x, y): void {
        const [b, z] = [x, y].map(({ whole }) => whole.slice(0, ownRows));
        const solve = (): void => {
          flow.submit(sparse.solve, { T: lower, isLower: true, b, y: z });
          flow.submit(sparse.solve, { T: upper, isLower: false, b: z, y: z });
        };
        space.joined(x, () => space.joined(y, solve));
      },
    };
  };
}

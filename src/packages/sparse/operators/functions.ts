/** The caller's functions as operators. They are given arrays of their own, never the solver's memory. */

import { normalizer } from "../../../algorithms/blas/norms.js";
import { describe } from "../../../matrix/arguments.js";
import { ArgumentError, NonFiniteError, ShapeError } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import { Matrix } from "../../../matrix/matrix.js";
import { isList } from "../../../matrix/rows.js";
import type { ScalarType } from "../../../matrix/scalar.js";
import { allocateStorage } from "../../../matrix/storage.js";
import { assign } from "../../../matrix/strided.js";
import { vectorOperand } from "../../ashlar/arguments/operands.js";
import type { Space, Vectors } from "../space.js";
import { largestOf } from "../storage/inspect.js";
import type { Operator, Preconditioner } from "./operator.js";

export type AnyFunction = (x: never, y: never) => unknown;

const PRECONDITIONER = "The preconditioner";

/** Calls a user's function on vectors. Its results are scaled by a power of two, which the first call decides. */
class UserFunction {
  scale: number | undefined;
  private readonly x: Matrix;
  private readonly y: Matrix;

  /** @param type The type of the vectors that the user's function takes. */
  constructor(
    private readonly space: Space,
    private readonly name: string,
    private readonly callback: AnyFunction,
    private readonly type: ScalarType,
  ) {
    const { ownRows: n } = space;
    const vector = (): Matrix =>
      Matrix.fromArray(allocateStorage(type.precision, n * type.parts), n, 1, { dtype: type.name });
    [this.x, this.y] = [vector(), vector()];
  }

  readonly apply = (source: Vectors, target: Vectors): void => {
    const { space, x, y, type } = this;
    x.checkAttached();
    assign(x, space.entries(source, "read"));
    y.data.fill(0);
    const given = this.scale === undefined ? space.largest(largestOf(x.data)) : 0;
    const returned = this.callback(...([x, y].map((v) => (type.isComplex ? v : v.data)) as [never, never]));
    if (returned !== undefined) assign(y, this.vectorFrom(returned));
    const size = largestOf(y.data);
    if (!Number.isFinite(size) && Number.isFinite(largestOf(space.read(source).toTypedArray()))) {
      const row = Math.floor(y.data.findIndex((number) => !Number.isFinite(number)) / type.parts);
      throw new NonFiniteError(
        `${this.name} gave NaN or an infinity in row ${space.domain.first + row}, for a finite vector.`,
      );
    }
    if (this.scale === undefined) {
      const gain = space.largest(size) / given || 0;
      if (gain === 0 && returned === undefined && this.name === PRECONDITIONER) {
        throw new ArgumentError(`${PRECONDITIONER} has neither returned a vector nor filled its second argument.`);
      }
      this.scale = normalizer(gain, type);
    }
    const { data } = y;
    for (let p = 0; p < data.length; p++) data[p] *= this.scale;
    space.write(target, y);
  };

  private vectorFrom(returned: unknown): Matrix {
    const { name, y } = this;
    const v = isList(returned) || Object.hasOwn(Object(returned), "rows") ? vectorOperand(returned) : undefined;
    if (!(v instanceof Matrix)) {
      throw new ArgumentError(
        `${name} must return a vector, or fill its second argument and return nothing, but it returned ${describe(returned)}.`,
      );
    }
    if (v.rows !== y.rows || v.cols !== 1) {
      throw new ShapeError(`${name} must return a vector of ${y.rows} entries, but returned ${formatShape(v)}.`);
    }
    if (v.type.isComplex && !y.type.isComplex) {
      throw new ArgumentError(
        `${name} returned a complex vector for a real one. Give b or the operator a complex dtype.`,
      );
    }
    return v;
  }
}

export function functionOperator(space: Space, callback: AnyFunction): Operator {
  const user = new UserFunction(space, "The operator", callback, space.type);
  const probe = space.vectors();
  space.randomize(probe, 0);
  user.apply(probe, probe);
  return {
    callsUserCode: true,
    scale: user.scale ?? 1,
    apply: user.apply,
    applyShifted(x, y, { alpha, beta, u, gamma, w }): void {
      user.apply(x, y);
      space.scale(alpha, y, y);
      space.axpy(beta, u, y);
      if (gamma !== 0) space.axpy(gamma, w, y);
    },
    applyAndMeasure(x, y, sums): void {
      user.apply(x, y);
      space.innerProducts(x, y, sums);
    },
  };
}

export function functionPreconditioner(space: Space, callback: AnyFunction, type: ScalarType): Preconditioner {
  return { callsUserCode: true, apply: new UserFunction(space, PRECONDITIONER, callback, type).apply };
}

/** What the spectral methods return: the training samples' scores, and a way to score others. */

import { formatShape } from "../../matrix/format.js";
import type { Matrix, MatrixLike } from "../../matrix/matrix.js";
import type { DType } from "../../matrix/scalar.js";
import type { Options } from "../../planning/options.js";
import { checkOptions } from "../ashlar/arguments/options.js";

export abstract class Embedding<D extends DType> {
  /** A row for each sample, and a column for each component. */
  declare readonly scores: Matrix<D>;
  /** The eigenvalue of each component. */
  declare readonly values: Float64Array;
  /**
   * @internal Everything that the methods use. It shares no memory with the other fields, which the caller may change.
   */
  declare readonly model: object;

  /** @internal */
  constructor(fields: object) {
    Object.assign(this, fields);
    // Methods may be destructured like the fields.
    for (const name of ["transform", "inverseTransform"]) {
      const method = (this as Record<string, unknown>)[name];
      if (typeof method === "function") Object.defineProperty(this, name, { value: method.bind(this) });
    }
  }

  /** The scores of new samples, one a row. A flat list with an entry for each feature is one sample. */
  transform(Y: MatrixLike, options?: Options): Matrix<D> {
    checkOptions("transform", options);
    return this.project(Y, options) as Matrix<D>;
  }

  /** @internal */
  protected abstract project(Y: MatrixLike, options: Options | undefined): Matrix;

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this.constructor.name} with ${formatShape(this.scores)} scores, and the values ${this.values.join(", ")}`;
  }
}

/** What distributed and disk matrices have in common. */

import { copyIn, gathered } from "../../../algorithms/blas/drivers.js";
import { type Band, shownBand, transposedBand } from "../../../matrix/band.js";
import { ArgumentError } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import type { Matrix, Order } from "../../../matrix/matrix.js";
import { type DType, type ScalarType, scalarType } from "../../../matrix/scalar.js";
import { general, type Structure, structureFor, type Uplo } from "../../../matrix/structure.js";
import { passOver } from "../../../planning/jobs.js";
import type { Placement } from "../../../planning/placement.js";
import { planCall } from "../../../planning/plan.js";
import { run } from "../../../planning/run.js";
import type { Store } from "../../../tasks/store.js";

/** A key that exists only in the types. It lets a routine's result be typed as the same class as its operand. */
export declare const SAME_KIND: unique symbol;

/** A matrix of any of the classes that routines take. */
export type AnyMatrix = Matrix | StoredMatrix;

/** A matrix whose entries are not all in this process's memory. Routines take it wherever they take a `Matrix`. */
export abstract class StoredMatrix<D extends DType = DType> {
  declare readonly [SAME_KIND]: Record<DType, StoredMatrix>;
  readonly rows: number;
  readonly cols: number;
  /** @internal */ readonly store: Store;
  /** @internal */ readonly structure: Structure;
  /** @internal */ readonly transposed: boolean;
  /** @internal */ readonly conjugated: boolean;

  /** @internal */
  constructor(store: Store, structure: Structure = general, transposed: boolean = false, conjugated: boolean = false) {
    if (typeof store?.layout !== "object") throw new ArgumentError(`A ${new.target.name} is not made with new.`);
    this.rows = transposed ? store.cols : store.rows;
    this.cols = transposed ? store.rows : store.cols;
    this.store = store;
    this.structure = structure;
    this.transposed = transposed;
    this.conjugated = conjugated;
  }

  get dtype(): D {
    return this.type.name as D;
  }

  /** The transpose, as a view. */
  get T(): this {
    return this.over(this.store, this.structure.transposed, !this.transposed, this.conjugated);
  }

  /** The conjugate transpose, as a view. */
  get H(): this {
    return this.over(this.store, this.structure.transposed, !this.transposed, this.type.isComplex && !this.conjugated);
  }

  /** A view that reads one triangle or trapezoid, and is zero elsewhere. With `unit`, its diagonal is 1. */
  triangular(uplo: Uplo, options?: { unit?: boolean }): this {
    return this.structured(structureFor(this, "triangular", uplo, options));
  }

  /** A view that reads one triangle, and mirrors its conjugate in the other. */
  hermitian(uplo: Uplo): this {
    return this.structured(structureFor(this, "hermitian", uplo));
  }

  /** A view that reads one triangle, and mirrors it in the other. */
  symmetric(uplo: Uplo): this {
    return this.structured(structureFor(this, "symmetric", uplo));
  }

  /** A copy of the same kind, with no structure. */
  clone(): this {
    return this.copyIn(this.type) as this;
  }

  /** A copy of the same kind in another type. A complex matrix stays complex. */
  astype<E extends DType>(dtype: E): this[typeof SAME_KIND][E] {
    const type = scalarType(dtype);
    if (this.type.isComplex && !type.isComplex) {
      throw new ArgumentError(
        `A ${this.dtype} ${this.constructor.name} cannot become ${dtype}. Use ${type.complex.name}.`,
      );
    }
    return this.copyIn(type) as this[typeof SAME_KIND][E];
  }

  /**
   * Gathers all the entries into this process's memory, as a band if this is one. Under MPI every rank must call it,
   * and each gets them all.
   */
  gather(): Matrix<D> {
    return run(planCall("gather", [this], passOver(this, this.type)), gathered, this) as Matrix<D>;
  }

  toString(): string {
    const { structure } = this;
    const view = structure === general ? "" : `, ${structure.kind} (${structure.uplo})`;
    return `${this.constructor.name} ${formatShape(this)} ${this.dtype}${view}`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** @internal */
  abstract get placement(): Placement;

  /** @internal */ get type(): ScalarType {
    return this.store.type;
  }

  /** @internal The diagonals that can be other than zero. */
  get shown(): Band {
    const { band } = this.store;
    return shownBand(this.transposed ? transposedBand(band) : band, this.structure);
  }

  /** @internal The order in which a copy is fastest to make. */
  get order(): Order {
    return (this.store.layout.order === "row") === this.transposed ? "column" : "row";
  }

  /** @internal The same entries under another structure. */
  as(structure: Structure): this {
    return this.over(this.store, structure, this.transposed, this.conjugated);
  }

  /** @internal A view of another store, with the same class as this matrix. */
  over(store: Store, structure?: Structure, transposed?: boolean, conjugated?: boolean): this {
    const Class = this.constructor as new (...args: unknown[]) => this;
    return new Class(store, structure, transposed, conjugated);
  }

  private structured(structure: Structure): this {
    return (this.structure === general || this.structure === structure ? this : this.clone()).as(structure);
  }

  private copyIn(type: ScalarType): unknown {
    return run(planCall("clone", [this], passOver(this, type)), copyIn, this, type);
  }
}

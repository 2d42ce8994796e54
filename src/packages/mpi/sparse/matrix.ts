/** `DistributedSparseMatrix`: a square sparse matrix of which each MPI rank has a block of rows. */

import type { Communicator } from "../../../executors/mpi/communicator.js";
import { nextStoreId } from "../../../executors/mpi/executor.js";
import { checkInteger, describe } from "../../../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import { allocate } from "../../../matrix/matrix.js";
import { type DType, promote, scalarType, scalarTypes } from "../../../matrix/scalar.js";
import { isSparse, type KINDS, MULTIPLY, type RESULTS } from "../../../matrix/sparse.js";
import { assign } from "../../../matrix/strided.js";
import { defaultBackend } from "../../../planning/machine.js";
import type { Options } from "../../../planning/options.js";
import { finished } from "../../../planning/run.js";
import { requireFactors, requireSquare, shapedLike, vectorOperand } from "../../ashlar/arguments/operands.js";
import { DOMAIN, type Domain, LARGEST } from "../../sparse/domain.js";
import { timesDense } from "../../sparse/multiply.js";
import { recognizeSparse, SparseMatrix } from "../../sparse/sparse-matrix.js";
import { type Csr, converted, MAX_INDEX, rowRange, stacked } from "../../sparse/storage/csr.js";
import { largestPart, requireFiniteEntries } from "../../sparse/storage/inspect.js";
import type { DistributedMatrix } from "../distributed-matrix.js";
import { BlockRows } from "./block-rows.js";
import { findHalo, type Halo, Neighbours } from "./halo.js";

/**
 * A square sparse matrix distributed by rows, which the solvers of `ashlar/sparse` and `matmul` take. Every rank must
 * make the same calls, in the same order.
 */
export class DistributedSparseMatrix<D extends DType = DType> {
  declare readonly [KINDS]: { [E in DType]: DistributedSparseMatrix<E> };
  declare readonly [RESULTS]: DistributedMatrix;
  readonly rows: number;
  readonly cols: number;
  /** This rank has the rows from `first` up to `end`, which are `local`. */
  readonly first: number;
  readonly end: number;
  readonly local: SparseMatrix<D>;
  /** @internal */ private readonly layout: BlockRows;
  /** @internal */ private readonly id: number = nextStoreId();
  /** @internal The halo of the latest call, cached with a key that says what depth was asked for. */
  private kept: { key: string; halo: Halo } | undefined;

  /** @internal */
  constructor(layout: BlockRows, own: Csr) {
    if (!(layout instanceof BlockRows)) throw new ArgumentError("A DistributedSparseMatrix is not made with new.");
    this.rows = layout.size;
    this.cols = layout.size;
    this.first = layout.first;
    this.end = layout.end;
    this.local = new SparseMatrix(own);
    this.layout = layout;
  }

  get dtype(): D {
    return this.local.dtype;
  }

  /** The same matrix in another type. */
  astype<E extends DType>(dtype: E): DistributedSparseMatrix<E> {
    const { layout } = this;
    return new DistributedSparseMatrix(
      layout,
      layout.world.together(`astype(#${this.id}, ${dtype})`, () => this.local.astype(dtype).csr),
    );
  }

  /** All the rows, on every rank. */
  gather(): SparseMatrix<D> {
    const { layout, local } = this;
    layout.world.together(`gather(#${this.id})`, () => {});
    return new SparseMatrix(
      stacked(
        layout.tradeRows(
          local.csr.type,
          layout.byRank(() => local.csr),
        ),
      ),
    );
  }

  toString(): string {
    return `DistributedSparseMatrix ${formatShape(this)} ${this.dtype}`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  [MULTIPLY](A: unknown, B: unknown, options: unknown): unknown {
    if (A !== this || isSparse(B)) {
      throw new ArgumentError(
        "matmul takes a DistributedSparseMatrix only as the first factor, with a dense second one.",
      );
    }
    const X = vectorOperand(B);
    requireFactors(this, X);
    const domain = this[DOMAIN](1, true);
    const own = domain.ownRows(X);
    const extended = allocate(X.type, X.cols, domain.levels[1]).T;
    assign(extended.slice(0, own.rows), own);
    const columns = Array.from({ length: X.cols }, (_, j) => extended.column(j));
    if (X.cols > 0)
      domain.collectively(`matmul(${formatShape(X)} ${X.dtype})`, () => domain.peers?.exchange(columns, 1));
    const product = domain.together(() => timesDense(domain.entries as Csr, extended, options as Options | undefined));
    return finished(options as Options | undefined, shapedLike(domain.assemble(product, X), B));
  }

  /** @internal */
  [LARGEST](): number {
    const { world, first } = this.layout;
    const { csr } = this.local;
    world.together(`a solver on #${this.id}`, () => requireFiniteEntries(csr, first));
    return Math.max(...world.share("largest", largestPart(csr)));
  }

  /** @internal */
  [DOMAIN](depth: number, isExactDepth: boolean): Domain {
    const { layout, id } = this;
    const { world } = layout;
    const key = `#${id} with a halo of ${isExactDepth || depth === 1 ? "" : "up to "}${depth}`;
    // Every rank repeats the small factorizations, which decide what all do next, so all must use one back end and
    // round alike.
    world.together(`a sparse routine on ${key} and the ${defaultBackend()} back end`, () => {});
    if (this.kept?.key !== key) this.kept = { key, halo: findHalo(layout, this.local.csr, depth, isExactDepth) };
    const { levels, entries, routes } = this.kept.halo;
    return {
      ...{ size: layout.size, first: layout.first, levels, entries, peers: new Neighbours(world, routes) },
      ownRows: (X) => layout.ownRows(X),
      assemble: (own, like) => layout.assemble(own, like),
      together: (action) => world.together(key, action),
      collectively: (signature, call) => world.collectively(`${signature} on #${id}`, call),
    };
  }
}

/** @internal A collective in which each rank makes its own rows. */
export function makeSparse(world: Communicator, size: number, rows: unknown): DistributedSparseMatrix {
  const [layout, own] = world.together(`sparse(${size})`, () => {
    const layout = new BlockRows(world, checkInteger("size", size, 0, MAX_INDEX));
    const { first, end } = layout;
    if (typeof rows !== "function")
      throw new ArgumentError(`sparse needs a function (first, end) => rows, not ${describe(rows)}.`);
    const made: unknown = rows(first, end);
    const A = recognizeSparse(made);
    if (!A) throw new ArgumentError(`The function must return a SparseMatrix, but returned ${describe(made)}.`);
    if (A.rows === end - first && A.cols === size) return [layout, A.csr] as const;
    throw new ShapeError(
      `The rows from ${first} up to ${end} form a ${end - first}×${size} matrix, but the function returned ${formatShape(A)}.`,
    );
  });
  const type = world
    .share("sparse", own.type.id)
    .map((id) => scalarTypes[id])
    .reduce(promote);
  return new DistributedSparseMatrix(layout, converted(own, type));
}

/** @internal A collective that distributes the root's matrix by blocks of rows. */
export function scatterSparse(world: Communicator, root: number, A: SparseMatrix | undefined): DistributedSparseMatrix {
  world.together("scatter", () => A && requireSquare("A distributed sparse routine", A));
  const [size, dtype] = world.share("scatter", A ? ([A.rows, A.dtype] as const) : undefined)[root] as [number, DType];
  const layout = new BlockRows(world, size);
  const pieces = layout.byRank((first, end) => A && rowRange(A.csr, first, end));
  return new DistributedSparseMatrix(layout, layout.tradeRows(scalarType(dtype), pieces)[root]);
}

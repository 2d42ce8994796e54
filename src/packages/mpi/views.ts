/** Distributed matrices over memory that the caller already has. */

import type { Communicator } from "../../executors/mpi/communicator.js";
import {
  blockCyclic,
  contiguousShare,
  cyclicCount,
  type Layout,
  layoutFor,
  scalapackShare,
  squarestGrid,
} from "../../executors/mpi/distribution.js";
import { MpiStore, nextStoreId } from "../../executors/mpi/executor.js";
import { checkInteger, checkKeys, describe } from "../../matrix/arguments.js";
import { FULL } from "../../matrix/band.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { allocate, Matrix } from "../../matrix/matrix.js";
import { type DType, type Storage, scalarTypes } from "../../matrix/scalar.js";
import { precisionOf } from "../../matrix/storage.js";
import { assign } from "../../matrix/strided.js";
import { general, Structure } from "../../matrix/structure.js";
import { operand } from "../ashlar/arguments/operands.js";
import { DistributedMatrix } from "./distributed-matrix.js";
import { checkGrid, DISTRIBUTION_KEYS, type DistributionOptions, distributionOf } from "./options.js";

export interface ScalapackOptions<D extends DType = DType> {
  /** ScaLAPACK's MB and NB, which must be equal. */
  tileSize: number;
  /**
   * The process grid, which the ranks fill row by row, with the first tile on rank 0. By default it is as square as
   * possible.
   */
  grid?: readonly [p: number, q: number];
  /** ScaLAPACK's LLD. By default this rank's number of rows. */
  leadingDimension?: number;
  dtype?: D;
}

/** @internal */
export function viewScalapack<D extends DType>(
  world: Communicator,
  local: Storage,
  rows: number,
  cols: number,
  options: ScalapackOptions<D>,
): DistributedMatrix<D> {
  checkKeys("fromScalapack", options, ["tileSize", "grid", "leadingDimension", "dtype"]);
  const tileSize = checkInteger("tileSize", options?.tileSize, 1);
  const [p, q] = checkGrid(options.grid ?? squarestGrid(world.size), world.size);
  const size = { rows: checkInteger("rows", rows, 0), cols: checkInteger("cols", cols, 0) };
  const id = nextStoreId();
  const signature = `fromScalapack(${rows}×${cols} ${options.dtype ?? describe(local)} in tiles of ${tileSize} on a ${p}×${q} grid)`;
  return world.together(signature, () => {
    if (precisionOf(local) === undefined)
      throw new ArgumentError(`fromScalapack needs a typed array, not ${describe(local)}.`);
    const parts = options.dtype?.startsWith("complex") ? 2 : 1;
    const length = Math.floor(local.length / parts);
    const array = Matrix.fromArray(local.subarray(0, length * parts), length, 1, { dtype: options.dtype });
    const ownRows = cyclicCount(rows, tileSize, Math.floor(world.rank / q), p);
    const stride = checkInteger("leadingDimension", options.leadingDimension ?? ownRows, ownRows);
    return overLocalColumns<D>(world, array, { ...size, distribution: blockCyclic(tileSize, [p, q]), stride }, id);
  });
}

/** @internal The matrix whose tiles on this rank form one column-major matrix in `array`. It needs no other rank. */
export function overLocalColumns<D extends DType = DType>(
  world: Communicator,
  array: Matrix,
  { stride, ...placing }: Pick<Layout, "rows" | "cols" | "distribution"> & { stride: number },
  id: number,
): DistributedMatrix<D> {
  const layout: Layout = { ...placing, type: array.type, order: "column", reach: FULL };
  const share = scalapackShare(layout, world.rank, stride);
  if (share.length > array.rows) {
    throw new ShapeError(
      `The local part of this ${formatShape(layout)} matrix needs ${share.length} entries, but the array has ${array.rows}.`,
    );
  }
  return new DistributedMatrix<D>(new MpiStore(world, layout, share, array, id));
}

/**
 * @internal Scatters the root's matrix, by viewing it as a distributed matrix that the root owns whole and
 * redistributing that.
 */
export function scatterFrom<D extends DType>(
  world: Communicator,
  source: () => unknown,
  options: (DistributionOptions & { root?: number }) | undefined,
): DistributedMatrix<D> {
  checkKeys("scatter", options, ["root", ...DISTRIBUTION_KEYS]);
  const { root = 0, ...spread } = options ?? {};
  checkInteger("root", root, 0, world.size - 1);
  const A = world.together(`scatter(root ${root})`, () => (world.rank === root ? inMemory(source()) : undefined));
  // ScaLAPACK's layout for one rank is a column-major matrix, which A or its transpose is.
  const isTransposed = A !== undefined && A.rowStride !== A.type.parts;
  const M = isTransposed ? A.T : A;
  const widths = M?.band ? Object.values(M.as(general).bandwidth) : [];
  const facts = M
    ? [M.type.id, M.rows, M.cols, A?.structure.id, Number(isTransposed), Number(M.conjugated), ...widths]
    : [];
  const [typeId, rows, cols, structureId, transposed, conjugated, below, above] = world.share("scatter", facts)[
    root
  ] as number[];
  const band = below === undefined ? undefined : { below, above };
  const plan = { type: scalarTypes[typeId], rows, cols, order: "column", band } as const;
  const [{ tileSize }] = distributionOf(plan, world.size, { tileSize: spread.tileSize });
  const layout = layoutFor(plan, { tileSize, owner: () => root });
  const store = band ? cutIntoTiles(world, layout, M) : viewWhole(world, layout, M);
  return new DistributedMatrix<D>(store, Structure.all[structureId], transposed === 1, conjugated === 1).redistribute(
    spread,
  );
}

/** @param M Column-major, and on the root only. */
function viewWhole(world: Communicator, layout: Layout, M: Matrix | undefined): MpiStore {
  const { type } = layout;
  const share = scalapackShare(layout, world.rank, M ? M.colStride / type.parts : 0);
  const array = M ? new Matrix(type, M.data, M.offset, share.length, 1, type.parts, type.parts) : allocate(type, 0, 1);
  return new MpiStore(world, layout, share, array);
}

/**
 * A store for the root's band matrix. A band's columns overlap in memory, so its tiles must be copies and not views.
 */
function cutIntoTiles(world: Communicator, layout: Layout, M: Matrix | undefined): MpiStore {
  const { tileSize } = layout.distribution;
  const share = contiguousShare(layout, world.rank);
  const array = world.together("scatter", () => allocate(layout.type, share.length, 1));
  const store = new MpiStore(world, layout, share, array);
  if (!M) return store;
  const stored = (M.conjugated ? M.H.T : M).as(general);
  for (const place of share.slots) {
    const [top, left] = [place.i * tileSize, place.j * tileSize];
    assign(store.tile(place), stored.slice(top, top + place.rows, left, left + place.cols));
  }
  return store;
}

function inMemory(source: unknown): Matrix {
  const A = operand(source);
  if (!(A instanceof Matrix)) throw new ArgumentError(`scatter takes a matrix in memory, not ${describe(A)}.`);
  return A;
}

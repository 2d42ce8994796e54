/** Joins the MPI job, and makes distributed matrices in it. */

import { Communicator, hash } from "../../executors/mpi/communicator.js";
import type { MpiStore } from "../../executors/mpi/executor.js";
import type { Traffic } from "../../executors/mpi/traffic.js";
import { checkInteger, checkKeys } from "../../matrix/arguments.js";
import { type Band, contains, FULL } from "../../matrix/band.js";
import { messageOf, ResourceError } from "../../matrix/errors.js";
import { explainingFailure } from "../../matrix/file-errors.js";
import type { DTypeOf, MatrixLike } from "../../matrix/matrix.js";
import { fillRandom, randomSeed } from "../../matrix/random.js";
import type { Entry } from "../../matrix/rows.js";
import { complex128, type DType, float64, type ScalarType, type Storage, typeOption } from "../../matrix/scalar.js";
import { shareCores } from "../../planning/machine.js";
import { currentRecording } from "../../planning/trace.js";
import { coreSet, undoDefaultBinding } from "../../platform/affinity.js";
import { withOpenFile } from "../../platform/files.js";
import { MpiLibrary } from "../../platform/mpi.js";
import {
  type BlockFiller,
  complexEntryError,
  generating,
  MAKE,
  type Place,
  type Recipe,
  type StoredOption,
  storedBand,
} from "../ashlar/arguments/generate.js";
import { checkPath, load, loadSparse } from "../io/files.js";
import { readNpyHeader } from "../io/numpy/npy-header.js";
import { readNpyBlock } from "../io/numpy/npy-reader.js";
import { isNpyPath } from "../io/numpy/npy-target.js";
import { recognizeSparse, type SparseMatrix } from "../sparse/sparse-matrix.js";
import { DistributedMatrix } from "./distributed-matrix.js";
import { DISTRIBUTION_KEYS, type DistributionOptions } from "./options.js";
import { type DistributedSparseMatrix, makeSparse, scatterSparse } from "./sparse/matrix.js";
import { createStore, type StoreShape } from "./stores.js";
import { type ScalapackOptions, scatterFrom, viewScalapack } from "./views.js";

export interface MakerOptions<D extends DType = DType> extends DistributionOptions, StoredOption {
  dtype?: D;
}

/** This process's place in the job. Every rank must call each method that makes a matrix, with the same arguments. */
export interface World extends Place<DistributionOptions, DistributedMatrix> {
  readonly rank: number;
  readonly size: number;
  /** "Open MPI" or "MPICH". */
  readonly library: string;
  /** The matrix whose entry (i, j) is `entry(i, j)`, which each rank calls for its own entries only. */
  generate<T extends Entry, D extends DType = DTypeOf<T[]>>(
    rows: number,
    cols: number,
    entry: (i: number, j: number) => T,
    options?: MakerOptions<D>,
  ): DistributedMatrix<D>;
  /** The same entries as `Matrix.random` with this seed, on any grid. */
  random<D extends DType = "float64">(
    rows: number,
    cols: number,
    options?: MakerOptions<D> & { seed?: number },
  ): DistributedMatrix<D>;
  /** Distributes the matrix that rank `root`, by default 0, passes. What the other ranks pass is ignored. */
  scatter<T extends MatrixLike>(
    A: T | null | undefined,
    options?: DistributionOptions & { root?: number },
  ): DistributedMatrix<DTypeOf<T>>;
  /** Distributes a square sparse matrix in blocks of rows. */
  scatter<D extends DType>(
    A: SparseMatrix<D> | null | undefined,
    options?: { root?: number },
  ): DistributedSparseMatrix<D>;
  /** The square sparse matrix of which each rank makes its own block of rows, with all the columns. */
  sparse<D extends DType>(
    size: number,
    rows: (first: number, end: number) => SparseMatrix<D>,
  ): DistributedSparseMatrix<D>;
  /** Each rank reads its own part of an .npy file. Any other format is read by rank 0 and distributed. */
  load(path: string | URL, options?: DistributionOptions): DistributedMatrix;
  /** Rank 0 reads a square sparse matrix, as `loadSparse` does, and distributes it in blocks of rows. */
  loadSparse(path: string | URL): DistributedSparseMatrix;
  /** A view of the column-major arrays in which ScaLAPACK keeps each rank's part of a rows × cols matrix. */
  fromScalapack<T extends Storage, D extends DType = DTypeOf<T>>(
    local: T,
    rows: number,
    cols: number,
    options: ScalapackOptions<D>,
  ): DistributedMatrix<D>;
  /** Returns when every rank has called it. */
  barrier(): void;
  /** The entries that this rank has sent and received so far. */
  traffic(): Traffic;
}

let ranks: Communicator | undefined;
let joined: World | undefined;

/** Starts MPI, which ends when the process exits. Later calls return the same object. */
export function init(): World {
  joined ??= worldOver(communicator());
  return joined;
}

/** @internal */
export function communicator(): Communicator {
  ranks ??= join();
  return ranks;
}

function join(): Communicator {
  let library: MpiLibrary;
  try {
    library = new MpiLibrary();
  } catch (cause) {
    throw new ResourceError(
      `MPI cannot be used: ${messageOf(cause)}. Install Open MPI or MPICH, or set ASHLAR_MPI to the library's path.`,
      { cause },
    );
  }
  const world = new Communicator(library, currentRecording);
  undoDefaultBinding();
  const mine = coreSet();
  shareCores(world.share("init", mine).filter((cores) => cores === mine).length);
  return world;
}

const MAKER_KEYS = ["dtype", "stored", ...DISTRIBUTION_KEYS];

function worldOver(world: Communicator): World {
  return {
    rank: world.rank,
    size: world.size,
    library: world.library.name,
    generate: (rows, cols, entry, options) => new DistributedMatrix(generate(world, rows, cols, entry, options)),
    random: (rows, cols, options) => new DistributedMatrix(random(world, rows, cols, options)),
    scatter: (A: unknown, options?: DistributionOptions & { root?: number }) => scatter(world, A, options) as never,
    sparse: (size, rows) => makeSparse(world, size, rows) as never,
    load: (path, options) => loadParts(world, checkPath("load", path), options),
    loadSparse: (path) =>
      scatterSparse(
        world,
        0,
        world.together("loadSparse", () => (world.rank === 0 ? loadSparse(path) : undefined)),
      ),
    fromScalapack: (local, rows, cols, options) => viewScalapack(world, local, rows, cols, options),
    barrier: () => world.together("barrier()", () => {}),
    traffic: () => ({ ...world.traffic }),
    [MAKE]: (recipe, options) => new DistributedMatrix(fromRecipe(world, recipe, options)),
  };
}

function scatter(world: Communicator, A: unknown, options?: DistributionOptions & { root?: number }): object {
  const root = checkInteger("root", options?.root ?? 0, 0, world.size - 1);
  const sparse = world.rank === root ? recognizeSparse(A) : undefined;
  if (!world.share(`scatter(root ${root})`, sparse !== undefined)[root]) return scatterFrom(world, () => A, options);
  checkKeys("scatter, for a sparse matrix,", options, ["root"]);
  return scatterSparse(world, root, sparse);
}

function generate(
  world: Communicator,
  rows: number,
  cols: number,
  entry: (i: number, j: number) => Entry,
  options?: MakerOptions,
): MpiStore {
  const given = typeOption("generate", options, MAKER_KEYS);
  const band = storedBand(options);
  const filler = generating(entry, (i, j) => contains(band, i, j));
  const attempt = (type: ScalarType): MpiStore | undefined => {
    const store = createStore(world, "generate", checkedShape(type, rows, cols, band), options);
    return world.share("generate", fill(store, filler)).every(Boolean) ? store : undefined;
  };
  const store = given ? attempt(given) : (attempt(float64) ?? attempt(complex128));
  if (!store) throw complexEntryError(String(options?.dtype));
  return store;
}

function random(world: Communicator, rows: number, cols: number, options?: MakerOptions & { seed?: number }): MpiStore {
  const type = typeOption("random", options, ["seed", ...MAKER_KEYS]) ?? float64;
  const band = storedBand(options);
  const [seed] = world.share(
    `random(seed ${options?.seed})`,
    checkInteger("seed", options?.seed ?? randomSeed(), -Infinity),
  );
  const store = createStore(world, "random", checkedShape(type, rows, cols, band), options);
  fill(store, (blocks) => {
    for (const { matrix, top, left } of blocks) {
      fillRandom(matrix, seed, top, left);
      for (let i = 0; i < matrix.rows && options?.stored; i++) {
        for (let j = 0; j < matrix.cols; j++) {
          const above = left + j - (top + i);
          if (above > band.above || -above > band.below) matrix.write(i, j, 0);
        }
      }
    }
    return true;
  });
  return store;
}

function fromRecipe(world: Communicator, recipe: Recipe, options: DistributionOptions): MpiStore {
  const { routine, type, rows, cols } = recipe;
  checkKeys(routine, options, [...recipe.keys, ...DISTRIBUTION_KEYS]);
  const [seed] = world.share(`${routine}(arguments with hash ${hash(JSON.stringify(recipe.inputs))})`, recipe.seed);
  const store = createStore(world, routine, checkedShape(type, rows, cols, FULL), options);
  // The filler is made inside the collective, so that all ranks learn of one that has no memory for the filler's
  // tables.
  fill(store, (blocks) => recipe.fillerFor(seed)(blocks));
  return store;
}

function loadParts(world: Communicator, path: string, options?: DistributionOptions): DistributedMatrix {
  checkKeys("load", options, DISTRIBUTION_KEYS);
  if (!isNpyPath(path)) return scatterFrom(world, () => load(path), options);
  const reading = <T>(use: (source: Parameters<typeof readNpyHeader>[0]) => T): T =>
    explainingFailure("read", path, () => withOpenFile(path, (file) => use({ name: path, ...file })));
  const header = world.together("load", () => reading(readNpyHeader));
  const [rows = 1, cols = 1] = header.shape;
  const plan = { ...checkedShape(header.element.type, rows, cols, FULL), order: header.order };
  const store = createStore(world, "load", plan, options);
  const { tileSize } = store.layout.distribution;
  world.together("load", () =>
    reading((source) => {
      for (const tile of store.share.slots)
        readNpyBlock(source, header, store.tile(tile), tile.i * tileSize, tile.j * tileSize);
    }),
  );
  return new DistributedMatrix(store);
}

/** A collective that fills this rank's tiles. It returns false if an entry was complex and the store is real. */
function fill(store: MpiStore, filler: BlockFiller): boolean {
  const { tileSize } = store.layout.distribution;
  const blocks = store.share.slots.map((tile) => ({
    matrix: store.tile(tile),
    top: tile.i * tileSize,
    left: tile.j * tileSize,
  }));
  return store.world.together("fill", () => filler(blocks));
}

function checkedShape(type: ScalarType, rows: number, cols: number, band: Band): StoreShape {
  return { type, rows: checkInteger("rows", rows, 0), cols: checkInteger("cols", cols, 0), order: "row", band };
}

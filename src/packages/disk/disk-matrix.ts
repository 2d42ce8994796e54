/** `DiskMatrix`: a matrix in a file, of which routines hold only a budget's worth in memory. */

import { copy } from "../../algorithms/blas/elementwise.js";
import { type DiskSettings, DiskStore } from "../../executors/disk/executor.js";
import type { Rectangle } from "../../executors/disk/file-layout.js";
import { type DiskTraffic, traffic } from "../../executors/disk/traffic.js";
import { writeRectangle } from "../../executors/disk/transfer.js";
import { checkInteger } from "../../matrix/arguments.js";
import { type Band, contains, FULL, isBounded, widthOf } from "../../matrix/band.js";
import { explainingFailure } from "../../matrix/file-errors.js";
import type { DTypeOf } from "../../matrix/matrix.js";
import { Matrix } from "../../matrix/matrix.js";
import type { Entry } from "../../matrix/rows.js";
import { complex128, type DType, float64, type ScalarType, scalarType } from "../../matrix/scalar.js";
import { allocateStorage } from "../../matrix/storage.js";
import { onDisk } from "../../planning/disk.js";
import { passOver } from "../../planning/jobs.js";
import type { Placement } from "../../planning/placement.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import { defaultTileSize } from "../../planning/tile-size.js";
import { PORTABLE_LIMITS } from "../../planning/tuning.js";
import { openForReading, PendingFile } from "../../platform/files.js";
import type { Shape } from "../../tasks/tile.js";
import {
  type BlockFiller,
  complexEntryError,
  generating,
  MAKE,
  type Recipe,
  type StoredOption,
  type Sweep,
  storedBand,
} from "../ashlar/arguments/generate.js";
import { type SAME_KIND, StoredMatrix } from "../ashlar/arguments/stored.js";
import { checkPath } from "../io/files.js";
import { readNpyHeader } from "../io/numpy/npy-header.js";
import { isNative, readNpyBlock } from "../io/numpy/npy-reader.js";
import { layoutOfNpy, planNpy, requireNpyPath } from "../io/numpy/npy-target.js";
import { type DiskOptions, settingsOf } from "./settings.js";

/** A new matrix is filled in strips of about this size, or of one line. */
const STRIP_BYTES = 2 ** 20;
/**
 * The size of a strip of hooks (see `Sweep`), if the budget allows. Half of a hook crosses the file's rows, at one
 * write for each, so thick strips save writes.
 */
const HOOK_BYTES = 2 ** 26;

/** A matrix in a file. Routines write their results to scratch files, which `save` keeps. */
export class DiskMatrix<D extends DType = DType> extends StoredMatrix<D> {
  declare readonly [SAME_KIND]: { [E in DType]: DiskMatrix<E> };
  /** @internal */ declare readonly store: DiskStore;

  /** @internal */
  get placement(): Placement {
    return onDisk;
  }

  /**
   * The matrix in an .npy file, which is only ever read. Integers and the like are converted to a scratch file first.
   */
  static open(path: string | URL, options?: DiskOptions): DiskMatrix {
    const name = checkPath("DiskMatrix.open", path);
    const settings = settingsOf("DiskMatrix.open", options);
    requireNpyPath(name, "Convert it first, with `ashlar convert`.");
    const { file, size, read } = explainingFailure("read", name, () => openForReading(name));
    let store: DiskStore | undefined;
    try {
      const source = { name, size, read };
      const header = readNpyHeader(source);
      const layout = layoutOfNpy(header);
      const { type } = header.element;
      const convert: BlockFiller = (blocks) => {
        for (const { matrix, top, left } of blocks)
          explainingFailure("read", name, () => readNpyBlock(source, header, matrix, top, left));
        return true;
      };
      store = isNative(header)
        ? new DiskStore(type, file, layout, settings)
        : filled({ ...layout, type }, layout.order, settings, convert);
      return matrixOver(Object.assign(store as DiskStore, { isFrozen: true }));
    } finally {
      if (store?.file !== file) file.close();
    }
  }

  /** The matrix whose entry (i, j) is `entry(i, j)`, in a scratch file. It is complex if any entry is. */
  static create<T extends Entry, D extends DType = DTypeOf<T[]>>(
    rows: number,
    cols: number,
    entry: (i: number, j: number) => T,
    options?: DiskOptions & StoredOption & { dtype?: D },
  ): DiskMatrix<D> {
    const settings = settingsOf("DiskMatrix.create", options, ["dtype", "stored"]);
    const size = { rows: checkInteger("rows", rows, 0), cols: checkInteger("cols", cols, 0) };
    const band = storedBand(options);
    const filler = generating(entry, (i, j) => contains(band, i, j));
    const attempt = (type: ScalarType): DiskStore | undefined =>
      filled({ ...size, type }, "row", settings, filler, band);
    const store =
      options?.dtype === undefined ? (attempt(float64) ?? attempt(complex128)) : attempt(scalarType(options.dtype));
    if (!store) throw complexEntryError(String(options?.dtype));
    return matrixOver(store);
  }

  /** Makes this class a `Place`, for the option `on` of `ashlar/gallery`. */
  static [MAKE](recipe: Recipe, options: DiskOptions): DiskMatrix {
    const settings = settingsOf(recipe.routine, options, recipe.keys);
    return matrixOver(filled(recipe, recipe.sweep, settings, recipe.fillerFor(recipe.seed)) as DiskStore);
  }

  /** Writes an .npy file. It appears whole or not at all. */
  save(path: string | URL): void {
    const name = checkPath("save", path);
    requireNpyPath(name, "For another format, save what gather() returns with `ashlar/io`.");
    const { layout, prepare } = planNpy(this);
    explainingFailure("write", name, () => {
      const pending = new PendingFile(name, true);
      try {
        prepare(pending.descriptor);
        const target = this.over(new DiskStore(this.type, pending.file, layout, this.store.settings, true));
        run(planCall("save", [this, target], passOver(this, this.type)), (flow) => {
          const tiles = flow.input(target);
          copy(flow, flow.input(this), tiles);
          flow.keep(tiles);
        });
        pending.commit();
      } finally {
        pending.close();
      }
    });
  }

  /**
   * Closes the file for this matrix and all its views, and frees a scratch file. Otherwise that is left to the garbage
   * collector.
   */
  close(): void {
    this.store.close();
  }
}

/** The bytes that routines have read from and written to files, over all calls from this thread. */
export function diskTraffic(): DiskTraffic {
  return { ...traffic };
}

/**
 * Calls the constructor from outside the class, because the bundler renames a class that names itself, and messages
 * show that name.
 */
function matrixOver<D extends DType>(store: DiskStore): DiskMatrix<D> {
  return new DiskMatrix(store);
}

/** A scratch file in row or column order, or undefined if the filler's entries do not fit the type. */
function filled(
  shape: Shape,
  sweep: Sweep,
  settings: DiskSettings,
  fill: BlockFiller,
  band: Band = FULL,
): DiskStore | undefined {
  const { type, rows, cols } = shape;
  const order = sweep === "column" ? "column" : "row";
  const [lines, length] = sweep === "column" ? [cols, rows] : [rows, sweep === "hook" ? rows + cols : cols];
  const bytes = sweep === "hook" ? Math.max(Math.min(HOOK_BYTES, settings.memory), STRIP_BYTES) : STRIP_BYTES;
  // The rows of a band are too short to read one by one, so it is stored in tiles, and filled a row of them at a time.
  const tileSize = isBounded(band)
    ? defaultTileSize({ kind: "band", type, extents: [rows, cols], bandwidth: widthOf(band) }, PORTABLE_LIMITS)
    : Math.max(rows, cols, 1);
  const reach = Math.min(length, isBounded(band) ? tileSize + widthOf(band) : Infinity);
  const step = Math.min(Math.ceil(bytes / type.bytes / reach), isBounded(band) ? tileSize : lines, lines);
  const buffer = allocateStorage(type.precision, step * reach * type.parts);
  const store = DiskStore.scratch({ type, rows, cols, order, band }, tileSize, settings);
  let isWhole = false;
  try {
    for (let line = 0; line < lines; line += step) {
      let used = 0;
      const blocks = stripOf(shape, sweep, band, line, Math.min(step, lines - line)).map((part) => {
        const data = buffer.subarray(used, used + part.rows * part.cols * type.parts);
        used += data.length;
        return { ...part, matrix: Matrix.fromArray(data, part.rows, part.cols, { order, dtype: type.name }) };
      });
      if (!fill(blocks)) return undefined;
      explainingFailure("write", `a scratch file in ${settings.scratch}`, () => {
        for (const block of blocks) writeRectangle(store.file.descriptor, store.layout, block, block.matrix.data);
      });
    }
    isWhole = true;
    return store;
  } finally {
    if (!isWhole) store.file.close();
  }
}

/** The rectangles that `count` rows, columns or hooks cover, from the one numbered `first`. Rows keep to the band. */
function stripOf({ rows, cols }: Shape, sweep: Sweep, band: Band, first: number, count: number): Rectangle[] {
  const left = Math.min(Math.max(first - band.below, 0), cols);
  if (sweep === "row")
    return [{ top: first, left, rows: count, cols: Math.min(first + count + band.above, cols) - left }];
  if (sweep === "column") return [{ top: 0, left: first, rows, cols: count }];
  return [
    { top: first, left: 0, rows: count, cols: first + count },
    { top: 0, left: first, rows: first, cols: count },
  ];
}

/** `Matrix`: a buffer, a shape and two strides. Transposes, slices and triangles are views of the same buffer. */

import { checkChoice, checkInteger, checkKeys, describe } from "./arguments.js";
import {
  type Band,
  contains,
  FULL,
  shiftedBand,
  shownBand,
  skewedLength,
  skewedStride,
  transposedBand,
} from "./band.js";
import { checkPosition, checkSettable, readEntry, writeEntry } from "./entries.js";
import { ArgumentError, ShapeError } from "./errors.js";
import type { MatrixFields } from "./fields.js";
import { type Convertible, entriesOfForeign, type Holding, type StridedArray } from "./foreign.js";
import { formatEntries, formatShape } from "./format.js";
import { fillRandom, randomSeed } from "./random.js";
import { type Entry, isList, type Rows, rowsOfConvertible, typeOfList, typeOfRows, widthOf } from "./rows.js";
import {
  complex128,
  type DType,
  float32,
  float64,
  type Scalar,
  type ScalarType,
  type Storage,
  scalarType,
  typeOption,
} from "./scalar.js";
import { allocateStorage, MOST_FROM_SLAB, precisionOf, requireMemory, slabOf } from "./storage.js";
import { assign } from "./strided.js";
import { general, Structure, structureFor, type Uplo } from "./structure.js";

/** Which index runs along memory: "row" keeps each row together, "column" each column. */
export type Order = "row" | "column";

const ORDERS = ["row", "column"] as const;

/**
 * @internal Marks the matrices of every loaded copy of this package, such as its ESM and CommonJS builds. The copies
 * read one another's fields, so a version that changes the meaning of a field needs a new mark.
 */
export const BRAND = Symbol.for("ashlar.Matrix");

/** A dense matrix of real or complex numbers, or a view of one. */
export class Matrix<D extends DType = DType> {
  readonly rows: number;
  readonly cols: number;
  /** @internal */ readonly type: ScalarType;
  /** @internal */ readonly data: Storage;
  /**
   * @internal The offset and the strides count real numbers, not entries. Entries are adjacent along one of the two
   * strides.
   */
  readonly offset: number;
  /** @internal */ readonly rowStride: number;
  /** @internal */ readonly colStride: number;
  /** @internal */ readonly conjugated: boolean;
  /** @internal */ readonly structure: Structure;
  /** @internal The structure's diagonal passes through the entries (i, i + shift). */
  readonly shift: number;
  /** @internal The diagonals that are stored, if the matrix stores only a band. `skewedStride` describes the layout. */
  readonly band: Band | undefined;

  /** @internal */
  constructor(
    type: ScalarType,
    data: Storage,
    offset: number,
    rows: number,
    cols: number,
    rowStride: number,
    colStride: number,
    conjugated: boolean = false,
    structure: Structure = general,
    shift: number = 0,
    band?: Band,
  ) {
    if (typeof type !== "object" || typeof colStride !== "number") {
      throw new ArgumentError("Make a matrix with Matrix.from(rows), Matrix.zeros(m, n) or the like, not with new.");
    }
    this.rows = rows;
    this.cols = cols;
    this.type = type;
    this.data = data;
    this.offset = offset;
    this.rowStride = rowStride;
    this.colStride = colStride;
    this.conjugated = conjugated;
    this.structure = structure;
    this.shift = shift;
    this.band = band;
  }

  /**
   * A copy of nested rows, of a flat list as a column, of an ndarray, or of anything with `to2DArray()` or `toArray()`.
   */
  static from<T extends MatrixLike, D extends DType = DTypeOf<T>>(source: T, options?: { dtype?: D }): Matrix<D> {
    return copyOf(source, typeOption("Matrix.from", options)) as Matrix<D>;
  }

  /** Wraps a typed array without copying it. Complex entries are interleaved: re, im, re, im. */
  static fromArray<T extends Storage, D extends DType = DTypeOf<T>>(
    data: T,
    rows: number,
    cols: number,
    options?: { order?: Order; dtype?: D },
  ): Matrix<D> {
    const precision = precisionOf(data);
    if (precision === undefined) {
      throw new ArgumentError(
        `Matrix.fromArray wraps a Float64Array or a Float32Array, not ${describe(data)}. Convert it with Float64Array.from(data).`,
      );
    }
    const type = typeOption("Matrix.fromArray", options, ["order", "dtype"]) ?? (precision === 8 ? float64 : float32);
    const order = checkChoice("order", options?.order ?? "row", ORDERS);
    if (type.precision !== precision) {
      throw new ArgumentError(`${describe(data)} cannot hold ${type.name}. Wrap it as it is, then call astype.`);
    }
    const length = checkInteger("rows", rows, 0) * checkInteger("cols", cols, 0) * type.parts;
    if (data.length !== length) {
      throw new ShapeError(
        `A ${rows}×${cols} ${type.name} matrix needs ${length} numbers, but data has ${data.length}.`,
      );
    }
    const { parts } = type;
    return order === "row"
      ? new Matrix(type, data, 0, rows, cols, cols * parts, parts)
      : new Matrix(type, data, 0, rows, cols, parts, rows * parts);
  }

  static zeros<D extends DType = "float64">(rows: number, cols: number, options?: { dtype?: D }): Matrix<D> {
    const type = typeOption("Matrix.zeros", options) ?? float64;
    return allocate(type, checkInteger("rows", rows, 0), checkInteger("cols", cols, 0));
  }

  static identity<D extends DType = "float64">(n: number, options?: { dtype?: D }): Matrix<D> {
    const I = allocate<D>(typeOption("Matrix.identity", options) ?? float64, checkInteger("n", n, 0), n);
    for (let i = 0; i < n; i++) I.write(i, i, 1);
    return I;
  }

  /** The square matrix with `values` on its diagonal. */
  static diagonal<T extends ArrayLike<Entry> | Matrix, D extends DType = DTypeOf<T>>(
    values: T,
    options?: { dtype?: D },
  ): Matrix<D> {
    const given = copyOf(values, typeOption("Matrix.diagonal", options));
    const v = given.rows === 1 ? given.T : given;
    if (v.cols > 1) throw new ShapeError(`Matrix.diagonal takes a vector, not a ${formatShape(given)} matrix.`);
    const n = v.rows * v.cols;
    const A = allocate<D>(v.type, n, n);
    for (let i = 0; i < n; i++) A.write(i, i, v.read(i, 0));
    return A;
  }

  /** The matrix whose entry (i, j) is `entry(i, j)`. It is complex if any entry is. */
  static generate<T extends Entry, D extends DType = DTypeOf<T[]>>(
    rows: number,
    cols: number,
    entry: (i: number, j: number) => T,
    options?: { dtype?: D },
  ): Matrix<D> {
    const type = typeOption("Matrix.generate", options);
    if (typeof entry !== "function") {
      throw new ArgumentError(`Matrix.generate needs a function (i, j) => entry, not ${describe(entry)}.`);
    }
    let A = allocate(type ?? float64, checkInteger("rows", rows, 0), checkInteger("cols", cols, 0));
    for (let i = 0; i < rows && cols > 0; i++) {
      for (let j = 0; j < cols; j++) {
        const x = entry(i, j);
        if (typeof x !== "number" && type === undefined && !A.type.isComplex) A = convert(A, complex128);
        A.write(i, j, x);
      }
    }
    return A as Matrix<D>;
  }

  /** Entries uniform in [0, 1), in both parts if complex. An entry depends only on the seed and its position. */
  static random<D extends DType = "float64">(
    rows: number,
    cols: number,
    options?: { seed?: number; dtype?: D },
  ): Matrix<D> {
    const type = typeOption("Matrix.random", options, ["seed", "dtype"]) ?? float64;
    const seed = checkInteger("seed", options?.seed ?? randomSeed(), -Infinity);
    const A = allocate<D>(type, checkInteger("rows", rows, 0), checkInteger("cols", cols, 0));
    fillRandom(A, seed, 0, 0);
    return A;
  }

  get dtype(): D {
    return this.type.name as D;
  }

  /** How many diagonals under and over the main one can be other than zero, as far as the kind of matrix tells. */
  get bandwidth(): { lower: number; upper: number } {
    const { below, above } = this.shown;
    const clamped = (count: number, size: number): number => Math.max(Math.min(count, size - 1), 0);
    return { lower: clamped(below, this.rows), upper: clamped(above, this.cols) };
  }

  get(i: number, j: number): Scalar<D> {
    checkPosition(this, i, j);
    return this.read(i, j) as Scalar<D>;
  }

  /** Changes an entry, in every view of the same data. */
  set(i: number, j: number, value: Scalar<D> | number): void {
    checkSettable(this, i, j, value);
    const { structure, shift } = this;
    if (structure.stores(j - i - shift)) this.write(i, j, value);
    else (structure.kind === "hermitian" ? this.H : this.T).write(i + shift, j - shift, value);
  }

  /** The transpose, as a view. */
  get T(): Matrix<D> {
    return this.transpose(this.conjugated);
  }

  /** The conjugate transpose, as a view. */
  get H(): Matrix<D> {
    return this.transpose(this.type.isComplex && !this.conjugated);
  }

  /** The rows from r0 up to r1 and the columns from c0 up to c1, as a view. The ends are excluded. */
  slice(r0: number = 0, r1: number = this.rows, c0: number = 0, c1: number = this.cols): Matrix<D> {
    checkInteger("The first row", r0, 0, this.rows);
    checkInteger("The end of the rows", r1, r0, this.rows);
    checkInteger("The first column", c0, 0, this.cols);
    checkInteger("The end of the columns", c1, c0, this.cols);
    const { type, data, rowStride, colStride, conjugated, structure } = this;
    const offset = this.offset + r0 * rowStride + c0 * colStride;
    const shift = structure === general ? 0 : this.shift + r0 - c0;
    const band = this.band && shiftedBand(this.band, r0 - c0);
    return new Matrix(type, data, offset, r1 - r0, c1 - c0, rowStride, colStride, conjugated, structure, shift, band);
  }

  /** Row i, as a 1×n view. */
  row(i: number): Matrix<D> {
    return this.slice(checkInteger("The row", i, 0, this.rows - 1), i + 1);
  }

  /** Column j, as an m×1 view. */
  column(j: number): Matrix<D> {
    return this.slice(0, this.rows, checkInteger("The column", j, 0, this.cols - 1), j + 1);
  }

  /** A view that reads one triangle or trapezoid, and is zero elsewhere. With `unit`, its diagonal is 1. */
  triangular(uplo: Uplo, options?: { unit?: boolean }): Matrix<D> {
    return this.structured(structureFor(this, "triangular", uplo, options));
  }

  /** A view that reads one triangle, and mirrors its conjugate in the other. Its diagonal is real. */
  hermitian(uplo: Uplo): Matrix<D> {
    return this.structured(structureFor(this, "hermitian", uplo));
  }

  /** A view that reads one triangle, and mirrors it in the other. */
  symmetric(uplo: Uplo): Matrix<D> {
    return this.structured(structureFor(this, "symmetric", uplo));
  }

  /** A plain matrix, or band matrix, with the same entries and data of its own. */
  clone(): Matrix<D> {
    return this.copyIn(this.type);
  }

  /** A copy in another type. Imaginary parts are never dropped: they must be zero for a real type. */
  astype<E extends DType>(dtype: E): Matrix<E> {
    return this.copyIn(scalarType(dtype));
  }

  /** A copy of the diagonal: a typed array if real, and an n×1 matrix if complex. */
  diagonal(): Vector<D> {
    const v = allocate(this.type, Math.min(this.rows, this.cols), 1);
    for (let i = 0; i < v.rows; i++) v.write(i, 0, this.read(i, i));
    return (this.type.isComplex ? v : v.toTypedArray()) as Vector<D>;
  }

  /** A copy as nested rows. */
  toArray(): Scalar<D>[][] {
    this.checkAttached();
    // A band matrix may be far too large to write out in full.
    requireMemory(this.rows * this.cols * this.type.bytes);
    return Array.from({ length: this.rows }, (_, i) =>
      Array.from({ length: this.cols }, (_, j) => this.read(i, j) as Scalar<D>),
    );
  }

  /** A copy as one typed array. Complex entries are interleaved. */
  toTypedArray(options?: { order?: Order }): Storage<D> {
    checkKeys("toTypedArray", options, ["order"]);
    const source =
      options?.order === undefined || checkChoice("order", options.order, ORDERS) === "row" ? this : this.T;
    const { type, rows, cols } = source;
    const data = allocateStorage(type.precision, rows * cols * type.parts);
    assign(new Matrix(type, data, 0, rows, cols, cols * type.parts, type.parts), source);
    return data as Storage<D>;
  }

  toJSON(): Scalar<D>[][] {
    return this.toArray();
  }

  toString(): string {
    const { structure } = this;
    const view = structure === general || this.shift !== 0 ? "" : `, ${structure.kind} (${structure.uplo})`;
    return `${this.band ? "Band" : ""}Matrix ${formatShape(this)} ${this.dtype}${view} ${formatEntries(this)}`;
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  /** @internal */
  get [BRAND](): true {
    return true;
  }

  /** @internal Whether every entry is stored, at the place that the strides give. */
  get isPlain(): boolean {
    return this.structure === general && this.band === undefined;
  }

  /** @internal Whether the structure and the band lie around the main diagonal. Tiles can represent no others. */
  get isAligned(): boolean {
    return this.shift === 0 && (this.band === undefined || contains(this.band, 0, 0));
  }

  /** @internal The diagonals that can be other than zero. */
  get shown(): Band {
    const { band = FULL, structure, shift } = this;
    return shiftedBand(shownBand(shiftedBand(band, -shift), structure), shift);
  }

  /** @internal The order in which a copy is fastest to make. */
  get order(): Order {
    return this.cols === 1 || (this.rows > 1 && this.rowStride === this.type.parts) ? "column" : "row";
  }

  /** @internal The diagonal as it is stored, as a column view. */
  get storedDiagonal(): Matrix<D> {
    const { type, data, offset, rows, cols, rowStride, colStride, conjugated } = this;
    return new Matrix(type, data, offset, Math.min(rows, cols), 1, rowStride + colStride, type.parts, conjugated);
  }

  /** @internal Entry (i, j), with no check of the position. */
  read(i: number, j: number): Entry {
    return readEntry(this, i, j);
  }

  /** @internal Stores entry (i, j), whatever the structure. The value is checked; the position is not. */
  write(i: number, j: number, value: unknown): void {
    writeEntry(this, i, j, value);
  }

  /** @internal Refuses a view whose buffer was transferred or shrunk. Native code relies on this check. */
  checkAttached(): void {
    const { rows, cols } = this;
    const last = this.offset + (rows - 1) * this.rowStride + (cols - 1) * this.colStride + this.type.parts - 1;
    if (last >= this.data.length && rows > 0 && cols > 0) {
      throw new ArgumentError("The buffer of this matrix was transferred or shrunk. Make the matrix again.");
    }
  }

  /** @internal The same data under another structure. */
  as(structure: Structure, band: Band | undefined = this.band): Matrix<D> {
    const { type, data, offset, rows, cols, rowStride, colStride, conjugated } = this;
    return new Matrix(type, data, offset, rows, cols, rowStride, colStride, conjugated, structure, 0, band);
  }

  private copyIn<E extends DType>(type: ScalarType): Matrix<E> {
    if (!this.band) return convert(this, type);
    const { lower, upper } = this.bandwidth;
    const copy = allocateBand<E>(type, this.rows, this.cols, { below: lower, above: upper });
    assign(copy, this);
    return copy;
  }

  private transpose(conjugated: boolean): Matrix<D> {
    const { type, data, offset, rows, cols, rowStride, colStride, structure, shift } = this;
    return new Matrix(
      type,
      data,
      offset,
      cols,
      rows,
      colStride,
      rowStride,
      conjugated,
      structure.transposed,
      0 - shift,
      this.band && transposedBand(this.band),
    );
  }

  private structured(structure: Structure): Matrix<D> {
    // A view has one structure, so a second, different one goes on a copy.
    const isCompatible = this.isAligned && (this.structure === general || this.structure === structure);
    return (isCompatible ? this : this.clone()).as(structure);
  }
}

/** A vector of type D: a typed array if real, and an n×1 matrix if complex. */
export type Vector<D extends DType> = D extends "float64" | "float32" ? Storage<D> : Matrix<D>;

/** Whatever can stand for a matrix. A flat list is a column vector. */
export type MatrixLike = Matrix | Rows | ArrayLike<Entry> | Convertible;

/** The scalar type that an input has, or is read as. Another library's matrix is real unless it is declared complex. */
export type DTypeOf<T> =
  T extends Matrix<infer D>
    ? D
    : T extends Float32Array | readonly Float32Array[] | (StridedArray & { data: Float32Array })
      ? "float32"
      : T extends ArrayLike<number> | Rows<number> | Holding<number>
        ? "float64"
        : T extends Holding<Entry>
          ? "complex128"
          : T extends Convertible
            ? "float64"
            : "complex128";

/** @internal A row-major matrix of zeros. */
export function allocate<D extends DType = DType>(type: ScalarType, rows: number, cols: number): Matrix<D> {
  const { parts, precision } = type;
  const length = rows * cols * parts;
  if (length > MOST_FROM_SLAB)
    return new Matrix(type, allocateStorage(precision, length), 0, rows, cols, cols * parts, parts);
  const slab = slabOf(precision);
  const offset = slab.take(length);
  return new Matrix(type, slab.data, offset, rows, cols, cols * parts, parts);
}

/** @internal A band matrix of zeros. */
export function allocateBand<D extends DType = DType>(
  type: ScalarType,
  rows: number,
  cols: number,
  { below, above }: Band,
): Matrix<D> {
  const band = { below: Math.min(below, Math.max(rows - 1, 0)), above: Math.min(above, Math.max(cols - 1, 0)) };
  const { parts, precision } = type;
  const stride = skewedStride(band, rows);
  const data = allocateStorage(precision, skewedLength(rows, cols, stride) * parts);
  return new Matrix(type, data, 0, rows, cols, parts, stride * parts, false, general, 0, band);
}

/**
 * @internal Whether A can be cut into tiles as it is. A rectangular slice of a Hermitian or symmetric view cannot: it
 * mirrors entries that lie outside the slice, and so in none of its tiles.
 */
export function isTileable(A: Matrix): boolean {
  return A.isAligned && !(A.structure.isMirrored && A.rows !== A.cols);
}

/** @internal A plain row-major copy of A in `type`. */
export function convert<D extends DType = DType>(A: Matrix, type: ScalarType): Matrix<D> {
  const copy = allocate<D>(type, A.rows, A.cols);
  assign(copy, A);
  return copy;
}

/** @internal A copy of anything that can stand for a matrix, in `type` or in the type that its entries call for. */
export function copyOf(source: unknown, type?: ScalarType, allocateForRows: typeof allocate = allocate): Matrix {
  const list = isList(source) ? source : undefined;
  if (!list) {
    const matrix = recognize(source);
    if (matrix) return convert(matrix, type ?? matrix.type);
    const entries = entriesOfForeign(source);
    if (entries) {
      const [rows, cols, entry, dtype] = entries;
      return Matrix.generate(rows, cols, entry, { dtype: type?.name ?? dtype });
    }
  }
  const rows = list ?? rowsOfConvertible(source);
  if (rows.length > 0 && !isList(rows[0])) {
    const column = allocate(type ?? typeOfList(rows), rows.length, 1);
    for (let i = 0; i < rows.length; i++) column.write(i, 0, rows[i]);
    return column;
  }
  const cols = widthOf(rows);
  const A = allocateForRows(type ?? typeOfRows(rows as Rows), rows.length, cols);
  for (let i = 0; i < rows.length; i++) {
    const row = (rows as Rows)[i];
    for (let j = 0; j < cols; j++) A.write(i, j, row[j]);
  }
  return A;
}

/**
 * @internal `source` itself if it is a `Matrix`, or a view of the same data if it is a matrix from another loaded copy
 * of this package. Anything else gives undefined.
 */
export function recognize(source: unknown): Matrix | undefined {
  if (source instanceof Matrix) return source;
  if (typeof source !== "object" || source === null || !(BRAND in source)) return undefined;
  return matrixFromFields(source as Matrix);
}

/** @internal Rebuilds a matrix from its fields, as a view of the same data. */
export function matrixFromFields(fields: MatrixFields): Matrix {
  const { dtype, data, offset, rows, cols, rowStride, colStride, conjugated, structure, shift, band } = fields;
  const [type, own] = [scalarType(dtype), Structure.all[structure.id]];
  return new Matrix(type, data, offset, rows, cols, rowStride, colStride, conjugated, own, shift, band);
}

/** Loads the files that a command names, in the type that `--dtype` asks for. */

import { messageOf } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import { type DType, isFiniteScalar, scalarType } from "../../../matrix/scalar.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { ArgumentError, Matrix, norm, ShapeError } from "../../../packages/ashlar/index.js";
import type { Contents } from "../../../packages/io/common/contents.js";
import { readingFile } from "../../../packages/io/files.js";
import { isArchivePath, type KeepsSparse } from "../../../packages/io/formats.js";
import { readNpyHeader } from "../../../packages/io/numpy/npy-header.js";
import { isNpyPath, layoutOfNpy } from "../../../packages/io/numpy/npy-target.js";
import { listNpz, openArray } from "../../../packages/io/numpy/npz-reader.js";
import { SparseMatrix } from "../../../packages/sparse/index.js";
import { largestPart } from "../../../packages/sparse/storage/inspect.js";

import { isSmall, SMALL_BYTES } from "../analysis/small.js";
import type { DTypeFlag, TableFlags } from "../arguments/flags.js";
import { loadInput, loadStored, parseInput, STANDARD_INPUT } from "../arguments/input.js";
import type { Placement } from "./placement.js";

/** A file's contents, with a matrix that may be in memory, distributed or on disk. */
export interface PlacedContents extends Omit<Contents, "matrix"> {
  readonly matrix: AnyMatrix;
}

type Size = Pick<AnyMatrix, "rows" | "cols">;
type Convertible = AnyMatrix | SparseMatrix;
type InputFlags = DTypeFlag & TableFlags;

export function loadOperand(path: string, flags: InputFlags, printsNotes?: boolean): Contents {
  return convertContents(loadInput(path, flags, printsNotes), path, flags);
}

export function loadStoredOperand(path: string, flags: InputFlags, keepsSparse: KeepsSparse): Contents | SparseMatrix {
  const stored = loadStored(path, flags, keepsSparse);
  return stored instanceof SparseMatrix ? converted(stored, path, flags) : convertContents(stored, path, flags);
}

export function convertContents(contents: Contents, path: string, flags: DTypeFlag): Contents {
  if (flags.dtype === undefined) return contents;
  return { ...contents, matrix: converted(contents.matrix, path, flags), isInteger: false };
}

/** Opens a command's matrix A, which is distributed or left on disk if the placement says so, however small it is. */
export function openLeft({ open }: Placement, path: string, flags: InputFlags): AnyMatrix {
  if (!open) return loadOperand(path, flags).matrix;
  if (isNpyPath(path) && (flags.label !== undefined || flags.ignore || flags.missing === "drop")) {
    throw new ArgumentError(
      `${path} is read in parts, so nothing can be left out. Do that first, with ashlar convert.`,
    );
  }
  return converted(open(path, flags), path, flags);
}

export function openSquare(
  placement: Placement,
  command: string,
  path: string,
  flags: InputFlags,
  advice?: string,
): AnyMatrix {
  const A = openLeft(placement, path, flags);
  requireSquare(command, path, A, advice);
  return A;
}

export function requireSquare(
  command: string,
  path: string,
  A: Size,
  advice: string = "For least squares, use ashlar lstsq.",
): void {
  if (A.rows === A.cols) return;
  throw new ShapeError(`${command} needs a square matrix, but ${path} is ${formatShape(A)}. ${advice}`);
}

/** Opens a command's matrix B, which is kept in memory if it is small. */
export function openRight(placement: Placement, path: string, flagsOfA: InputFlags): PlacedContents {
  // `--label` and `--ignore` name columns of A, and dropping rows from A and B separately would leave them unmatched.
  const missing = flagsOfA.missing === "drop" ? undefined : flagsOfA.missing;
  const flags = { ...flagsOfA, label: undefined, ignore: undefined, missing };
  if (!placement.open) return numbersOf(loadOperand(path, flags));
  const { group } = placement;
  const contents = group.together(() =>
    mayBeSmall(path) ? numbersOf(loadOperand(path, flags, group.isRoot)) : undefined,
  );
  return contents && isSmall(contents.matrix)
    ? contents
    : { matrix: openLeft(placement, path, flags), isVector: false };
}

/** Opens the B of A·X = B, and checks that it has as many rows as A. */
export function openRightHandSides(
  placement: Placement,
  path: string,
  A: Size,
  pathOfA: string,
  flags: InputFlags,
): PlacedContents {
  const B = openRight(placement, path, flags);
  if (B.matrix.rows === A.rows) return B;
  throw new ShapeError(
    `${pathOfA} is ${formatShape(A)}, so ${path} needs ${A.rows} rows, but it is ${formatShape(B.matrix)}.`,
  );
}

function numbersOf({ matrix, isVector }: Contents): Contents {
  return { matrix, isVector };
}

/**
 * Guesses, without loading an input, whether it is small: from the header of a NumPy array, and from the length of any
 * other file.
 */
function mayBeSmall(input: string): boolean {
  // Only the root has standard input, so the ranks cannot each load it.
  if (input === STANDARD_INPUT) return false;
  const { path, array } = parseInput(input);
  return readingFile(path, (file) => {
    if (!isNpyPath(path) && !isArchivePath(path)) return file.size <= SMALL_BYTES;
    const sparse = isArchivePath(path) ? listNpz(file, array) : undefined;
    if (sparse) return isSmall(sparse);
    const header = readNpyHeader(isNpyPath(path) ? file : openArray(file, array));
    return isSmall({ ...layoutOfNpy(header), type: header.element.type });
  });
}

function converted<M extends Convertible>(A: M, path: string, { dtype }: DTypeFlag): M {
  if (dtype === undefined || dtype === A.dtype) return A;
  try {
    return convertWithinRange(A, dtype) as M;
  } catch (cause) {
    throw cause instanceof ArgumentError ? new ArgumentError(`${path}: ${messageOf(cause)}`, { cause }) : cause;
  }
}

/** Converts A to `dtype`. Rounding is expected, but a finite entry that overflows to Infinity is refused. */
function convertWithinRange(A: Convertible, dtype: DType): Convertible {
  const B = A.astype(dtype);
  const overflow = scalarType(dtype).precision < scalarType(A.dtype).precision ? findOverflow(A, B) : undefined;
  if (overflow) throw new ArgumentError(`${overflow} is too large for ${dtype}. Leave out --dtype.`);
  return B;
}

/**
 * Describes an entry that is finite in A but not in B, if there is one. Its position is given only for dense matrices
 * in memory.
 */
function findOverflow(A: Convertible, B: Convertible): string | undefined {
  if (!(A instanceof Matrix && B instanceof Matrix)) {
    return !Number.isFinite(largest(B)) && Number.isFinite(largest(A)) ? "An entry" : undefined;
  }
  for (let i = 0; i < B.rows; i++) {
    for (let j = 0; j < B.cols; j++) {
      if (!isFiniteScalar(B.read(i, j)) && isFiniteScalar(A.read(i, j))) return `The entry at row ${i}, column ${j}`;
    }
  }
  return undefined;
}

function largest(A: Convertible): number {
  return A instanceof SparseMatrix ? largestPart(A.csr) : norm(A, "max");
}

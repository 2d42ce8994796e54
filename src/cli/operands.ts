/** Loads the files that a command names, in the type that `--dtype` asks for. */

import type { Operand } from "../api/run.js";
import { ArgumentError, Matrix, norm, ShapeError } from "../index.js";
import type { Contents } from "../io/contents.js";
import { readingFile } from "../io/files.js";
import { isArchivePath } from "../io/formats.js";
import { readNpyHeader } from "../io/npy-header.js";
import { isNpyPath, layoutOfNpy } from "../io/npy-target.js";
import { openArray } from "../io/npz-reader.js";
import { messageOf } from "../matrix/errors.js";
import { formatShape } from "../matrix/format.js";
import { type DType, isFiniteScalar } from "../matrix/scalar.js";
import type { DTypeFlag } from "./flags.js";
import { loadInput, parseInput } from "./input.js";
import type { Site } from "./sites/site.js";
import { isSmall, SMALL_BYTES } from "./small.js";

/** A file's contents, wherever they are kept. */
export interface Held extends Omit<Contents, "matrix"> {
  readonly matrix: Operand;
}

export function loadOperand(path: string, flags: DTypeFlag): Contents {
  return convertContents(loadInput(path), path, flags);
}

export function convertContents(contents: Contents, path: string, flags: DTypeFlag): Contents {
  if (flags.dtype === undefined) return contents;
  return { matrix: converted(contents.matrix, path, flags), isVector: contents.isVector };
}

/** The matrix A of a command, which is always kept at the site. */
export function openLeft({ open }: Site, path: string, flags: DTypeFlag): Operand {
  return open ? converted(open(path), path, flags) : loadOperand(path, flags).matrix;
}

export function openSquare(
  site: Site,
  command: string,
  path: string,
  flags: DTypeFlag,
  advice: string = "For least squares, use ashlar lstsq.",
): Operand {
  const A = openLeft(site, path, flags);
  if (A.rows === A.cols) return A;
  throw new ShapeError(`${command} needs a square matrix, but ${path} is ${formatShape(A)}. ${advice}`);
}

/** The matrix B of a command, which is kept in memory if it is small. */
export function openRight(site: Site, path: string, flags: DTypeFlag): Held {
  if (!site.open) return loadOperand(path, flags);
  const contents = site.team.together(() => (mayBeSmall(path) ? loadOperand(path, flags) : undefined));
  return contents && isSmall(contents.matrix) ? contents : { matrix: openLeft(site, path, flags), isVector: false };
}

/** The B of A·X = B. */
export function openRightHandSides(site: Site, path: string, A: Operand, pathOfA: string, flags: DTypeFlag): Held {
  const B = openRight(site, path, flags);
  if (B.matrix.rows === A.rows) return B;
  throw new ShapeError(
    `${pathOfA} is ${formatShape(A)}, so ${path} needs ${A.rows} rows, but it is ${formatShape(B.matrix)}.`,
  );
}

/** A NumPy array is judged by its header, and any other file by its length. */
function mayBeSmall(input: string): boolean {
  const { path, array } = parseInput(input);
  return readingFile(path, (file) => {
    if (!isNpyPath(path) && !isArchivePath(path)) return file.size <= SMALL_BYTES;
    const header = readNpyHeader(isNpyPath(path) ? file : openArray(file, array));
    return isSmall({ ...layoutOfNpy(header), type: header.element.type });
  });
}

function converted<M extends Operand>(A: M, path: string, { dtype }: DTypeFlag): M {
  if (dtype === undefined || dtype === A.dtype) return A;
  try {
    return convertWithinRange(A, dtype) as M;
  } catch (cause) {
    throw cause instanceof ArgumentError ? new ArgumentError(`${path}: ${messageOf(cause)}`, { cause }) : cause;
  }
}

/** Rounding is what was asked for, but turning a number into Infinity is not. */
function convertWithinRange(A: Operand, dtype: DType): Operand {
  const B = A.astype(dtype);
  const culprit = B.type.precision < A.type.precision ? findOverflow(A, B) : undefined;
  if (culprit) throw new ArgumentError(`${culprit} is too large for ${dtype}. Leave out --dtype.`);
  return B;
}

/** Words for an entry that is finite in A and not in B. Its place is known only in memory. */
function findOverflow(A: Operand, B: Operand): string | undefined {
  if (!(A instanceof Matrix && B instanceof Matrix)) {
    return !Number.isFinite(norm(B, "max")) && Number.isFinite(norm(A, "max")) ? "An entry" : undefined;
  }
  for (let i = 0; i < B.rows; i++) {
    for (let j = 0; j < B.cols; j++) {
      if (!isFiniteScalar(B.read(i, j)) && isFiniteScalar(A.read(i, j))) return `The entry at row ${i}, column ${j}`;
    }
  }
  return undefined;
}

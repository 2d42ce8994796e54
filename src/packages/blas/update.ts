/** What the routines that work in place have in common: the checks of their output, and the call that updates it. */

import { copy, inType } from "../../algorithms/blas/elementwise.js";
import { describe } from "../../matrix/arguments.js";
import { bandOf, covers, FULL, padded } from "../../matrix/band.js";
import { ArgumentError, ShapeError } from "../../matrix/errors.js";
import { formatShape } from "../../matrix/format.js";
import { isTileable, Matrix, recognize } from "../../matrix/matrix.js";
import { overlap } from "../../matrix/overlap.js";
import { type Complex, isComplex, toComplex } from "../../matrix/scalar.js";
import { precisionOf } from "../../matrix/storage.js";
import { assign } from "../../matrix/strided.js";
import { general } from "../../matrix/structure.js";
import type { Job } from "../../planning/job.js";
import type { Options } from "../../planning/options.js";
import { planCall } from "../../planning/plan.js";
import { run } from "../../planning/run.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { retile } from "../../tasks/retile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { operand } from "../ashlar/arguments/operands.js";
import type { AnyMatrix } from "../ashlar/arguments/stored.js";
import { StoredMatrix } from "../ashlar/arguments/stored.js";

/** What can be changed in place. A typed array is a column vector. */
export type Output = Matrix | StoredMatrix | Float64Array | Float32Array;

export type Coefficient = number | Complex;

/** @internal Checks an output argument, and returns a matrix over the caller's own entries, never over a copy. */
export function outputOf(routine: string, name: string, source: unknown): AnyMatrix {
  const matrix = recognize(source);
  if (!matrix && !(source instanceof StoredMatrix) && precisionOf(source) === undefined) {
    throw new ArgumentError(
      `${routine} works in place, so ${name} must be a Matrix or a typed array, not ${describe(source)}. Use Matrix.from.`,
    );
  }
  if (matrix && !isTileable(matrix)) {
    throw new ArgumentError(
      matrix.structure === general
        ? `${routine} cannot write to a slice whose corner lies outside the band. Start the slice inside it.`
        : `${routine} cannot write to this slice of a structured view. Slice first, and then take the view.`,
    );
  }
  if (source instanceof StoredMatrix && source.store.isFrozen) {
    throw new ArgumentError(
      `${name} is a file that was opened, or part of a factorization, which ${routine} may not change. Use clone().`,
    );
  }
  return operand(source);
}

/** @internal Refuses an output that has no room for some entry that its structure stores. */
export function requireWhole(routine: string, name: string, C: AnyMatrix): void {
  const band = C instanceof Matrix ? (C.band ?? FULL) : C.as(general).shown;
  if (covers(band, bandOf(C.structure))) return;
  throw new ArgumentError(`${name} stores a band or a triangle only, which has no room for the result of ${routine}.`);
}

/** @internal */
export function coefficientOf(name: string, value: unknown, C: AnyMatrix): Complex {
  if (typeof value !== "number" && !isComplex(value)) {
    throw new ArgumentError(`${name} must be a number or { re, im }, but is ${describe(value)}.`);
  }
  const z = toComplex(value);
  if (z.im === 0 || C.type.isComplex) return z;
  throw new ArgumentError(`${name} is complex, but the output is ${C.dtype}.`);
}

/** @internal Like `coefficientOf`, but it refuses a complex value if that would spoil the symmetry of a Hermitian C. */
export function realCoefficientOf(name: string, value: unknown, C: AnyMatrix): Complex {
  const z = coefficientOf(name, value, C);
  if (z.im === 0 || C.structure.kind !== "hermitian") return z;
  throw new ArgumentError(`${name} must be real, or the output would not be Hermitian.`);
}

/** @internal */
export function requireProductShapes(routine: string, A: AnyMatrix, B: AnyMatrix, C: AnyMatrix): void {
  if (A.cols === B.rows && A.rows === C.rows && B.cols === C.cols) return;
  throw new ShapeError(
    `${routine} cannot put the product of ${formatShape(A)} and ${formatShape(B)} in ${formatShape(C)}.`,
  );
}

/** @internal */
export function requireFit(routine: string, input: AnyMatrix, C: AnyMatrix): void {
  if (input.type.isComplex && !C.type.isComplex) {
    throw new ArgumentError(
      `An input of ${routine} is ${input.dtype}, but the output is ${C.dtype}. Make it complex too.`,
    );
  }
}

/** @internal */
export function requireApart(routine: string, outputs: readonly AnyMatrix[], inputs: readonly AnyMatrix[]): void {
  const stores = outputs.filter((C) => C instanceof StoredMatrix).map(({ store }) => store);
  const written = new Set(stores);
  const isShared =
    written.size < stores.length ||
    inputs.some((A) => A instanceof StoredMatrix && written.has(A.store)) ||
    overlap(
      outputs.filter((C) => C instanceof Matrix),
      inputs.filter((A) => A instanceof Matrix),
    );
  if (!isShared) return;
  throw new ArgumentError(`The output of ${routine} shares memory with another operand. Pass a clone() of that one.`);
}

/** @internal Runs `body` on the tiles of C, wherever it is, and on those of the inputs in C's type. */
export function update(
  routine: string,
  C: AnyMatrix,
  inputs: readonly AnyMatrix[],
  job: Job,
  options: Options | undefined,
  body: (flow: TaskFlow, C: Tiles, inputs: Tiles[]) => void,
): void {
  for (const input of inputs) requireFit(routine, input, C);
  requireApart(routine, [C], inputs);
  run(planCall(routine, [C, ...inputs], job, options), (flow) => {
    const sources = inputs.map((input) => inType(flow, flow.input(input), C.type));
    const write = (tiles: Tiles): void => body(flow, tiles, sources);
    if (!(C instanceof Matrix)) updateStored(flow, C, write);
    else if (inputs.every((input) => input instanceof Matrix)) {
      const tiles = flow.input(C);
      write(tiles);
      flow.keep(tiles);
    } else {
      // Under MPI every rank has C, and each must get the whole result.
      const result = flow.result(C.type, C.rows, C.cols, "row", C.band && padded(C.band, flow.tileSize));
      copy(flow, flow.input(C.as(general)), result);
      write(result.as(C.structure));
      assign(C.as(general), flow.fetch(result));
    }
  });
}

function updateStored(flow: TaskFlow, C: StoredMatrix, write: (tiles: Tiles) => void): void {
  const own = flow.inOwnTiles(C);
  const tiles = own.grid.tileSize === flow.tileSize ? own : flow.input(C);
  write(tiles);
  if (tiles !== own) retile(flow, tiles.as(general), own.as(general));
  flow.keep(own);
}

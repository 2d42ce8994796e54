/**
 * One cycle of flexible GMRES (Saad) for each of several right-hand sides. They share their passes over the matrix and
 * its factors; each has a Krylov basis of its own, which every process keeps whole.
 */

import { Matrix } from "../../matrix/matrix.js";
import { type Complex, type Storage, times, toComplex } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy } from "../blas/elementwise.js";
import type { Operator } from "../solving/refine.js";
import { type Column, Cycle, runArnoldi } from "./arnoldi.js";

const RESTART = 30;
/** The right-hand sides whose bases are held at once. */
const BATCH = 32;

/**
 * Overwrites the residuals R with corrections, as a `Corrector` does, and returns the steps that the slowest column
 * took.
 */
export function correctByGmres(
  flow: TaskFlow,
  { apply }: Operator,
  precondition: (B: Tiles) => void,
  R: Tiles,
  goals: Storage,
): number {
  const { type, height: n } = R;
  const columnsOf = (X: Tiles): Storage[] => {
    const entries = flow.fetch(X);
    return Array.from({ length: X.width }, (_, j) => entries.column(j).toTypedArray());
  };
  const tilesOf = (columns: readonly Storage[]): Tiles => {
    const data = new Float64Array(columns.length * n * type.parts);
    for (const [j, column] of columns.entries()) data.set(column, j * n * type.parts);
    return flow.input(Matrix.fromArray(data, n, columns.length, { order: "column", dtype: type.name }));
  };

  let steps = 0;
  for (let first = 0, width = 0; first < R.width; first += width) {
    const left = first % flow.tileSize;
    width = Math.min(BATCH, flow.tileSize - left, R.width - first);
    const part = (tile: Tile): Tile => tile.slice(0, tile.rows, left, left + width);
    const batch = R.column((first - left) / flow.tileSize).map(part);
    const [Z, W] = [0, 1].map(() => flow.result(type, n, width));
    for (const [i, tile] of batch.entries()) flow.submit(entrywise.copy, { X: tile, Y: Z.at(i, 0) });
    const bases = columnsOf(Z).map((residual) => new FlexibleBasis(residual, type.parts));
    const length = Math.min(RESTART, n);
    const cycles = bases.map(
      ({ beta }, j) => new Cycle(beta, { goal: beta * goals[first + j], length, negligible: 0 }),
    );
    const extend = (): Column[][] => {
      copy(flow, tilesOf(bases.map(({ latest }) => latest)), Z);
      precondition(Z);
      apply(Z, W);
      const [directions, images] = [columnsOf(Z), columnsOf(W)];
      return bases.map((basis, j) => (cycles[j].isOver ? [] : [basis.extend(directions[j], images[j])]));
    };
    steps = Math.max(steps, runArnoldi(cycles, extend));
    const solutions = tilesOf(bases.map((basis, j) => basis.combine(cycles[j].fit.solution())));
    for (const [i, tile] of batch.entries()) flow.submit(entrywise.copy, { X: solutions.at(i, 0), Y: tile });
  }
  return steps;
}

/** An orthonormal basis by modified Gram–Schmidt, which also keeps the preconditioned form of each vector. */
class FlexibleBasis {
  /** The length of the residual from which the basis starts. */
  readonly beta: number;
  private readonly vectors: Storage[];
  private readonly directions: Storage[] = [];

  constructor(
    residual: Storage,
    private readonly parts: number,
  ) {
    this.beta = normalize(residual);
    this.vectors = [residual];
  }

  get latest(): Storage {
    return this.vectors[this.vectors.length - 1];
  }

  /** @param image A·direction, where the direction is the latest vector, preconditioned. */
  extend(direction: Storage, image: Storage): Column {
    const { vectors, parts } = this;
    const column = vectors.map((v) => {
      const h = dot(v, image, parts);
      addMultiple(times(h, -1), v, image, parts);
      return h;
    });
    vectors.push(image);
    this.directions.push(direction);
    return [...column, toComplex(normalize(image))];
  }

  combine(weights: readonly Complex[]): Storage {
    const x = new Float64Array(this.latest.length);
    for (const [j, weight] of weights.entries()) addMultiple(weight, this.directions[j], x, this.parts);
    return x;
  }
}

/** Scales x to unit length, and returns the length that it had. */
function normalize(x: Storage): number {
  let size = 0;
  for (let i = 0; i < x.length; i++) size = Math.max(size, Math.abs(x[i]));
  if (size === 0) return 0;
  for (let i = 0; i < x.length; i++) x[i] /= size;
  const length = Math.sqrt(dot(x, x, 1).re);
  for (let i = 0; i < x.length; i++) x[i] /= length;
  return length * size;
}

/** xᴴ·y. */
function dot(x: Storage, y: Storage, parts: number): Complex {
  let [re, im] = [0, 0];
  for (let i = 0; i < x.length; i++) re += x[i] * y[i];
  for (let i = 0; parts === 2 && i < x.length; i += 2) im += x[i] * y[i + 1] - x[i + 1] * y[i];
  return { re, im };
}

/** y = y + α·x. */
function addMultiple({ re, im }: Complex, x: Storage, y: Storage, parts: number): void {
  for (let i = 0; i < x.length; i++) y[i] += re * x[i];
  for (let i = 0; parts === 2 && i < x.length; i += 2) {
    y[i] -= im * x[i + 1];
    y[i + 1] += im * x[i];
  }
}

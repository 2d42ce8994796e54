/**
 * One cycle of flexible GMRES (Saad) for each of several right-hand sides. They share their passes over the matrix and
 * its factors; each has a Krylov basis of its own, which every process keeps whole.
 */

import { Matrix } from "../../matrix/matrix.js";
import { type Complex, type Storage, times } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy } from "../blas/elementwise.js";
import { HessenbergFit } from "../krylov/hessenberg-fit.js";
import type { Operator } from "../solving/refine.js";

const RESTART = 30;
/** The right-hand sides whose bases are held at once. */
const BATCH = 32;

/** A `Corrector`. It returns the steps that the slowest column took. */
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
    for (const [i, tile] of batch.entries()) flow.copy(tile, Z.at(i, 0));
    const cycles = columnsOf(Z).map((r, j) => new Cycle(r, type.parts, goals[first + j]));
    for (let step = 1; step <= Math.min(RESTART, n) && cycles.some(({ isDone }) => !isDone); step++) {
      copy(flow, tilesOf(cycles.map(({ latest }) => latest)), Z);
      precondition(Z);
      apply(Z, W);
      const [directions, images] = [columnsOf(Z), columnsOf(W)];
      for (const [j, cycle] of cycles.entries()) if (!cycle.isDone) cycle.extend(directions[j], images[j]);
      steps = Math.max(steps, step);
    }
    const solutions = tilesOf(cycles.map((cycle) => cycle.solution()));
    for (const [i, tile] of batch.entries()) flow.copy(solutions.at(i, 0), tile);
  }
  return steps;
}

/** Arnoldi's process by modified Gram–Schmidt. */
class Cycle {
  private readonly basis: Storage[];
  private readonly directions: Storage[] = [];
  private readonly fit: HessenbergFit;
  private readonly tolerance: number;
  private isStuck = false;

  constructor(
    residual: Storage,
    private readonly parts: number,
    goal: number,
  ) {
    const length = normalize(residual);
    this.basis = [residual];
    this.fit = new HessenbergFit(length);
    this.tolerance = length * goal;
  }

  get latest(): Storage {
    return this.basis[this.basis.length - 1];
  }

  get isDone(): boolean {
    return this.isStuck || !(this.fit.residual > this.tolerance);
  }

  /** @param image A·direction, where the direction is the latest vector, preconditioned. */
  extend(direction: Storage, image: Storage): void {
    const { basis, parts } = this;
    const column = basis.map((v) => {
      const h = dot(v, image, parts);
      addMultiple(times(h, -1), v, image, parts);
      return h;
    });
    this.isStuck = !this.fit.extend(column, normalize(image));
    basis.push(image);
    this.directions.push(direction);
  }

  solution(): Storage {
    const x = new Float64Array(this.latest.length);
    for (const [j, weight] of this.fit.solution().entries()) addMultiple(weight, this.directions[j], x, this.parts);
    return x;
  }
}

/** Returns the length that x had. */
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

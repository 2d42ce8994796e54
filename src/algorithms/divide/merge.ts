/** One merge of divide and conquer: its roots, and then the vectors of the whole from those of its halves. */

import { ConvergenceError } from "../../matrix/errors.js";
import { ONE, type Storage, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { spectral } from "../../tasks/operations/spectral.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import type { Roots, SecularVectors } from "../../tile/secular.js";
import { FAR_POLE, originOf } from "../../tile/secular.js";
import type { Deflation } from "./deflation.js";

/** The positions from `first` to `last`, outside which a vector is zero. */
interface Support {
  readonly first: number;
  readonly last: number;
}

/** The vectors of a merge are numbered with those of the roots first, and the deflated ones after them. */
export class Merge {
  private shifts: Storage = new Float64Array(0);
  private weights: readonly number[] = [];

  constructor(
    private readonly flow: TaskFlow,
    private readonly deflation: Deflation,
    private readonly isSquared: boolean,
  ) {}

  /** Submits the tasks that write each root's shift to the first entries of `shifts`. */
  findRoots(shifts: Tiles): void {
    const squares = this.deflation.poles.map(({ weight }) => weight * weight);
    this.forEachTile(shifts, (roots, tile) =>
      this.flow.submit(spectral.findRoots, { squares, shifts: tile, ...roots }),
    );
  }

  /** Takes the fetched shifts, and submits the tasks that write each z² to the first entries of `squares`. */
  recoverWeights(shifts: Storage, squares: Tiles): void {
    this.shifts = shifts.subarray(0, this.deflation.poles.length);
    if (this.shifts.some(Number.isNaN)) {
      const advice = this.isSquared ? "svdvals does not need it" : 'method: "qr" does not need it';
      const { poles, deflated, unit } = this.deflation;
      throw new ConvergenceError(
        `A secular equation of divide and conquer did not converge; ${advice}. The error's result has the values of ` +
          "the two halves that were being merged.",
        Float64Array.from([...poles, ...deflated], ({ value }) => value * unit),
      );
    }
    const all = Array.from(this.shifts);
    this.forEachTile(squares, (roots, tile) =>
      this.flow.submit(spectral.recoverWeights, { shifts: all, squares: tile, ...roots }),
    );
  }

  /** Takes the fetched z², and returns the values of the merged node. */
  finish(squares: Storage): Float64Array {
    const { poles, deflated, unit } = this.deflation;
    this.weights = poles.map(({ weight }, i) => Math.sign(weight) * Math.sqrt(squares[i]));
    const roots = Array.from(this.shifts, (shift, j) => {
      const { value } = poles[originOf(j, shift)];
      return this.isSquared ? value + shift / (value + Math.sqrt(value * value + shift)) : value + shift;
    });
    return Float64Array.from([...roots, ...deflated.map(({ value }) => value)], (value) => value * unit);
  }

  /**
   * Writes the vectors with these `numbers` to the columns of Y, as diag(halves) times the vectors of the secular
   * equation. Y may have only the first rows.
   */
  formVectors(side: number, halves: readonly Tiles[], numbers: readonly number[], Y: Tiles): void {
    const { flow } = this;
    const { poles, deflated } = this.deflation;
    const size = halves[0].height + halves[1].height;
    const shared = this.describe(side, size);
    const supports = this.supports(side, size);
    const heights = halves.flatMap((half) => half.row(0).map(({ cols }) => cols));
    const together = flow.granularity.mergeColumns;
    for (let first = 0; first < Y.cols; first += together) {
      const group: { pieces: Tile[]; support: Support }[] = [];
      for (let j = first; j < Math.min(first + together, Y.cols); j++) {
        const chosen = numbers.slice(j * flow.tileSize, (j + 1) * flow.tileSize);
        const columns = chosen.flatMap((number) =>
          number < poles.length
            ? [poles[originOf(number, this.shifts[number])].value, this.shifts[number]]
            : [deflated[number - poles.length].position, 0],
        );
        const pieces = heights.map((rows) => flow.workspace(Y.type, rows, chosen.length));
        flow.withAffinity({ number: j }, () =>
          flow.submit(spectral.formSecularVectors, { columns, pieces, ...shared }),
        );
        group.push({ pieces, support: chosen.map((number) => supports[number]).reduce(spanning) });
      }
      this.multiply(halves, group, Y.slice(0, Y.height, first * flow.tileSize));
      for (const { pieces } of group) flow.discard(...pieces);
    }
  }

  /** Y = diag(halves)·group. Tiles outside a column's support are skipped, which is how deflation saves work. */
  private multiply(halves: readonly Tiles[], group: readonly { pieces: Tile[]; support: Support }[], Y: Tiles): void {
    const { flow } = this;
    for (const [h, half] of halves.entries()) {
      const [top, firstPiece] = h === 0 ? [0, 0] : [halves[0].height, halves[0].cols];
      if (top >= Y.height) return;
      const target = Y.slice(top, Math.min(top + half.height, Y.height));
      const source = half.slice(0, target.height);
      const isStarted = group.map(() => false);
      for (let p = 0; p < half.cols; p++) {
        const start = top + p * flow.tileSize;
        const needed = [...group.keys()].filter((j) => {
          const { support, pieces } = group[j];
          return support.first < start + pieces[firstPiece + p].rows && support.last >= start;
        });
        for (let i = 0; i < source.rows; i++) {
          for (const j of needed) {
            flow.submit(blas.gemm, {
              alpha: ONE,
              A: source.at(i, p),
              B: group[j].pieces[firstPiece + p],
              beta: isStarted[j] ? ONE : ZERO,
              C: target.at(i, j),
            });
          }
        }
        for (const j of needed) isStarted[j] = true;
      }
      for (const j of group.keys())
        for (const tile of isStarted[j] ? [] : target.column(j)) flow.submit(entrywise.fill, { alpha: ZERO, Y: tile });
    }
  }

  /** What all the columns of one side have in common. The left singular vectors are the first side. */
  private describe(side: number, size: number): Omit<SecularVectors, "columns"> {
    const { poles, rotations } = this.deflation;
    const isLeft = this.isSquared && side === 0;
    const [values, numerators]: number[][] = [new Array(size).fill(FAR_POLE), new Array(size).fill(0)];
    for (const [i, { position, value }] of poles.entries()) {
      values[position] = value;
      numerators[position] = this.weights[i] * (isLeft ? value : 1);
    }
    const turns = rotations[side].flatMap(({ p, q, cos, sin }) => [p, q, cos, sin]);
    const lead = isLeft && poles.length > 0 ? poles[0].position : -1;
    return { isSquared: this.isSquared, lead, poles: values, numerators, rotations: turns };
  }

  private supports(side: number, size: number): Support[] {
    const { poles, deflated, rotations } = this.deflation;
    const own = Array.from({ length: size }, (_, position) => ({ first: position, last: position }));
    for (const { p, q } of rotations[side]) own[p] = own[q] = spanning(own[p], own[q]);
    return [...poles.map(() => ({ first: 0, last: size - 1 })), ...deflated.map(({ position }) => own[position])];
  }

  /**
   * Calls `submit` for each tile of y, with the roots that belong in it. These tasks read no tile that would place
   * them, so an affinity spreads them evenly over the ranks.
   */
  private forEachTile(y: Tiles, submit: (roots: Roots, tile: Tile) => void): void {
    const { flow, isSquared } = this;
    const poles = this.deflation.poles.map(({ value }) => value);
    for (const [i, tile] of y.slice(0, poles.length).column(0).entries()) {
      flow.withAffinity({ number: i }, () => submit({ isSquared, poles, first: i * flow.tileSize }, tile));
    }
  }
}

function spanning(a: Support, b: Support): Support {
  return { first: Math.min(a.first, b.first), last: Math.max(a.last, b.last) };
}

/**
 * The second stage of a reduction: a band in compact storage, and the bulge chases that narrow it.
 *
 * The band takes about n·width entries, and stays in one memory. Its sweeps follow one another down it in a pipeline.
 * Their reflectors take about n² entries, so they are copied to tiles of their own whenever a tile's width of sweeps is
 * done.
 */

import { WIDEST_CHASED } from "../../kernels/tuning.js";
import { float64, type ScalarType, ZERO } from "../../matrix/scalar.js";
import { unitLower } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { condensing } from "../../tasks/operations/condensing.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { forEachRun, LAGS, marginOf, type Stretch, strideFor } from "../../tile/reduce/chase.js";
import { BAND_WIDTH, CHASE } from "../tuning.js";
import { type BackTransform, type Condensed, fetchReal } from "./condensed.js";

/** The greatest width up to `aim` whose panels do not straddle tiles. If that is far too narrow, it is a whole tile. */
export function fittingWidth({ tileSize }: TaskFlow, order: number, aim: number): number {
  const most = Math.min(tileSize, aim);
  let width = most;
  while (tileSize < order && tileSize % width !== 0) width--;
  return 4 * width < most ? tileSize : width;
}

/**
 * How a chase is cut into tasks. In a "pipeline" a task takes a few steps of a few sweeps. In "wavefronts" it takes one
 * step of many sweeps, which suits a GPU.
 */
export type Chasing = "pipeline" | "wavefronts";

export class CompactBand {
  private readonly storage: Tile;
  private readonly stride: number;

  /** The lower triangle of a Hermitian band, or an upper band. It is zero at first. */
  constructor(
    private readonly flow: TaskFlow,
    private readonly type: ScalarType,
    private readonly order: number,
    private readonly width: number,
    private readonly isHermitian: boolean,
    private readonly chasing: Chasing = "pipeline",
  ) {
    this.stride = strideFor(type, width, isHermitian);
    this.storage = flow.sharedWorkspace(type, order * (this.stride + 1), 1);
    this.onBand(() => flow.submit(entrywise.fill, { alpha: ZERO, Y: this.storage }));
  }

  /** Copies in the stored part of a triangle whose corner is entry (top, left). */
  place(triangle: Tile, top: number, left: number): void {
    this.onBand(() =>
      this.flow.submit(condensing.placeInBand, { X: triangle, band: this.storage, stride: this.stride, top, left }),
    );
  }

  /**
   * Chases the band to condensed form. A wide one is narrowed first, by block reflectors (Davidović and Quintana-Ortí).
   * @param hasVectors Whether to keep the reflectors. Those of the last chase go above the diagonal of `spare`, if
   * given.
   */
  condense(hasVectors: boolean, spare?: Tiles): Condensed {
    const { flow, type, order, width, storage } = this;
    const narrow = width > WIDEST_CHASED ? fittingWidth(flow, order, BAND_WIDTH) : width;
    const stages: BackTransform[][] = [];
    for (const [from, to] of narrow < width
      ? [
          [width, narrow],
          [narrow, 1],
        ]
      : [[width, 1]]) {
      const square = hasVectors ? (to === 1 && spare) || flow.temporary(type, order, order) : undefined;
      const triangles = square ? (this.isHermitian ? [square.T] : [square, square.T]) : [];
      const records = triangles.map((triangle) => triangle.as(unitLower));
      this.chase(from, to, records);
      stages.unshift(records.map((V) => (Z) => applySweeps(flow, V, from, to, Z)));
    }
    const [d, e] = [this.fetchDiagonal(0, 0), this.isHermitian ? this.fetchDiagonal(1, 0) : this.fetchDiagonal(0, 1)];
    flow.discard(storage);
    flow.endStage("bulge chase");
    const transforms = stages[0].map((_, side) => (Z: Tiles) => {
      for (const stage of stages) stage[side](Z);
      flow.endStage("back-transformation of the chase");
    });
    return { d, e, transforms };
  }

  private chase(width: number, target: number, records: readonly Tiles[]): void {
    const { flow, type, order, storage } = this;
    const size = Math.min(flow.tileSize, order);
    const tokens = Array.from({ length: Math.ceil(order / (LAGS.inTurn * width)) + 1 }, () =>
      flow.sharedWorkspace(float64, 1, 1),
    );
    const buffers = records.map(() => flow.sharedWorkspace(type, order, size));
    const isAtOnce = target === 1 && this.chasing === "wavefronts";
    const lag = isAtOnce ? LAGS.atOnce : LAGS.inTurn;
    // A step with block reflectors is long enough to be a task by itself.
    const { sweeps: most, steps } = target === 1 && !isAtOnce ? CHASE : { sweeps: isAtOnce ? size : 1, steps: 1 };
    this.onBand(() => {
      for (let origin = 0; origin < order; origin += size) {
        for (const buffer of buffers) flow.submit(entrywise.fill, { alpha: ZERO, Y: buffer.slice(origin, order) });
        const end = Math.min(origin + size, order - target);
        for (let sweep = origin; sweep < end; sweep += most * target) {
          const sweeps = Math.min(most, Math.ceil((end - sweep) / target));
          const length = Math.ceil((order - sweep - target) / width) + lag * sweeps;
          for (let step = 0; step < length; step += steps) {
            this.submit(width, target, { sweep, sweeps, step, steps, lag }, origin, buffers, tokens);
          }
        }
        for (const [side, V] of records.entries()) {
          flow.submit(entrywise.fence, { workspaces: [buffers[side]] });
          for (const [i, tile] of V.column(origin / size, origin / size).entries()) {
            const top = origin + i * size;
            flow.submit(entrywise.copy, { X: buffers[side].slice(top, top + tile.rows, 0, tile.cols), Y: tile });
          }
        }
      }
      flow.submit(entrywise.fence, { workspaces: [storage] });
    });
    flow.discard(...tokens, ...buffers);
  }

  /**
   * Submits one stretch of a chase. A step changes only the rows and columns within `width`, plus a margin, of where it
   * acts. Each token stands for a range of those, and the task writes the tokens of the ranges that it touches.
   */
  private submit(
    width: number,
    target: number,
    stretch: Stretch,
    origin: number,
    buffers: Tile[],
    tokens: Tile[],
  ): void {
    const margin = marginOf(this.type);
    let [from, to, count] = [Infinity, 0, 0];
    forEachRun(this.order, { width, target }, stretch, (_sweep, line, first, steps) => {
      from = Math.min(from, Math.max(line - margin, 0));
      to = Math.max(to, Math.min(first + steps * width + margin, this.order));
      count += steps;
    });
    if (count === 0) return;
    const touched = tokens.slice(Math.floor(from / (LAGS.inTurn * width)), Math.ceil(to / (LAGS.inTurn * width)));
    const { flow, storage: band, stride, isHermitian } = this;
    const chase = { band, records: buffers, stride, isHermitian, width, target, origin, stretch, count };
    if (stretch.lag === LAGS.atOnce) flow.submit(condensing.chaseAlone, chase);
    else flow.submit(condensing.chase, { tokens: touched, ...chase });
  }

  private fetchDiagonal(top: number, left: number): Float64Array {
    const { flow, type, order, storage, stride } = this;
    const y = flow.workspace(type, order, 1);
    const entries = y.slice(0, order - top - left);
    this.onBand(() => flow.submit(condensing.copyFromBand, { band: storage, stride, top, left, y: entries }));
    const diagonal = fetchReal(flow, entries);
    flow.discard(y);
    return diagonal;
  }

  /** These tasks share one band, so they are pinned to the rank that holds it. */
  private onBand(body: () => void): void {
    this.flow.withAffinity({ number: 0 }, body);
  }
}

/**
 * Applies the reflectors V of a chase to Z. Every sweep updates each column of Z's tiles, so the column is pinned to
 * one rank and the reflectors are sent to it.
 */
function applySweeps(flow: TaskFlow, V: Tiles, width: number, shift: number, Z: Tiles): void {
  for (let k = V.cols - 1; k >= 0; k--) {
    const reflectors = V.column(k, k);
    for (let j = 0; j < Z.cols; j++) {
      const given = { V: reflectors, Z: Z.column(j, k), spacing: { width, shift }, order: V.height };
      flow.withAffinity({ number: j, keepsTiles: true }, () => flow.submit(condensing.applyChase, given));
    }
  }
}

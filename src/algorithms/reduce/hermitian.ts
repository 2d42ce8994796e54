/**
 * Tridiagonalization in two stages. The first is double-blocking band reduction (Wang et al., §4.1): narrow panels make
 * a narrow band, but the trailing matrix takes their updates a whole tile's width at a time. Until then it is
 * A − V·Xᴴ − X·Vᴴ, where V has the reflectors of the tile's panels so far.
 */

import { MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import { general, hermitianLower, lower, upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import { orthogonal } from "../../tasks/operations/orthogonal.js";
import type { Tile } from "../../tasks/tile.js";
import type { Tiles } from "../../tasks/tiles.js";
import { fill } from "../blas/elementwise.js";
import { subtractProduct } from "../blas/multiply.js";
import { part } from "../blas/panels.js";
import { RunningSum, sumOfProducts } from "../blas/trees.js";
import { type Chasing, CompactBand, fittingWidth } from "./band.js";
import { type Condensed, transformOf } from "./condensed.js";

/**
 * Reduces the lower triangle of A, and with `hasVectors` uses the upper one as well.
 * @param bandWidth The width to aim for. The band's own is the nearest that suits the tiles.
 */
export function tridiagonalizeInTwoStages(
  flow: TaskFlow,
  A: Tiles,
  hasVectors: boolean,
  bandWidth: number,
  chasing: Chasing,
): Condensed {
  const { type, height: n } = A;
  const width = fittingWidth(flow, n, bandWidth);
  const band = new CompactBand(flow, type, n, width, true, chasing);
  const tau = flow.temporary(type, n, 1);
  fill(flow, ZERO, tau);
  const reduction = new BandReduction(flow, A.as(hermitianLower), width, band, tau);
  for (let k = 0; k < A.cols; k++) reduction.reduceColumn(k);
  flow.endStage("band reduction");
  const { d, e, transforms } = band.condense(hasVectors, A);
  const transform = (Z: Tiles): void => {
    transforms[0](Z);
    transformOf(flow, A, tau, true)(Z);
  };
  return { d, e, transforms: [transform] };
}

class BandReduction {
  constructor(
    private readonly flow: TaskFlow,
    private readonly A: Tiles,
    private readonly width: number,
    private readonly band: CompactBand,
    private readonly tau: Tiles,
  ) {}

  /**
   * Reduces column k of tiles and copies its entries to the band. The column is left holding its reflectors, with their
   * ones and zeros written out.
   */
  reduceColumn(k: number): void {
    const { flow, A, width } = this;
    const V = A.as(general).column(k, k);
    const X = V.map(({ type, rows, cols }) => flow.workspace(type, rows, cols));
    flow.ahead(0);
    for (let first = 0; first < V[0].cols; first += width) {
      const end = Math.min(first + width, V[0].cols);
      if (first > 0) this.updatePanel(V, X, first, end);
      const T = this.factorPanel(k, V, first, end);
      if (!T) continue;
      this.extend(k, V, X, first, end, T);
      flow.discard(T);
    }
    for (let j = 1; j < V.length; j++) {
      flow.ahead(j);
      for (let i = j; i < V.length; i++) {
        subtractProduct(flow, V[i], X[j].H, A.at(k + i, k + j));
        subtractProduct(flow, X[i], V[j].H, A.at(k + i, k + j));
      }
    }
    flow.discard(...X);
  }

  private updatePanel(V: readonly Tile[], X: readonly Tile[], first: number, end: number): void {
    const [v, x] = [part(V, first, 0, first), part(X, first, 0, first)];
    for (const [i, tile] of part(V, first, first, end).entries()) {
      subtractProduct(this.flow, v[i], x[0].slice(0, end - first).H, tile);
      subtractProduct(this.flow, x[i], v[0].slice(0, end - first).H, tile);
    }
  }

  /** Returns the panel's T, unless the matrix ends with its diagonal block. */
  private factorPanel(k: number, V: readonly Tile[], first: number, end: number): Tile | undefined {
    const { flow, A, band, width } = this;
    const origin = k * flow.tileSize;
    const diagonal = V[0].slice(first, end, first, end).as(lower);
    band.place(diagonal.as(hermitianLower), origin + first, origin + first);
    flow.submit(entrywise.fill, { alpha: ZERO, Y: diagonal });
    const panel = part(V, end, first, end);
    if (panel.length === 0) return undefined;

    const count = Math.min(panel[0].rows, width);
    const [T, workspace] = [flow.workspace(A.type, width, width), flow.workspace(A.type, A.height, width)];
    flow.submit(entrywise.fill, { alpha: ZERO, Y: T });
    flow.submit(orthogonal.geqrf, { panel, T: T.slice(0, count, 0, count), workspace });
    flow.discard(workspace);
    flow.submit(entrywise.copyDiagonal, { A: T, y: this.tau.at(k, 0).slice(first, end) });
    const R = panel[0].slice(0, count).as(upper);
    band.place(R, origin + end, origin + first);
    flow.submit(entrywise.fill, { alpha: ZERO, Y: R });
    flow.submit(entrywise.fillDiagonal, { alpha: ONE, A: R });
    return T;
  }

  /** Computes the panel's columns of X. With y = A·v for the up-to-date A, they are y·T − v·(Tᴴ·vᴴ·y·T)/2. */
  private extend(k: number, V: readonly Tile[], X: readonly Tile[], first: number, end: number, T: Tile): void {
    const { flow } = this;
    // The panel is copied to narrow workspaces, so that messages carry only its columns and not whole tiles.
    const panel = part(V, end, first, end);
    const [v, y] = [0, 1].map(() => panel.map(({ type, rows, cols }) => flow.workspace(type, rows, cols)));
    for (const [i, tile] of panel.entries()) flow.submit(entrywise.copy, { X: tile, Y: v[i] });
    const x = part(X, end, first, end);
    const earlier = first > 0 ? [part(V, end, 0, first), part(X, end, 0, first)] : [];
    const overlaps = earlier.map((tiles) =>
      sumOfProducts(
        flow,
        tiles.map(({ H }) => H),
        v,
      ),
    );
    this.multiplyTrailing(k + V.length - v.length, v, y);
    for (const [i, tile] of y.entries()) {
      for (const [side, tiles] of earlier.entries()) subtractProduct(flow, tiles[i], overlaps[1 - side], tile);
      flow.submit(blas.gemm, { alpha: ONE, A: tile, B: T.as(upper), beta: ZERO, C: x[i] });
      flow.discard(tile);
    }
    const S = sumOfProducts(
      flow,
      v.map(({ H }) => H),
      x,
    );
    flow.submit(blas.trmm, { side: "left", alpha: { re: 0.5, im: 0 }, T: T.as(upper).H, B: S });
    for (const [i, tile] of x.entries())
      flow.submit(blas.gemm, { alpha: MINUS_ONE, A: v[i], B: S, beta: ONE, C: tile });
    flow.discard(S, ...overlaps, ...v);
  }

  /** x = A·v for the last rows and columns of A, from tile `top` on. Each tile is visited once, for both triangles. */
  private multiplyTrailing(top: number, v: readonly Tile[], x: readonly Tile[]): void {
    const sums = v.map(() => new RunningSum(this.flow));
    for (let j = 0; j < v.length; j++) {
      for (let i = j; i < v.length; i++) {
        const whole = this.A.at(top + i, top + j);
        const tile = whole.slice(whole.rows - v[i].rows, whole.rows, whole.cols - v[j].rows, whole.cols);
        // This product goes first because it runs down the tile's columns, which brings the tile into the cache faster.
        if (i > j) sums[j].add(tile.H, v[i]);
        sums[i].add(tile, v[j]);
      }
      sums[j].moveTo(x[j]);
    }
  }
}

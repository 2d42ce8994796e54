/**
 * A conducting unit cube, by boundary elements, in units where 4πε₀ = 1.
 *
 * Each face is cut into rectangular panels of uniform charge density. Asking for potential 1 at one point of every
 * panel gives a dense system for the densities, and their total charge is the capacitance.
 */

import { Matrix } from "../../../packages/ashlar/index.js";

/** Hwang and Mascagni, J. Appl. Phys. 95, 3798 (2004). */
export const PUBLISHED_CAPACITANCE = 0.660678;

/** A face is where the coordinate `axis` equals `level`. The next two axes, cyclically, run along it. */
const FACES = [0, 1, 2].flatMap((axis) => [0, 1].map((level) => ({ axis, level })));

interface Panel {
  /** The collocation point, where the panel's potential is required to be 1. */
  readonly point: readonly number[];
  readonly area: number;
}

export class ChargedCube {
  /** The coordinates at which each edge is cut. */
  private readonly cuts: number[];
  private readonly panels: Panel[];

  /** @param divisions The number of panels along an edge. */
  constructor(private readonly divisions: number) {
    // The charge density is unbounded at the edges, so the panels shrink towards them.
    const graded = (k: number): number => (1 - Math.cos((Math.PI * k) / divisions)) / 2;
    const strips = Array.from({ length: divisions }, (_, k) => ({
      middle: graded(k + 0.5),
      width: graded(k + 1) - graded(k),
    }));
    this.cuts = Array.from({ length: divisions + 1 }, (_, k) => graded(k));
    this.panels = FACES.flatMap(({ axis, level }) =>
      strips.flatMap((u) =>
        strips.map((v) => ({ point: rotate([level, u.middle, v.middle], 3 - axis), area: u.width * v.width })),
      ),
    );
  }

  /** Entry (i, j) is the potential at panel i of unit density on panel j. */
  influence(): Matrix<"float64"> {
    const n = this.panels.length;
    const entries = new Float64Array(n * n);
    for (const [i, { point }] of this.panels.entries()) {
      for (const [f, { axis, level }] of FACES.entries()) {
        const [height, u, v] = rotate(point, axis);
        this.fillFace(entries.subarray(i * n + f * this.divisions ** 2), u, v, height - level);
      }
    }
    return Matrix.fromArray(entries, n, n);
  }

  totalCharge(densities: Matrix): number {
    return this.panels.reduce((sum, { area }, i) => sum + area * (densities.get(i, 0) as number), 0);
  }

  /** The potentials of a face's panels at height h above its point (u, v). Neighbours share their corners. */
  private fillFace(potentials: Float64Array, u: number, v: number, h: number): void {
    const { cuts, divisions } = this;
    const corners = new Float64Array(cuts.length ** 2);
    for (let p = 0, at = 0; p <= divisions; p++) {
      for (let q = 0; q <= divisions; q++) corners[at++] = antiderivative(cuts[p] - u, cuts[q] - v, h);
    }
    for (let p = 0; p < divisions; p++) {
      for (let q = 0, at = p * cuts.length; q < divisions; q++, at++) {
        const next = at + cuts.length;
        potentials[p * divisions + q] = corners[next + 1] - corners[next] - corners[at + 1] + corners[at];
      }
    }
  }
}

/** The coordinates from `first` on, cyclically. */
function rotate(point: readonly number[], first: number): number[] {
  return point.map((_, k) => point[(first + k) % 3]);
}

/** ∬ dx dy / r, where r² = x² + y² + h². */
function antiderivative(x: number, y: number, h: number): number {
  const r = Math.sqrt(x * x + y * y + h * h);
  return x * Math.log(y + r) + y * Math.log(x + r) - h * Math.atan((x * y) / (h * r));
}

/**
 * The reflectors of a bulge chase, applied in diamond blocks (Dongarra et al., "Accelerating numerical dense linear
 * algebra calculations with GPUs", §1.5).
 *
 * A diamond holds the reflectors of the same step of NR consecutive sweeps, each a row lower than the last, where MR ×
 * NR is the micro-tile. It is applied to a strip of MR columns of Z in two products, W = Vᴴ·Z and Z − V·W, with W in
 * registers throughout. A packed diamond has its scalars τ, the rows of V, and the rows of Vᴴ·V, which stand in for the
 * triangle T.
 */

import type { ScalarType } from "../../matrix/scalar.js";
import { times } from "../language/builder.js";
import type { Factor } from "../language/field.js";
import { type Context, Kernel } from "../language/kernel.js";
import type { Int, Vec } from "../language/values.js";
import { CACHE_LINE, DIAMOND_PREFETCH, type Tuning } from "../tuning.js";
import { microCols } from "./micro-tile.js";
import { copyStrided } from "./vectors.js";

/** The reflector of sweep s and step t starts at row s + shift + t·width, if that is below `height`. */
const GEOMETRY = ["height", "sweeps", "groups", "width", "shift", "packed", "diamondBytes"] as const;

export function diamondBytes(tuning: Tuning, type: ScalarType, width: number): number {
  const size = microCols(tuning, type);
  // A row of Vᴴ·V is stored in whole vectors.
  const bytes = (Math.max(width, size) + 2 * size) * size * type.bytes + tuning.vectorBytes;
  return Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
}

interface Diamond {
  readonly sweep: Int;
  readonly top: Int;
  readonly rows: Int;
  readonly tau: Int;
  readonly V: Int;
  readonly gram: Int;
}

/**
 * Visits the diamonds in an order in which they may be applied: step by step, so that Z's rows stay in cache, and
 * within a step the later sweeps first.
 */
function forEachDiamond(
  { k, field, tuning, args }: Context<(typeof GEOMETRY)[number]>,
  visit: (diamond: Diamond) => void,
): void {
  const size = microCols(tuning, field.type);
  const [height, start, tau] = [k.int(args.height), k.int(args.shift), k.int(args.packed)];
  const rows = k
    .int(args.width)
    .max(size - 1)
    .plus(size - 1);
  k.while(start.is("<", height), () => {
    const sweep = k.int(args.groups).times(size);
    k.while(sweep.is(">", 0), () => {
      sweep.retreat(size);
      const top = start.plus(sweep);
      k.when(top.is("<", height), () => {
        const V = tau.plus(size * field.bytes);
        visit({ sweep, top, rows, tau, V, gram: V.plus(rows.times(size * field.bytes)) });
        tau.advance(k.int(args.diamondBytes));
      });
    });
    start.advance(k.int(args.width));
  });
}

/**
 * Visits each row of V and of a row-major Z, with the reflectors that reach it. The diamond's triangular top and bottom
 * are unrolled.
 */
function forEachRow(
  { k, field, tuning }: Context,
  { V, rows }: Diamond,
  Z: Int,
  step: number,
  visit: (z: Int, reflectors: readonly number[], entry: (j: number) => Factor) => void,
): void {
  const size = microCols(tuning, field.type);
  const [v, z] = [k.int(V), k.int(Z)];
  const all = times(size, (j) => j);
  const row = (reflectors: readonly number[]): void => {
    visit(z, reflectors, (j) => field.factor(v.at(j * field.bytes)));
    v.advance(size * field.bytes);
    z.advance(step);
  };
  for (let i = 1; i < size; i++) row(all.slice(0, i));
  k.range(2 * (size - 1), rows, 1, () => {
    k.prefetch(v.at(DIAMOND_PREFETCH));
    row(all);
  });
  for (let i = 1; i < size; i++) row(all.slice(i));
}

/** Vᴴ·Z by rows. */
function project(context: Context, diamond: Diamond, Z: Int, step: number, vectors: number): Vec[][] {
  const { k, field, tuning } = context;
  const W = times(microCols(tuning, field.type), () => times(vectors, () => k.constant(0)));
  forEachRow(context, diamond, Z, step, (z, reflectors, entry) => {
    const row = times(vectors, (i) => k.load(z.at(i * k.vectorBytes)));
    for (const j of reflectors) {
      const factor = field.conjugateFactor(entry(j));
      for (const [i, x] of row.entries()) field.addProduct(W[j][i], x, factor);
    }
  });
  return W;
}

/** Packs the reflectors that the columns of a matrix record. The packed memory is zero on entry. */
export const packDiamondsKernel = new Kernel([...GEOMETRY, "v", "rowStride", "colStride"], (context) => {
  const { k, field, tuning, args } = context;
  const size = microCols(tuning, field.type);
  const rowBytes = size * field.bytes;
  const [height, rowStride] = [k.int(args.height), k.int(args.rowStride)];
  forEachDiamond(context, (diamond) => {
    const { sweep, top, tau, V, gram } = diamond;
    k.range(0, k.int(args.sweeps).minus(sweep).min(height.minus(top)).min(size), 1, (j) => {
      const first = top.plus(j);
      const source = k
        .int(args.v)
        .plus(first.times(rowStride))
        .plus(sweep.plus(j).times(k.int(args.colStride)));
      const head = V.plus(j.times(rowBytes + field.bytes));
      copyStrided(context, height.minus(first).min(k.int(args.width)), source, rowStride, head, rowBytes);
      field.storeEntry(tau.at(j.times(field.bytes)), field.entry(source.at()));
      field.storeEntry(head.at(), field.fromReal(k.constant(1)));
    });
    const products = project(context, diamond, V, rowBytes, Math.ceil(rowBytes / k.vectorBytes));
    for (const [j, row] of products.entries()) {
      for (const [i, x] of row.entries()) k.store(gram.at(j * rowBytes + i * k.vectorBytes), x);
    }
  });
});

/**
 * Applies packed diamonds to a contiguous row-major strip, which has rows of zeros past `height` because the last
 * diamonds reach beyond it.
 */
export const applyDiamondsKernel = new Kernel([...GEOMETRY, "z"], (context) => {
  const { k, field, tuning, args } = context;
  const size = microCols(tuning, field.type);
  const step = tuning.microVectors * k.vectorBytes;
  forEachDiamond(context, (diamond) => {
    const { top, tau, gram } = diamond;
    const Z = k.int(args.z).plus(top.times(step));
    const W = project(context, diamond, Z, step, tuning.microVectors);
    for (let j = size - 1; j >= 0; j--) {
      for (let later = j + 1; later < size; later++) {
        const factor = field.factor(gram.at((j * size + later) * field.bytes));
        for (const [i, x] of W[j].entries()) field.subtractProduct(x, W[later][i], factor);
      }
      const factor = field.factor(tau.at(j * field.bytes));
      W[j] = W[j].map((x) => field.times(x, factor));
    }
    forEachRow(context, diamond, Z, step, (z, reflectors, entry) => {
      const row = times(tuning.microVectors, (i) => k.load(z.at(i * k.vectorBytes)));
      for (const j of reflectors) {
        const factor = entry(j);
        for (const [i, x] of row.entries()) field.subtractProduct(x, W[j][i], factor);
      }
      for (const [i, x] of row.entries()) k.store(z.at(i * k.vectorBytes), x);
    });
  });
});

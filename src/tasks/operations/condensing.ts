/** The reductions to tridiagonal and bidiagonal form, and the back-transformation of their bulge chases. */

import type { Core } from "../../kernels/core.js";
import { copy, makeDiagonalReal } from "../../tile/elementwise.js";
import { bandIn, chase } from "../../tile/reduce/chase.js";
import { applyDiamonds, packDiamonds, packedLength } from "../../tile/reduce/diamonds.js";
import { bidiagonalize, tridiagonalize } from "../../tile/reduce/one-stage.js";
import { scratch, type View } from "../../tile/view.js";
import { entries, family, heightOf } from "../operation.js";
import { type ArgumentsOf, flag, type Having, integer, list, read, real, record, write } from "../parameters.js";
import { type Task, URGENT } from "../task.js";
import type { Tile } from "../tile.js";

/**
 * The parameters of `count` steps of a bulge chase that narrows a band from `width` to `target`: see `Chase` and
 * `Stretch`.
 */
const chasing = {
  stride: integer,
  isHermitian: flag,
  width: integer,
  target: integer,
  origin: integer,
  stretch: record({ sweep: integer, sweeps: integer, step: integer, steps: integer, lag: integer }),
  count: real,
};
type Chasing = ArgumentsOf<typeof chasing>;

const productsOfChase = ({ count, target, width }: Chasing): number => 6 * count * target * width ** 2;

function runChase(core: Core, given: Having<Chasing & { band: Tile; records: readonly Tile[] }, View>): void {
  const { band, records, stride, isHermitian, width, target, origin, stretch } = given;
  chase(core, { A: bandIn(band, stride), isHermitian, width, target, records, origin }, stretch);
}

/** The reflectors of a chase are `width` long, and those of one sweep start `shift` rows under those of the last. */
const spacing = record({ width: integer, shift: integer });

export const condensing = family("condensing", {
  /**
   * Reduces the columns of a Hermitian A from `from` up to `to`, and records them in the columns `CONDENSED` of a
   * table.
   */
  tridiagonalize: {
    parameters: { A: write, table: write, from: integer, to: integer },
    products: ({ A: { cols: n }, from, to }) => (2 * ((n - from) ** 3 - (n - to) ** 3)) / 3,
    run: (core, { A, table, from, to }) => tridiagonalize(core, A, table, from, to),
  },
  /** Reduces all of A, which has rows of padding under its `height`. */
  bidiagonalize: {
    parameters: { A: write, table: write, height: integer },
    products: ({ A: { cols: n }, height }) => 2 * n * n * (height - n / 3),
    run: (core, { A, table }) => bidiagonalize(core, A, table),
  },

  /** Copies the stored part of X into a compact band, with its corner at (top, left). */
  placeInBand: {
    parameters: { X: read, band: write, stride: integer, top: integer, left: integer },
    run(core, { X, band, stride, top, left }): void {
      const place = bandIn(band, stride).slice(top, top + X.rows, left, left + X.cols);
      copy(core, X, place.as(X.structure));
      if (X.structure.kind === "hermitian") makeDiagonalReal(core, place);
    },
  },
  /** y = the diagonal of a compact band that starts at (top, left). */
  copyFromBand: {
    parameters: { band: read, stride: integer, top: integer, left: integer, y: write },
    visits: ({ y }) => entries(y),
    run: (core, { band, stride, top, left, y }) =>
      copy(core, bandIn(band, stride).slice(top, top + y.rows, left, left + y.rows).diagonal, y),
  },

  /**
   * Part of a bulge chase. Several of these tasks change one band at once, so they declare the band and the records of
   * their reflectors as reads. Tasks that touch the same rows and columns are kept in order by writing the same tokens.
   */
  chase: {
    parameters: { band: read, records: list(read), tokens: list(write), ...chasing },
    products: productsOfChase,
    run: runChase,
  },
  /** `chase` for a task that has the band to itself. */
  chaseAlone: {
    parameters: { band: write, records: list(write), ...chasing },
    products: productsOfChase,
    run: runChase,
  },

  /**
   * Applies the reflectors V of some sweeps, in the layout in which the chase recorded them, to a column of tiles Z.
   */
  applyChase: {
    parameters: { V: list(read), Z: list(write), spacing, order: integer },
    products: ({ V, Z }) => 2 * heightOf(V) * V[0].cols * Z[0].cols,
    run(core, { V, Z, spacing, order }): void {
      const { type, cols: sweeps } = V[0];
      const packed = scratch(core, type, packedLength(core.tuning, type, spacing.width, order, sweeps), 1);
      packDiamonds(core, V, spacing, packed);
      applyDiamonds(core, packed, spacing, sweeps, Z);
    },
    packing: {
      length: ({ V, spacing, order }, tuning, tileSize) =>
        packedLength(tuning, V[0].type, spacing.width, order, Math.min(tileSize, order)),
      pack: ({ V, spacing }, packed): Task => condensing.packDiamonds.task({ V, spacing, packed }, URGENT),
      use: ({ V, Z, spacing }, packed, hints): Task =>
        condensing.applyDiamonds.task({ packed, Z, spacing, height: heightOf(V), sweeps: V[0].cols }, hints),
    },
  },
  packDiamonds: {
    parameters: { V: list(read), spacing, packed: write },
    run: (core, { V, spacing, packed }) => packDiamonds(core, V, spacing, packed),
  },
  applyDiamonds: {
    parameters: { packed: read, Z: list(write), spacing, height: integer, sweeps: integer },
    products: ({ Z, height, sweeps }) => 2 * height * sweeps * Z[0].cols,
    run: (core, { packed, Z, spacing, sweeps }) => applyDiamonds(core, packed, spacing, sweeps, Z),
  },
});

/** What every QR factorization of an m × n matrix offers, where k is the smaller of m and n. */

import { ONE, ZERO } from "../../matrix/scalar.js";
import { upper } from "../../matrix/structure.js";
import type { TaskFlow } from "../../tasks/flow.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, fill, fillIdentity } from "../blas/elementwise.js";
import { multiply } from "../blas/multiply.js";
import { applyQ, formQ, type QrTree } from "./householder.js";

/**
 * With a `tree`, `first` holds R and the reflectors, and `second` their triangular factors T. Without one, they are the
 * thin Q and R themselves.
 */
export interface QrTiles {
  readonly first: Tiles;
  readonly second: Tiles;
  readonly tree?: QrTree;
}

export interface Qr {
  /** The k × n upper trapezoid. */
  readonly R: Tiles;
  /** The number of columns of Q: m, or k if only the thin Q is known. */
  readonly order: number;
  /** Y = Q·C, for as many of Q's columns as C has rows. */
  multiply(C: Tiles, Y: Tiles): void;
  /** Y = Qᴴ·C. */
  multiplyAdjoint(C: Tiles, Y: Tiles): void;
  /** Y = the first columns of Q. Y has at least k columns. */
  form(Y: Tiles): void;
}

export function qrOf(flow: TaskFlow, { first, second, tree }: QrTiles): Qr {
  if (!tree) {
    return {
      R: second.as(upper),
      order: first.width,
      multiply: (C, Y) => multiply(flow, ONE, first, C, ZERO, Y),
      multiplyAdjoint: (C, Y) => multiply(flow, ONE, first.H, C, ZERO, Y),
      form: (Y) => copy(flow, first, Y),
    };
  }
  const reflectors = { V: first, T: second, tree };
  const apply = (C: Tiles, Y: Tiles, isAdjoint: boolean): void => {
    if (C.height < Y.height) fill(flow, ZERO, Y);
    copy(flow, C, Y.slice(0, C.height));
    applyQ(flow, reflectors, Y, isAdjoint);
  };
  return {
    R: first.slice(0, Math.min(first.height, first.width)).as(upper),
    order: first.height,
    multiply: (C, Y) => apply(C, Y, false),
    multiplyAdjoint: (C, Y) => apply(C, Y, true),
    form(Y): void {
      fillIdentity(flow, Y);
      formQ(flow, reflectors, Y);
    },
  };
}

/** The factorization of the conjugate matrix. */
export function conjugated({ first, second, tree }: QrTiles): QrTiles {
  return { first: first.H.T, second: second.H.T, tree };
}

/** Matrices whose entries are not in one process's memory, as algorithms and executors see them. */

import type { Band } from "../matrix/band.js";
import type { Matrix, Order } from "../matrix/matrix.js";
import type { DType } from "../matrix/scalar.js";
import type { Structure } from "../matrix/structure.js";
import type { Shape } from "./tile.js";

/**
 * The storage behind a distributed or disk matrix, which its views share. Each executor has a class of its own for it.
 */
export interface Store extends Shape {
  readonly layout: { readonly order: Order };
  /** The entries outside this band are zero, and take no space. */
  readonly band: Band;
  /** If set, no routine may write the entries, because a user's file or a factorization depends on them. */
  isFrozen?: boolean;
  /** Releases the store's resources at once, since the garbage collector might be slow to. */
  close?(): void;
}

/** A view of a store. Its members mean what those of `Matrix` do. */
export interface StoreView extends Shape {
  readonly store: Store;
  readonly dtype: DType;
  readonly structure: Structure;
  readonly transposed: boolean;
  readonly conjugated: boolean;
  readonly order: Order;
  readonly shown: Band;
  readonly T: StoreView;
  readonly H: StoreView;
  as(structure: Structure): StoreView;
  clone(): StoreView;
  gather(): Matrix;
  /** Returns a plain view of another store, with the same class as this view. */
  over(store: Store): StoreView;
}

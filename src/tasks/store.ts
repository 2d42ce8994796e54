/** Matrices whose entries are not in one process's memory, as algorithms and executors see them. */

import type { Band } from "../matrix/band.js";
import type { Matrix, Order } from "../matrix/matrix.js";
import type { DType } from "../matrix/scalar.js";
import type { Structure } from "../matrix/structure.js";
import type { Shape } from "./tile.js";

/** The entries, which views share. Each executor that can reach such entries has a class of its own for them. */
export interface Store extends Shape {
  readonly layout: { readonly order: Order };
  /** The entries outside it are zero, and take no space. */
  readonly band: Band;
  /** No routine may write its entries, because a file of the user's or a factorization depends on them. */
  isFrozen?: boolean;
  /** Gives back now what the garbage collector would be slow to. */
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
  /** A plain view, of this one's class, of another store. */
  over(store: Store): StoreView;
}

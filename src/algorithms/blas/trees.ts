/**
 * Reduction trees over a column of tiles. Each memory first reduces its own tiles, so only partial results are sent.
 */

import { MINUS_ONE, ONE, ZERO } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { blas } from "../../tasks/operations/blas.js";
import { entrywise } from "../../tasks/operations/entrywise.js";
import type { Tile } from "../../tasks/tile.js";

/** For each memory, the positions of its tiles, in runs of at most `most`. */
export type Domains = readonly (readonly number[][])[];

export function domainsOf(flow: TaskFlow, tiles: readonly Tile[], most: number): Domains {
  return flow.neighbours(tiles).map((group) => {
    const size = Math.ceil(group.length / Math.ceil(group.length / most));
    const runs: number[][] = [];
    for (let first = 0; first < group.length; first += size) runs.push(group.slice(first, first + size));
    return runs;
  });
}

/**
 * Reduces the domains by a binary tree within each memory, and then by one between the memories. The first domain stays
 * on the left throughout.
 */
export function reduceByTree<T>(domains: Domains, leaf: (positions: number[]) => T, join: (left: T, right: T) => T): T {
  const reduce = <Item>(items: readonly Item[], value: (item: Item) => T): T => {
    if (items.length === 1) return value(items[0]);
    const half = Math.ceil(items.length / 2);
    return join(reduce(items.slice(0, half), value), reduce(items.slice(half), value));
  };
  return reduce(domains, (runs) => reduce(runs, leaf));
}

export function pick<T>(items: readonly T[], positions: readonly number[]): T[] {
  return positions.map((i) => items[i]);
}

/**
 * Σ lefts(p)·rights(p), in a workspace for the caller to discard. The left operands stay where they are (SLATE's
 * gemmA). Up to `most` terms are summed in a chain, and several chains can run at once.
 */
export function sumOfProducts(
  flow: TaskFlow,
  lefts: readonly Tile[],
  rights: readonly Tile[],
  most: number = lefts.length,
): Tile {
  return reduceByTree(
    domainsOf(flow, lefts, most),
    (positions) => {
      const sum = workspaceFor(flow, lefts[0], rights[0]);
      for (const p of positions)
        flow.submit(blas.gemm, {
          alpha: ONE,
          A: lefts[p],
          B: rights[p],
          beta: p === positions[0] ? ZERO : ONE,
          C: sum,
        });
      return sum;
    },
    (sum, term) => absorb(flow, sum, term),
  );
}

/** A sum like that of `sumOfProducts`, for terms that arrive one at a time. */
export class RunningSum {
  /** The partial sums, one for each memory and storage order of the left operands. */
  private readonly parts = new Map<number, Tile>();

  constructor(private readonly flow: TaskFlow) {}

  add(left: Tile, right: Tile): void {
    const { flow, parts } = this;
    const key = 2 * flow.memoryOf(left) + Number(left.order === "row");
    const started = parts.get(key);
    const sum = started ?? workspaceFor(flow, left, right);
    parts.set(key, sum);
    flow.submit(blas.gemm, { alpha: ONE, A: left, B: right, beta: started ? ONE : ZERO, C: sum });
  }

  /** Writes the total to C, and ends the sum. */
  moveTo(C: Tile): void {
    const total = [...this.parts.values()].reduce((sum, term) => absorb(this.flow, sum, term));
    this.flow.submit(entrywise.copy, { X: total, Y: C });
    this.flow.discard(total);
  }
}

/**
 * A workspace for left·right. It has the left operand's storage order, so that the kernels can read that operand in
 * place.
 */
function workspaceFor(flow: TaskFlow, left: Tile, right: Tile): Tile {
  return flow.workspace(left.type, left.rows, right.cols, left.order);
}

function absorb(flow: TaskFlow, sum: Tile, term: Tile): Tile {
  flow.submit(entrywise.axpy, { alpha: ONE, X: term, Y: sum });
  flow.discard(term);
  return sum;
}

/** C = C − Σ lefts(p)·rights(p). The sum may be empty. */
export function subtractProducts(flow: TaskFlow, lefts: readonly Tile[], rights: readonly Tile[], C: Tile): void {
  if (lefts.length === 0) return;
  const sum = sumOfProducts(flow, lefts, rights);
  flow.submit(entrywise.axpy, { alpha: MINUS_ONE, X: sum, Y: C });
  flow.discard(sum);
}

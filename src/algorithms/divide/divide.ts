/**
 * Divide and conquer for tridiagonal and bidiagonal matrices (Cuppen; Gu and Eisenstat), one level of the tree at a
 * time. Every process does the order-n steps for itself, on values that it has fetched. The vectors stay in tiles.
 */

import { ConvergenceError } from "../../matrix/errors.js";
import { float64, type ScalarType } from "../../matrix/scalar.js";
import type { TaskFlow } from "../../tasks/flow.js";
import { spectral } from "../../tasks/operations/spectral.js";
import type { Tiles } from "../../tasks/tiles.js";
import { copy, duplicate } from "../blas/elementwise.js";
import { arrangeColumns } from "../columns.js";
import { DIVIDE_LEAF } from "../tuning.js";
import type { Deflation } from "./deflation.js";
import { Merge } from "./merge.js";

/** A subproblem, on the indices from `first` up to `end`. Each lies within one tile, or starts at the edge of one. */
export interface Node {
  readonly first: number;
  readonly end: number;
  readonly depth: number;
  readonly halves: readonly Node[];
  /** The eigenvalues or singular values, one for each vector, once the node is solved. */
  values: Float64Array;
}

export interface Problem {
  readonly order: number;
  /** The problem is an SVD: the poles are singular values, and there are two sides of vectors, left and then right. */
  readonly isSquared: boolean;
  /** The diagonal of a leaf's own matrix, and the entries beside it. */
  entriesOf(leaf: Node): { d: number[]; e: number[] };
  /** @param edge The last row of the first half's right vectors, and then the first row of the second half's. */
  deflate(node: Node, edge: Float64Array): Deflation;
}

/** The vectors that the caller wants. */
export interface Goal {
  /**
   * Returns the positions of the wanted vectors among all the values, in the order in which they are wanted.
   * @param firstRow Computes the first entry of every vector of the first side, which takes about n² operations.
   */
  select(values: Float64Array, firstRow: () => ArrayLike<number>): number[];
  /** All the vectors are wanted, in some order. */
  readonly isComplete: boolean;
  /** Allocates a matrix for each side's vectors, with `count` columns. */
  allocate(count: number): Tiles[];
}

/** Returns the wanted values and their vectors, which are computed in the real `type`. */
export function divideAndConquer(
  flow: TaskFlow,
  problem: Problem,
  type: ScalarType,
  goal: Goal,
): { values: Float64Array; vectors: Tiles[] } {
  const levels: Node[][] = [];
  const root = split(0, problem.order, 0, flow.tileSize, levels);
  const sides = problem.isSquared ? [0, 1] : [0];
  const outputsFor = (count: number): { Z: Tiles; real: Tiles }[] =>
    goal.allocate(count).map((Z) => ({ Z, real: Z.type === type ? Z : flow.temporary(type, Z.height, Z.width) }));
  const complete = goal.isComplete ? outputsFor(problem.order) : undefined;
  // A node's vectors take its rows, and the first columns, of one of two matrices that the levels use in turn.
  const spareFor = (depth: number): Tiles =>
    flow.temporary(type, problem.order, Math.max(0, ...(levels[depth] ?? []).map(({ first, end }) => end - first)));
  const buffers = sides.map((side) => [
    complete?.[side]?.real ?? spareFor(root.halves.length > 0 ? 2 : 0),
    spareFor(1),
  ]);
  const vectorsOf = ({ first, end, depth }: Node, side: number): Tiles =>
    buffers[side][depth % 2].slice(first, end, 0, end - first);

  let result = { values: root.values, vectors: [] as Tiles[] };
  /**
   * Calls `write` to store a solved node's vectors: in the level's buffer, or for the root, the wanted ones in the
   * outputs. `write` fills as many rows as Y has.
   */
  const deliver = (node: Node, write: (side: number, numbers: number[], Y: Tiles) => void): void => {
    if (node !== root) {
      for (const side of sides) write(side, Array.from(node.values.keys()), vectorsOf(node, side));
      return;
    }
    const wanted = goal.select(root.values, () => {
      const row = flow.result(type, problem.order, 1);
      write(0, Array.from(root.values.keys()), row.T);
      return flow.fetchVector(row);
    });
    // The vectors are formed in the merge's own order, in which the deflated ones lie together, and rearranged
    // afterwards.
    const numbers = wanted.toSorted((a, b) => a - b);
    const columnOf = new Map(numbers.map((number, j) => [number, j]));
    const outputs = complete ?? outputsFor(wanted.length);
    result = { values: Float64Array.from(wanted, (number) => root.values[number]), vectors: outputs.map(({ Z }) => Z) };
    for (const [side, { Z, real: Y }] of outputs.entries()) {
      write(side, numbers, Y);
      arrangeColumns(
        flow,
        Y,
        wanted.map((number) => columnOf.get(number) as number),
      );
      if (Y !== Z) copy(flow, Y, Z);
    }
  };

  const leaves = levels.flat().filter(({ halves }) => halves.length === 0);
  solveLeaves(flow, problem, leaves, (leaf) => sides.map((side) => vectorsOf(leaf, side)));
  for (const level of levels.toReversed()) {
    const nodes = level.filter(({ halves }) => halves.length > 0);
    const merges = solveMerges(flow, problem, nodes, (node) => vectorsOf(node, sides.length - 1));
    for (const [i, node] of nodes.entries()) {
      deliver(node, (side, numbers, Y) =>
        merges[i].formVectors(
          side,
          node.halves.map((half) => vectorsOf(half, side)),
          numbers,
          Y,
        ),
      );
    }
  }
  if (root.halves.length === 0) {
    deliver(root, (side, numbers, Y) => {
      const chosen = numbers.length < problem.order ? duplicate(flow, vectorsOf(root, side)) : vectorsOf(root, side);
      arrangeColumns(flow, chosen, numbers);
      copy(flow, chosen.slice(0, Y.height, 0, Y.width), Y);
    });
  }
  for (const [, odd] of buffers) flow.release(odd);
  flow.endStage("divide and conquer");
  return result;
}

function split(first: number, end: number, depth: number, tileSize: number, levels: Node[][]): Node {
  const size = end - first;
  const half = size > tileSize ? Math.ceil(Math.ceil(size / tileSize) / 2) * tileSize : Math.ceil(size / 2);
  const ranges =
    size > Math.min(DIVIDE_LEAF, tileSize)
      ? [
          [first, first + half],
          [first + half, end],
        ]
      : [];
  const halves = ranges.map(([from, to]) => split(from, to, depth + 1, tileSize, levels));
  const node = { first, end, depth, halves, values: new Float64Array(0) };
  levels[depth] ??= [];
  levels[depth].push(node);
  return node;
}

function solveLeaves(
  flow: TaskFlow,
  problem: Problem,
  leaves: readonly Node[],
  vectorsOf: (leaf: Node) => Tiles[],
): void {
  const y = flow.result(float64, problem.order, 1);
  for (const leaf of leaves) {
    const [U, W] = vectorsOf(leaf).map((tiles) => tiles.at(0, 0));
    const [{ d, e }, values] = [problem.entriesOf(leaf), y.slice(leaf.first, leaf.end).at(0, 0)];
    if (problem.isSquared) flow.submit(spectral.solveBidiagonalLeaf, { d, e, U, W, values });
    else flow.submit(spectral.solveTridiagonalLeaf, { d, e, Z: U, values });
  }
  const values = flow.fetchVector(y) as Float64Array;
  if (values.some(Number.isNaN)) {
    const message =
      "The QR iteration at a leaf of divide and conquer did not converge. Please report this, with the matrix.";
    throw new ConvergenceError(message, values);
  }
  for (const leaf of leaves) leaf.values = values.slice(leaf.first, leaf.end);
}

/** Finds the values of the nodes of one level. They share each of the three fetches that this takes. */
function solveMerges(
  flow: TaskFlow,
  problem: Problem,
  nodes: readonly Node[],
  rightVectorsOf: (node: Node) => Tiles,
): Merge[] {
  if (nodes.length === 0) return [];
  const fetchForEach = (write: (i: number, y: Tiles) => void): Float64Array[] => {
    const y = flow.result(float64, problem.order, 1);
    for (const [i, { first, end }] of nodes.entries()) write(i, y.slice(first, end));
    const entries = flow.fetchVector(y) as Float64Array;
    return nodes.map(({ first, end }) => entries.slice(first, end));
  };
  const edges = fetchForEach((i, y) => {
    const [upper, lower] = nodes[i].halves.map(rightVectorsOf);
    copy(flow, upper.slice(upper.height - 1, upper.height).T, y.slice(0, upper.height));
    copy(flow, lower.slice(0, 1).T, y.slice(upper.height, y.height));
  });
  const merges = nodes.map((node, i) => new Merge(flow, problem.deflate(node, edges[i]), problem.isSquared));
  const shifts = fetchForEach((i, y) => merges[i].findRoots(y));
  const squares = fetchForEach((i, y) => merges[i].recoverWeights(shifts[i], y));
  for (const [i, node] of nodes.entries()) node.values = merges[i].finish(squares[i]);
  return merges;
}

/** A sparse matrix as an operator. Its packed form is kept with it, for later calls. */

import { engineFor } from "../../../executors/engine.js";
import type { Matrix } from "../../../matrix/matrix.js";
import type { ScalarType } from "../../../matrix/scalar.js";
import { defaultBackend, defaultBlas } from "../../../planning/machine.js";
import type { TaskFlow } from "../../../tasks/flow.js";
import type { Operation } from "../../../tasks/operation.js";
import { sparse } from "../../../tasks/operations/sparse.js";
import type { Tile } from "../../../tasks/tile.js";
import type { Packed } from "../../../tile/krylov/sparse.js";
import { partsOf, type Space, type Vectors } from "../space.js";
import { type Csr, converted } from "../storage/csr.js";
import { packSlices } from "../storage/packing.js";
import type { Operator } from "./operator.js";

/** Refinement uses a matrix in two precisions. */
const KEPT_FORMS = 2;

const packedForms = new WeakMap<Csr, Map<string, Packed<Matrix>[]>>();

/** scale·A in `type`, from each cut to the next. */
export function packedBlocks(A: Csr, type: ScalarType, scale: number, cuts: readonly number[]): Packed<Matrix>[] {
  const forms = packedForms.get(A) ?? new Map<string, Packed<Matrix>[]>();
  const key = `${type.name} ${scale} ${cuts}`;
  const { host } = engineFor(defaultBackend(), defaultBlas()).backend;
  const blocks = forms.get(key) ?? packSlices(converted(A, type, scale), cuts, true, host?.prepareFresh);
  forms.delete(key);
  for (const [oldest] of forms) if (forms.size >= KEPT_FORMS) forms.delete(oldest);
  packedForms.set(A, forms.set(key, blocks));
  return blocks;
}

export function attachPacked(flow: TaskFlow, { indices, values, rows, reach }: Packed<Matrix>): Packed<Tile> {
  const attach = (M: Matrix): Tile => (M.rows > 0 ? flow.input(M).at(0, 0) : flow.workspace(M.type, 0, 1));
  return { indices: attach(indices), values: attach(values), rows, reach };
}

export function submitWithPacked(
  flow: TaskFlow,
  operation: Operation,
  { indices, values, rows, reach }: Packed<Tile>,
  reads: readonly Tile[],
  writes: readonly Tile[],
  scalars: readonly number[] = [],
): void {
  flow.submit(operation, [indices, values, ...reads], writes, [rows, reach, ...scalars]);
}

export function matrixOperator(space: Space, A: Csr, scale: number): Operator {
  const { flow, type, cuts, domain } = space;
  const withRows = domain.levels.length > 1 ? cuts.slice(0, -1) : cuts;
  const blocks = packedBlocks(A, type, scale, withRows).map((block) => attachPacked(flow, block));
  const multiply = (
    operation: Operation,
    x: Vectors,
    reads: readonly (Vectors | Tile)[],
    writes: readonly Vectors[],
    scalars: readonly number[],
    levels: number = 0,
  ): void =>
    space.joined(x, () => {
      for (let i = 0; i < space.blocks + levels; i++) {
        submitWithPacked(flow, operation, blocks[i], [x.whole, ...partsOf(reads, i)], partsOf(writes, i), scalars);
      }
    });
  return {
    scale,
    apply: (x, y, levels) => multiply(sparse.multiply, x, [], [y], [], levels),
    applyShifted: (x, y, { alpha, beta, u, gamma, w }, levels) =>
      multiply(sparse.multiplyShifted, x, [u, w], [y], [alpha, beta.re, beta.im, gamma], levels),
    applyAndMeasure: (x, y, sums, state) => multiply(sparse.multiplyAndMeasure, x, [x, state], [y, sums], []),
  };
}

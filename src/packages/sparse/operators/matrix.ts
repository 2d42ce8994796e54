/** A sparse matrix as an operator. Its packed form is kept with it, for later calls. */

import type { Matrix } from "../../../matrix/matrix.js";
import type { ScalarType } from "../../../matrix/scalar.js";
import { currentEngine } from "../../../planning/machine.js";
import type { TaskFlow } from "../../../tasks/flow.js";
import type { OperationOf } from "../../../tasks/operation.js";
import { sparse } from "../../../tasks/operations/sparse.js";
import type { Tile } from "../../../tasks/tile.js";
import type { Packed } from "../../../tile/krylov/sparse.js";
import type { Space, Vectors } from "../space.js";
import { type Csr, converted } from "../storage/csr.js";
import { packSlices } from "../storage/packing.js";
import type { Operator } from "./operator.js";

/**
 * The number of packed forms cached for a matrix. It is two because mixed-precision refinement needs both precisions.
 */
const KEPT_FORMS = 2;

const packedForms = new WeakMap<Csr, Map<string, Packed<Matrix>[]>>();

/** The packed blocks of scale·A in `type`, one for the rows between each two consecutive cuts. */
export function packedBlocks(A: Csr, type: ScalarType, scale: number, cuts: readonly number[]): Packed<Matrix>[] {
  const forms = packedForms.get(A) ?? new Map<string, Packed<Matrix>[]>();
  const key = `${type.name} ${scale} ${cuts}`;
  const { host } = currentEngine().backend;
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

export function matrixOperator(space: Space, A: Csr, scale: number): Operator {
  const { flow, type, cuts, domain } = space;
  const withRows = domain.levels.length > 1 ? cuts.slice(0, -1) : cuts;
  const blocks = packedBlocks(A, type, scale, withRows).map((block) => attachPacked(flow, block));
  const multiply = <Arguments>(
    operation: OperationOf<Arguments>,
    x: Vectors,
    given: (block: number) => NoInfer<Arguments>,
    levels?: number,
  ): void => space.joined(x, () => space.pass(operation, given, levels));
  return {
    scale,
    apply: (x, y, levels) => multiply(sparse.multiply, x, (i) => ({ A: blocks[i], X: x.whole, Y: y.parts[i] }), levels),
    applyShifted(x, y, { alpha, beta, u, gamma, w }, levels): void {
      multiply(
        sparse.multiplyShifted,
        x,
        (i) => ({ A: blocks[i], x: x.whole, alpha, beta, u: u.parts[i], gamma, w: w.parts[i], y: y.parts[i] }),
        levels,
      );
    },
    applyAndMeasure(x, y, sums, state): void {
      multiply(sparse.multiplyAndMeasure, x, (i) => ({
        A: blocks[i],
        x: x.whole,
        u: x.parts[i],
        state,
        y: y.parts[i],
        sum: sums.parts[i],
      }));
    },
  };
}

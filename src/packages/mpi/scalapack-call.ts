/**
 * The arguments of a ScaLAPACK routine. A submatrix of an array with a descriptor becomes a distributed matrix, without
 * a copy.
 */

import { spanOf } from "../../executors/memory/layouts.js";
import type { Distribution } from "../../executors/mpi/distribution.js";
import { ArgumentError } from "../../matrix/errors.js";
import { Call, type PivotWriter } from "../lapack/call.js";
import { type CyclicAxis, descriptorIn, localCount, ownerOf } from "./descriptors.js";
import type { DistributedMatrix } from "./distributed-matrix.js";
import { overLocalColumns } from "./views.js";
import { communicator } from "./world.js";

/** The rows, or the columns, of a block. */
interface Range {
  readonly axis: CyclicAxis;
  readonly start: number;
  /** Where this rank's part starts in its array, and its length. */
  readonly localStart: number;
  readonly localLength: number;
  /** The number of processes over which the range is distributed. If it is 1, any tile size will do. */
  readonly period: number;
}

function rangeOf(axis: CyclicAxis, start: number, length: number): Range {
  const localStart = localCount(axis, start);
  const period = (start % axis.block) + length <= axis.block || length === 0 ? 1 : axis.period;
  return { axis, start, localStart, localLength: localCount(axis, start + length) - localStart, period };
}

export class ScalapackCall extends Call<DistributedMatrix> {
  /**
   * As in ScaLAPACK, the pivots are distributed like the rows of A and replicated in every process column. They number
   * the rows of the whole array from 1.
   */
  pivotWriter(steps: number, rows: number): PivotWriter {
    const { down } = descriptorIn(this, "desca");
    const { start, localStart, localLength } = rangeOf(down, this.integer("ia") - 1, steps);
    const write = this.integerWriter("ipiv", localLength && localStart + localLength, start + rows);
    return (pivots) => {
      for (let i = 0, at = localStart; i < steps; i++) {
        if (ownerOf(down, start + i) === down.mine) write(at++, start + pivots[i] + 1);
      }
    };
  }

  protected matrix(name: string, rows: number, cols: number, isWritten: boolean): DistributedMatrix {
    const { grid, stride, ...axes } = descriptorIn(this, `desc${name}`);
    const isEmpty = rows * cols === 0;
    const range = (corner: string, axis: CyclicAxis, length: number): Range => {
      const start = this.integer(corner, 1) - 1;
      if (isEmpty || start + length <= axis.size) return rangeOf(axis, start, isEmpty ? 0 : length);
      throw this.illegal(corner, `the first of ${length} among the ${axis.size} that desc${name} has`);
    };
    const [down, across] = [range(`i${name}`, axes.down, rows), range(`j${name}`, axes.across, cols)];
    const first = down.localStart + across.localStart * stride;
    const local = this.claim(name, { first, rows: down.localLength, cols: across.localLength, stride }, isWritten);

    const ownerAlong = ({ axis, start, period }: Range, tile: number): number =>
      ownerOf(axis, start + (tile % period) * axis.block);
    const distribution: Distribution = {
      tileSize: this.tileSizeFor(name, down, across),
      grid: [down.period, across.period],
      owner: (i, j) => grid.rankAt(ownerAlong(down, i), ownerAlong(across, j)),
    };
    // The id does not come from `nextStoreId`, because a rank that failed before this point would then be out of step.
    const id = -this.position(name);
    return overLocalColumns(communicator(), spanOf(local), { rows, cols, distribution, stride }, id);
  }

  /** The tile size for a submatrix. Tiles must be square and have one owner each, so other blockings are refused. */
  private tileSizeFor(name: string, down: Range, across: Range): number {
    const { routine } = this;
    for (const [corner, { axis, start, period }] of Object.entries({ i: down, j: across })) {
      if (period === 1 || start % axis.block === 0) continue;
      throw new ArgumentError(
        `${routine} does not support ${corner}${name} = ${start + 1}, which is inside a block of ${axis.block}. Start at a block's edge.`,
      );
    }
    const [mb, nb] = [down.axis.block, across.axis.block];
    if (across.period === 1) return mb;
    if (down.period === 1 || mb === nb) return nb;
    throw new ArgumentError(`${routine} does not support the ${mb}×${nb} blocks of desc${name}. Make mb and nb equal.`);
  }
}

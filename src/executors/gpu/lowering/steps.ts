/** A task as a GPU runs it: a few steps, each of which is a shader on some tiles. */

import { blockOf } from "../../../kernels/targets/wgsl/level3.js";
import type { Shader } from "../../../kernels/targets/wgsl/shader.js";
import { numberOf, shaders } from "../../../kernels/targets/wgsl/shaders.js";
import type { GemmTiling } from "../../../kernels/targets/wgsl/tuning.js";
import { DOT_SIDE, TRIANGLE_SIDE } from "../../../kernels/targets/wgsl/tuning.js";
import { type Complex, equals, MINUS_ONE, ONE, type ScalarType, ZERO } from "../../../matrix/scalar.js";
import type { OperationOf } from "../../../tasks/operation.js";
import type { Having } from "../../../tasks/parameters.js";
import type { Operation, Task } from "../../../tasks/task.js";
import { LANES } from "../../../tasks/task.js";
import { Tile } from "../../../tasks/tile.js";
import { check, View } from "../../../tile/view.js";
import { Region } from "../../memory/region.js";
import { REDUCTION_GROUPS } from "../../tuning.js";
import type { Limits } from "../protocol.js";

export type HostTile = Tile<Region>;

/** One shader on some tiles. The first scalar is the number of workgroups. */
export interface Step extends Pick<Task<Region>, "operation" | "reads" | "writes" | "scalars"> {
  /** The step does not read the tiles that it writes. */
  readonly overwrites: boolean;
}

export interface DeviceOperand {
  readonly block: Region;
  /** The block's current entries are needed on the device, if only to keep those that the task does not write. */
  readonly isRead: boolean;
  isWritten: boolean;
}

export interface Lowered {
  readonly steps: readonly Step[];
  readonly operands: readonly DeviceOperand[];
  /** The task has enough work to be worth transferring its operands to a device. */
  readonly isHeavy: boolean;
}

/** What a call's steps may ask of the devices. */
export interface DeviceResources {
  readonly limits: Limits;
  /** The tilings of `gemm` to choose from, in order of preference, as in `GEMM_TILINGS`. */
  readonly tilings: readonly GemmTiling[];
  /** The size of a device's buffer of task records, in words. */
  readonly words: number;
  /** The call is a product, and so even one with a single column goes to a device. */
  readonly isProduct: boolean;
}

/** How the tasks of one operation run on a device. */
export interface Lowering<Given = Task<Region>> {
  /** A "thin" task is heavy unless it writes only a column or two. */
  readonly weight: "heavy" | "thin" | "light";
  /** The tiles that need not have the type of the others. A device has them in single precision. */
  readonly others?: (given: Given) => readonly HostTile[];
  /** Adds the steps, or none if the task is not for a device. */
  readonly steps: (to: Steps, given: Given) => void;
}

export type LoweringEntry = readonly [Operation, Lowering];

/** Pairs an operation with a lowering that takes its named arguments. */
export function lowering<Arguments>(
  operation: OperationOf<Arguments>,
  { weight, others, steps }: Lowering<Having<Arguments, HostTile>>,
): LoweringEntry {
  const { argumentsOf } = operation;
  return [
    operation,
    {
      weight,
      others: others && ((task) => others(argumentsOf(task))),
      steps: (to, task) => steps(to, argumentsOf(task)),
    },
  ];
}

/** Memory that lasts for the steps of one task, and has no place on the host. */
export class Scratch extends Region {}

/** An operation of the device lane. Only the GPU's worker runs it, by its id, so it has no body. */
export function deviceOperation(id: number): Operation {
  return { id, lane: LANES.device, run: () => check(false) };
}

export class Steps {
  readonly list: Step[] = [];

  constructor(
    private readonly type: ScalarType,
    private readonly resources: DeviceResources,
  ) {}

  /** Adds a step with `groups` workgroups. The shader's views are the reads and then the writes. */
  add(
    shader: Shader | GemmTiling,
    groups: number,
    reads: readonly HostTile[],
    writes: readonly HostTile[],
    scalars: readonly number[] = [],
    overwrites: boolean = false,
  ): void {
    const operation = deviceOperation(2 * numberOf(shader) + Number(this.type.isComplex));
    if (groups > 0) this.list.push({ operation, reads, writes, scalars: [Math.ceil(groups), ...scalars], overwrites });
  }

  scratch(rows: number, cols: number): HostTile {
    return new Tile(new Scratch(View.strided(this.type, 0, rows, cols, "column", rows)));
  }

  /** Scratch for the partial sums that the first stage of a reduction writes, for `sums` sums over `rows` rows. */
  terms(rows: number, sums: number): HostTile {
    return this.scratch(Math.min(Math.ceil(rows / REDUCTION_GROUPS.rows), REDUCTION_GROUPS.most), sums);
  }

  /**
   * Y = f(Xs), for a shader of kernels/targets/wgsl/entrywise.ts. Neighbouring threads take neighbouring entries of Y.
   */
  entrywise(
    shader: Shader,
    Xs: readonly HostTile[],
    Y: HostTile,
    scalars?: readonly number[],
    overwrites = true,
  ): void {
    const oriented = (tile: HostTile): HostTile => (Y.order === "row" ? tile.T : tile);
    this.add(shader, (Y.rows * Y.cols) / shader.threads, Xs.map(oriented), [oriented(Y)], scalars, overwrites);
  }

  clear(Y: HostTile): void {
    this.entrywise(shaders.fill, [], Y, [0, 0]);
  }

  /** Each entry of Y, column by column, is the sum of a column of terms. */
  sum(terms: HostTile, Y: HostTile): void {
    this.add(shaders.sum, (Y.rows * Y.cols) / shaders.sum.threads, [terms], [Y], [], true);
  }

  /** C = Xᴴ·Y, for tall X and Y. */
  dots(X: HostTile, Y: HostTile, C: HostTile, terms: HostTile = this.terms(X.rows, C.rows * C.cols)): void {
    const squares = Math.ceil(C.rows / DOT_SIDE) * Math.ceil(C.cols / DOT_SIDE);
    this.add(shaders.dots, terms.rows * squares, [X, Y], [terms]);
    this.sum(terms, C);
  }

  /** C = α·A·B + β·C. */
  gemm(alpha: Complex, A: HostTile, B: HostTile, beta: Complex, C: HostTile): void {
    const [left, right, target] = C.order === "row" ? [B.T, A, C.T] : [A, B.T, C];
    const { limits, tilings } = this.resources;
    const suits = (tiling: GemmTiling): boolean => {
      const [{ threads, depth }, [rows, cols]] = [tiling, blockOf(tiling)];
      const fits =
        threads[0] * threads[1] <= limits.threads && (rows + cols) * depth * this.type.bytes <= limits.workgroupBytes;
      return fits && 2 * target.rows > rows && 2 * target.cols > cols;
    };
    const chosen = tilings.find(suits) ?? tilings[tilings.length - 1];
    const [rows, cols] = blockOf(chosen);
    const groups = Math.ceil(target.rows / rows) * Math.ceil(target.cols / cols);
    this.add(chosen, groups, [left, right], [target], [alpha.re, alpha.im, beta.re, beta.im], equals(beta, 0));
  }

  /** C = A·B. */
  multiply(A: HostTile, B: HostTile, C: HostTile): void {
    this.gemm(ONE, A, B, ZERO, C);
  }

  /** C = C − A·B, where A may have no columns. */
  subtractProduct(A: HostTile, B: HostTile, C: HostTile): void {
    if (A.cols > 0) this.gemm(MINUS_ONE, A, B, ONE, C);
  }

  /** B = T⁻¹·B or α·T·B, or the same from the right. */
  triangular(shader: Shader, side: "left" | "right", T: HostTile, B: HostTile, scalars: readonly number[]): void {
    const [triangle, target] = side === "left" ? [T, B] : [T.T, B.T];
    this.add(shader, target.cols / TRIANGLE_SIDE, [triangle], [target], scalars);
  }
}

/**
 * Placement: where the matrices of a call are, if not in this process's memory, and what the plan must know of that.
 */

import type { StorePlan } from "../executors/plan.js";
import { Matrix } from "../matrix/matrix.js";
import type { Operand } from "../tasks/operand.js";
import type { StoreView } from "../tasks/store.js";
import type { Job } from "./job.js";
import type { Options } from "./options.js";
import type { TileLimits } from "./tuning.js";

export interface Placement {
  /** The name of the class of such matrices, for error messages. */
  readonly className: string;
  /** The tiles of a column lie in different memories, so a panel is best factored by a reduction tree. */
  readonly hasSpreadColumns: boolean;
  /** A pass over a matrix costs far more than the arithmetic in it, so a reduction should take few and wide panels. */
  readonly hasSlowPasses: boolean;
  /** Whether the tiles can be passed on to a GPU. */
  readonly reachesGpu: boolean;
  plan(request: PlacementRequest): PlacementPlan;
}

export interface PlacementRequest {
  readonly routine: string;
  readonly operands: readonly Operand[];
  /** The operands that are not in this process's memory. Results follow the layout of the first. */
  readonly stored: readonly StoreView[];
  readonly job: Job;
  readonly options: Options | undefined;
  readonly limits: TileLimits;
  /** The size that the caller or the job insists on, if any. */
  readonly tileSize: number | undefined;
  readonly lookahead: number;
}

export interface PlacementPlan extends StorePlan {
  readonly tileSize: number;
  /** How many processes share the tiles, if the call sends messages. */
  readonly ranks?: number;
}

/**
 * The placement of the first operand that is not in memory. Each class of stored matrices has a `placement`, which
 * `StoreView` omits because the layers under this one have no use for it.
 */
export function placementOf(operands: readonly Operand[]): Placement | undefined {
  const stored = operands.find((A) => !(A instanceof Matrix));
  return (stored as { readonly placement: Placement } | undefined)?.placement;
}

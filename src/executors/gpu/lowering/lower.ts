/** Finds out whether a device can run a task, and with which steps. */

import { recordWords } from "../../../kernels/targets/wgsl/shader.js";
import { general } from "../../../matrix/structure.js";
import type { Task } from "../../../tasks/task.js";
import { THIN_PRODUCT } from "../../../tile/tuning.js";
import type { Region } from "../../memory/region.js";
import { BATCH_WORDS } from "../protocol.js";
import { DENSE } from "./dense.js";
import { KRYLOV } from "./krylov.js";
import { REDUCTIONS } from "./reductions.js";
import { type DeviceOperand, type DeviceResources, type Lowered, Scratch, type Step, Steps } from "./steps.js";

const LOWERINGS = new Map([...DENSE, ...REDUCTIONS, ...KRYLOV]);

export function lower(task: Task<Region>, resources: DeviceResources): Lowered | undefined {
  const { words, isProduct } = resources;
  const { operation, reads, writes } = task;
  const lowering = LOWERINGS.get(operation);
  if (!lowering) return undefined;
  const others = lowering.others?.(task) ?? [];
  const [{ type }, ...rest] = writes.concat(reads).filter((tile) => !others.includes(tile));
  if (type.precision !== 4 || rest.some((tile) => tile.type !== type)) return undefined;

  const to = new Steps(type, resources);
  lowering.steps(to, task);
  if (to.list.length === 0 || !to.list.every((step) => isFeasible(step, words))) return undefined;
  const isThin = Math.min(writes[0].rows, writes[0].cols) <= THIN_PRODUCT && !isProduct;
  const isHeavy = lowering.weight === "heavy" || (lowering.weight === "thin" && !isThin);
  return { steps: to.list, operands: operandsOf(to.list), isHeavy };
}

function isFeasible({ reads, writes, scalars }: Step, words: number): boolean {
  const tiles = reads.concat(writes);
  if (BATCH_WORDS.header + 1 + recordWords(tiles.length, scalars.length) > words) return false;
  return tiles.every(({ rows, cols, block }) => rows * cols > 0 && block.view.band === undefined);
}

/** The blocks that the steps use. A block needs uploading unless the first step that names it overwrites all of it. */
function operandsOf(steps: readonly Step[]): DeviceOperand[] {
  const operands = new Map<Region, DeviceOperand>();
  const note = (block: Region, isRead: boolean): DeviceOperand => {
    const operand = operands.get(block) ?? { block, isRead: isRead && !(block instanceof Scratch), isWritten: false };
    operands.set(block, operand);
    return operand;
  };
  for (const { reads, writes, overwrites } of steps) {
    for (const { block } of reads) note(block, true);
    for (const { block, rows, cols, structure } of writes) {
      const isWhole = structure === general && rows * cols === block.rows * block.cols;
      note(block, !(overwrites && isWhole)).isWritten = true;
    }
  }
  return [...operands.values()];
}

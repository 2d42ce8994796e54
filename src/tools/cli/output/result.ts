/** Sends a command's result where `-o` says: to a file, or to stdout after the report. */

import { formatShape } from "../../../matrix/format.js";
import { ArgumentError, Matrix } from "../../../packages/ashlar/index.js";
import type { DiskMatrix } from "../../../packages/disk/index.js";
import { checkSavable, saveContents } from "../../../packages/io/files.js";
import { isNpyPath } from "../../../packages/io/numpy/npy-target.js";
import type { DistributedMatrix } from "../../../packages/mpi/index.js";
import type { Shape } from "../../../tasks/tile.js";
import { gatherIfSmall, isSmall } from "../analysis/small.js";
import type { JsonFlag, OutputFlag } from "../arguments/flags.js";
import type { PlacedContents } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import type { Fact } from "../text/facts.js";
import { peakMemoryFact } from "./peak-memory.js";
import { printReport } from "./report.js";

/**
 * Refuses an output that cannot be written. Call this first, so that a mistyped name does not waste the computation.
 */
export function checkOutput({ group }: Placement, { output }: OutputFlag): void {
  if (output !== undefined) group.together(() => group.isRoot && checkSavable(output));
}

/**
 * Requires an .npy output for a large result that is distributed or on disk, since only that format can be written in
 * parts. Call this once the result's shape is known.
 */
export function checkDeliverable(placement: Placement, result: Shape, { output }: OutputFlag): void {
  if (!isNpyPath(output ?? "")) requireCollectable(placement, result, ".npy");
}

export function requireCollectable(placement: Placement, result: Shape, extension: string): void {
  if (!placement.open || isSmall(result)) return;
  throw new ArgumentError(
    `The result is ${formatShape(result)}, too large to collect in memory. Write it to an ${extension} file with -o.`,
  );
}

export function deliver(
  { group }: Placement,
  result: PlacedContents,
  facts: readonly Fact[],
  flags: OutputFlag & JsonFlag,
): void {
  const { output } = flags;
  const matrix = gatherIfSmall(result.matrix);
  const contents = matrix instanceof Matrix ? { ...result, matrix } : undefined;
  if (output !== undefined) {
    if (contents) group.together(() => group.isRoot && saveContents(output, contents));
    else (matrix as DistributedMatrix | DiskMatrix).save(output);
  }
  const report = [...facts, peakMemoryFact(group)];
  if (group.isRoot) printReport(report, flags, output === undefined ? contents : undefined);
}

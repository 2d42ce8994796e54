/** Sends a result of several arrays where `-o` says: to an .npz file, or to stdout after the report. */

import { rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { formatShape } from "../../../matrix/format.js";
import type { AnyMatrix } from "../../../packages/ashlar/arguments/stored.js";
import { Matrix } from "../../../packages/ashlar/index.js";
import type { DiskMatrix } from "../../../packages/disk/index.js";
import { type Chunks, type Contents, contentsOf } from "../../../packages/io/common/contents.js";
import { piecesOf } from "../../../packages/io/common/source.js";
import { requireArchive, saveChunks, saveContents } from "../../../packages/io/files.js";
import { isArchivePath } from "../../../packages/io/formats.js";
import { writeNpy } from "../../../packages/io/numpy/npy-writer.js";
import { packNpy } from "../../../packages/io/numpy/npz-writer.js";
import type { DistributedMatrix } from "../../../packages/mpi/index.js";

import { uniqueName } from "../../../platform/descriptors.js";
import { openForReading } from "../../../platform/files.js";
import type { Shape } from "../../../tasks/tile.js";
import { gatherIfSmall } from "../analysis/small.js";
import type { JsonFlag, OutputFlag, ValuesOnlyFlag } from "../arguments/flags.js";
import type { PlacedContents } from "../placement/operands.js";
import type { Placement } from "../placement/placement.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact } from "../text/facts.js";
import { peakMemoryFact } from "./peak-memory.js";
import { printReport } from "./report.js";
import { requireCollectable } from "./result.js";

export type Arrays = Readonly<Record<string, PlacedContents>>;

export function asMatrix(matrix: AnyMatrix): PlacedContents {
  return { matrix, isVector: false };
}

export function asIndices(indices: readonly number[]): Contents {
  return { ...contentsOf(indices), isInteger: true };
}

/**
 * Requires that `-o` names an .npz file, unless only values are written, which any format can hold. Call this before A
 * is read.
 */
export function checkArchive({ output, valuesOnly }: OutputFlag & ValuesOnlyFlag): void {
  if (output !== undefined && !valuesOnly) requireArchive(output, "End the name after -o in .npz.");
}

/** Refuses to print arrays that are too large to gather in memory. Call this once the shape of the largest is known. */
export function checkPrintable(
  placement: Placement,
  largest: Shape,
  { output, valuesOnly }: OutputFlag & ValuesOnlyFlag,
): void {
  if (output === undefined && !valuesOnly) requireCollectable(placement, largest, ".npz");
}

export function arrayFacts(arrays: Arrays, file: string | undefined): Fact[] {
  const described = Object.entries(arrays).map(([name, { matrix, isVector, isInteger }]) => {
    const dtype = isInteger ? "int64" : matrix.dtype;
    const shape = isVector ? [matrix.rows] : [matrix.rows, matrix.cols];
    return { name, shape, dtype, text: `${name}: ${isVector ? matrix.rows : formatShape(matrix)} ${dtype}` };
  });
  const members = Object.fromEntries(described.map(({ name, shape, dtype }) => [name, { shape, dtype }]));
  return [
    fact(
      "arrays",
      members,
      described.map(({ text }) => text),
    ),
    ...(file === undefined ? [] : [fact("file", file)]),
  ];
}

export function deliverArrays(
  { group }: Placement,
  arrays: Arrays,
  facts: readonly Fact[],
  flags: OutputFlag & JsonFlag,
): void {
  const { output } = flags;
  const held = new Map(Object.entries(arrays).map(([name, it]) => [name, { ...it, matrix: gatherIfSmall(it.matrix) }]));
  // Unless the output is an archive, the earlier checks ensure that every array is in memory, and that a file gets only
  // one.
  const small = held as Map<string, Contents>;
  if (output !== undefined) {
    if (isArchivePath(output)) saveArchive(group, output, held);
    else group.together(() => group.isRoot && saveContents(output, [...small.values()][0]));
  }
  const report = [...facts, ...arrayFacts(arrays, output), peakMemoryFact(group)];
  if (group.isRoot) printReport(report, flags, output === undefined ? small : undefined);
}

/**
 * The root writes the archive as one stream. An array that is distributed or on disk is first saved to a temporary .npy
 * file beside it, and copied from there.
 */
function saveArchive(group: ProcessGroup, path: string, arrays: ReadonlyMap<string, PlacedContents>): void {
  const files = new Map<string, () => Chunks>();
  const parts: string[] = [];
  try {
    for (const [name, { matrix, ...form }] of arrays) {
      if (matrix instanceof Matrix) {
        files.set(name, () => writeNpy({ ...form, matrix }));
        continue;
      }
      const [part] = group.allGather(`${resolve(uniqueName(dirname(path)))}.npy`);
      parts.push(part);
      (matrix as DistributedMatrix | DiskMatrix).save(part);
      files.set(name, () => chunksOfFile(part));
    }
    group.together(() => group.isRoot && saveChunks(path, packNpy(files)));
  } finally {
    if (group.isRoot) for (const part of parts) rmSync(part, { force: true });
  }
}

function* chunksOfFile(name: string): Generator<Uint8Array> {
  const { file, size, read } = openForReading(name);
  try {
    yield* piecesOf({ name, size, read }, 0, size);
  } finally {
    file.close();
  }
}

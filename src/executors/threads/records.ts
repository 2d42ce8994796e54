/** A task as a run of doubles in shared memory, where any thread can read it. */

import { scalarTypes } from "../../matrix/scalar.js";
import { Structure } from "../../matrix/structure.js";
import type { Task } from "../../tasks/task.js";
import type { Tile } from "../../tasks/tile.js";
import { View } from "../../tile/view.js";
import { type Region, viewOf } from "../memory/region.js";

/** The doubles in a header: the operation's id, and the numbers of reads, writes and scalars. */
const HEADER = 4;
const VIEW = 8;

export function encodedLength({ reads, writes, scalars }: Task<Region>): number {
  return HEADER + VIEW * (reads.length + writes.length) + scalars.length;
}

export function encode({ operation, reads, writes, scalars }: Task<Region>, memory: Float64Array, start: number): void {
  let at = start;
  memory[at++] = operation.id;
  memory[at++] = reads.length;
  memory[at++] = writes.length;
  memory[at++] = scalars.length;
  at = encodeViews(writes, memory, encodeViews(reads, memory, at));
  for (let i = 0; i < scalars.length; i++) memory[at++] = scalars[i];
}

/** Returns the position after the last view. */
function encodeViews(tiles: readonly Tile<Region>[], memory: Float64Array, start: number): number {
  let at = start;
  for (let i = 0; i < tiles.length; i++) {
    const view = viewOf(tiles[i]);
    memory[at++] = view.address;
    memory[at++] = view.rows;
    memory[at++] = view.cols;
    memory[at++] = view.rowStride;
    memory[at++] = view.colStride;
    memory[at++] = view.type.id | (Number(view.conjugated) << 2) | (view.structure.id << 3);
    memory[at++] = view.band ? view.band.below : Infinity;
    memory[at++] = view.band ? view.band.above : Infinity;
  }
  return at;
}

export interface Decoded {
  /** The id of the operation. */
  readonly id: number;
  readonly reads: readonly View[];
  readonly writes: readonly View[];
  readonly scalars: readonly number[];
}

export function decode(memory: Float64Array, start: number): Decoded {
  let at = start + HEADER;
  const views = (count: number): View[] => {
    const list: View[] = [];
    for (; list.length < count; at += VIEW) {
      const flags = memory[at + 5];
      const type = scalarTypes[flags & 3];
      const conjugated = (flags & 4) !== 0;
      const structure = Structure.all[flags >> 3];
      const rows = memory[at + 1] | 0;
      const cols = memory[at + 2] | 0;
      const band = memory[at + 6] < Infinity ? { below: memory[at + 6], above: memory[at + 7] } : undefined;
      list.push(new View(type, memory[at], rows, cols, memory[at + 3], memory[at + 4], conjugated, structure, band));
    }
    return list;
  };
  const reads = views(memory[start + 1]);
  const writes = views(memory[start + 2]);
  const scalars: number[] = [];
  while (scalars.length < memory[start + 3]) scalars.push(memory[at++]);
  return { id: memory[start] | 0, reads, writes, scalars };
}

/** Moves rectangles of entries between files and memory, on any thread. */

import type { Core } from "../../kernels/core.js";
import { explainingFailure } from "../../matrix/file-errors.js";
import type { Storage } from "../../matrix/scalar.js";
import { readAt, writeAt } from "../../platform/descriptors.js";
import { copy } from "../../tile/elementwise.js";
import { View } from "../../tile/view.js";
import { type FileLayout, forEachRun, type Rectangle } from "./file-layout.js";

/** A block's place in an open file, as the scalars of a task. */
export function describePlace(descriptor: number, layout: FileLayout, top: number, left: number): number[] {
  const { start, rows, cols, tileSize, order } = layout;
  return [descriptor, start, rows, cols, tileSize, Number(order === "row"), top, left];
}

export function loadBlock(core: Core, place: readonly number[], Y: View): void {
  staged(core, place, Y, (descriptor, layout, rectangle, stage, data) => {
    const bytes = bytesOf(data);
    explainingFailure("read", "a disk matrix", () =>
      forEachRun(layout, rectangle, (position, offset, count) => readAt(descriptor, bytes, offset, count, position)),
    );
    copy(core, stage, Y);
  });
}

export function storeBlock(core: Core, place: readonly number[], X: View): void {
  staged(core, place, X, (descriptor, layout, rectangle, stage, data) => {
    copy(core, X, stage);
    explainingFailure("write", "a disk matrix", () => writeRectangle(descriptor, layout, rectangle, data));
  });
}

/** @param data The rectangle's entries, without gaps and in the file's order. */
export function writeRectangle(descriptor: number, layout: FileLayout, rectangle: Rectangle, data: Storage): void {
  const bytes = bytesOf(data);
  forEachRun(layout, rectangle, (position, offset, count) => writeAt(descriptor, bytes, offset, count, position));
}

function bytesOf({ buffer, byteOffset, byteLength }: Storage): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** A thread's scratch is the only memory that both its JavaScript and its kernels can reach. */
function staged(
  core: Core,
  [descriptor, start, fileRows, fileCols, tileSize, isByRows, top, left]: readonly number[],
  { type, rows, cols }: View,
  transfer: (descriptor: number, layout: FileLayout, rectangle: Rectangle, stage: View, data: Storage) => void,
): void {
  const order = isByRows ? "row" : "column";
  const layout: FileLayout = { start, rows: fileRows, cols: fileCols, entryBytes: type.bytes, tileSize, order };
  const mark = core.scratch.mark();
  const address = core.scratch.allocate(rows * cols * type.bytes);
  const stage = View.strided(type, address, rows, cols, order, isByRows ? cols : rows);
  const data = core.scratch.array(type.precision, address, rows * cols * type.parts);
  transfer(descriptor, layout, { top, left, rows, cols }, stage, data);
  core.scratch.release(mark);
}

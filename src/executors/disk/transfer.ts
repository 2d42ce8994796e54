/** Moves rectangles of entries between files and memory, on any thread. */

import type { Core } from "../../kernels/core.js";
import { explainingFailure } from "../../matrix/file-errors.js";
import type { Storage } from "../../matrix/scalar.js";
import { readAt, writeAt } from "../../platform/descriptors.js";
import { copy } from "../../tile/elementwise.js";
import { View } from "../../tile/view.js";
import { type FileLayout, forEachRun, type Rectangle } from "./file-layout.js";

/** Where a block's first entry is in an open file. */
export interface Place {
  readonly descriptor: number;
  readonly layout: FileLayout;
  readonly top: number;
  readonly left: number;
}

export function loadBlock(core: Core, place: Place, Y: View): void {
  staged(core, place, Y, (descriptor, layout, rectangle, stage, data) => {
    const bytes = bytesOf(data);
    explainingFailure("read", "a disk matrix", () =>
      forEachRun(layout, rectangle, (position, offset, count) => readAt(descriptor, bytes, offset, count, position)),
    );
    copy(core, stage, Y);
  });
}

export function storeBlock(core: Core, place: Place, X: View): void {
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

/**
 * Runs `transfer` with a staging buffer in the thread's scratch, which is the only memory that both its JavaScript and
 * its kernels can reach.
 */
function staged(
  core: Core,
  { descriptor, layout, top, left }: Place,
  { type, rows, cols }: View,
  transfer: (descriptor: number, layout: FileLayout, rectangle: Rectangle, stage: View, data: Storage) => void,
): void {
  const { order } = layout;
  const address = core.scratch.allocate(rows * cols * type.bytes);
  const stage = View.strided(type, address, rows, cols, order, order === "row" ? cols : rows);
  const data = core.scratch.array(type.precision, address, rows * cols * type.parts);
  transfer(descriptor, layout, { top, left, rows, cols }, stage, data);
}

/** A new .npy file whose entries are written piece by piece, in any order. */

import { type FileLayout, fileBytes } from "../../../executors/disk/file-layout.js";
import { ArgumentError } from "../../../matrix/errors.js";
import { writeAt } from "../../../platform/descriptors.js";
import { extendFile } from "../../../platform/files.js";
import type { Shape } from "../../../tasks/tile.js";
import { elementOfType, IS_HOST_LITTLE_ENDIAN } from "./npy-elements.js";
import { formatNpyHeader, type NpyHeader } from "./npy-header.js";

export function isNpyPath(path: string): boolean {
  return /\.npy$/i.test(path);
}

export function requireNpyPath(path: string, advice: string): void {
  if (!isNpyPath(path))
    throw new ArgumentError(`${path} is not an .npy file, the only kind that is used in parts. ${advice}`);
}

export function layoutOfNpy({ dataStart, shape, element, order }: NpyHeader): FileLayout {
  const [rows = 1, cols = 1] = shape;
  return { start: dataStart, rows, cols, entryBytes: element.bytes, tileSize: Math.max(rows, cols, 1), order };
}

/**
 * Plans a row-major file for a matrix of this shape. `prepare` writes the header to an empty file, and extends it with
 * zeros to its full size.
 */
export function planNpy({ type, rows, cols }: Shape): { layout: FileLayout; prepare(descriptor: number): void } {
  const form = {
    element: elementOfType(type),
    isLittleEndian: IS_HOST_LITTLE_ENDIAN,
    order: "row",
    shape: [rows, cols],
  } as const;
  const header = formatNpyHeader(form);
  const layout = layoutOfNpy({ ...form, dataStart: header.length });
  const prepare = (descriptor: number): void => {
    writeAt(descriptor, header, 0, header.length, 0);
    extendFile(descriptor, fileBytes(layout));
  };
  return { layout, prepare };
}

/** The file formats, by extension. A new format needs only a row in this table. */

import { ArgumentError } from "../matrix/errors.js";
import type { Chunks, Contents } from "./contents.js";
import { readMatrixMarket } from "./matrix-market-reader.js";
import { type MatrixMarketOptions, writeMatrixMarket } from "./matrix-market-writer.js";
import { readNpy } from "./npy-reader.js";
import { writeNpy } from "./npy-writer.js";
import { readOneOfNpz } from "./npz-reader.js";
import { NPZ_KEYS, type NpzOptions, UNNAMED, writeNpz } from "./npz-writer.js";
import type { ByteSource } from "./source.js";

export interface FileFormat {
  readonly name: string;
  /** In lower case, with the dot. */
  readonly extensions: readonly string[];
  /** The keys of the options that `write` heeds. */
  readonly options: readonly string[];
  /** @param array For an archive: the name of the one to read. */
  read(source: ByteSource, array?: string): Contents;
  write(contents: Contents, options?: MatrixMarketOptions & NpzOptions): Chunks;
}

/** The one format that holds several arrays. */
const ARCHIVE: FileFormat = {
  name: "NumPy archive",
  extensions: [".npz"],
  options: NPZ_KEYS,
  read: readOneOfNpz,
  write: (contents, options) => writeNpz(new Map([[UNNAMED, contents]]), options),
};

const FILE_FORMATS: readonly FileFormat[] = [
  {
    name: "Matrix Market",
    extensions: [".mtx", ".mm"],
    options: ["format", "field", "symmetry"],
    read: readMatrixMarket,
    write: writeMatrixMarket,
  },
  { name: "NumPy", extensions: [".npy"], options: [], read: readNpy, write: writeNpy },
  ARCHIVE,
];

export function formatOf(path: string): FileFormat {
  const lowerCase = path.toLowerCase();
  const format = FILE_FORMATS.find(({ extensions }) => extensions.some((extension) => lowerCase.endsWith(extension)));
  if (format) return format;
  const advice = /\.(gz|bz2|xz|zip)$/.test(lowerCase) ? "Compressed files must be unpacked first. " : "";
  throw new ArgumentError(`Cannot tell the format of ${path}. ${advice}The name must end in ${listExtensions()}.`);
}

export function isArchivePath(path: string): boolean {
  return formatOf(path) === ARCHIVE;
}

/** Such as ".mtx or .mm (Matrix Market), or .npy (NumPy)". */
export function listExtensions(): string {
  return FILE_FORMATS.map(({ name, extensions }) => `${extensions.join(" or ")} (${name})`).join(", or ");
}

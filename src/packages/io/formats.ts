/** The file formats, by extension and by their first bytes. A new format needs only a row in this table. */

import { checkChoice } from "../../matrix/arguments.js";
import { ArgumentError, ParseError } from "../../matrix/errors.js";
import { SparseMatrix } from "../sparse/sparse-matrix.js";
import type { Chunks, Contents } from "./common/contents.js";
import { collectDense, type EntryList } from "./common/entry-list.js";
import { NPY_MAGIC, refuseOtherFormats, ZIP_MAGIC } from "./common/signatures.js";
import { type ByteSource, readBytes, startsWith } from "./common/source.js";
import { checkTableOptions, setting, type TableOptions } from "./common/table-options.js";
import { collectSparse } from "./common/triplets.js";
import { unpacked } from "./compression/gzip.js";
import { readZipDirectory } from "./compression/zip-directory.js";
import { listMatrixMarket, readMatrixMarket } from "./matrix-market/reader.js";
import { type MatrixMarketOptions, writeMatrixMarket, writeSparseMatrixMarket } from "./matrix-market/writer.js";
import { readNpy } from "./numpy/npy-reader.js";
import { writeNpy } from "./numpy/npy-writer.js";
import { listNpz, readOneOfNpz } from "./numpy/npz-reader.js";
import { NPZ_KEYS, type NpzOptions, UNNAMED, writeNpz, writeSparseNpz } from "./numpy/npz-writer.js";
import { delimitedRows } from "./tables/delimited.js";
import { jsonRows } from "./tables/json.js";
import { readTable } from "./tables/reader.js";
import type { Rows } from "./tables/rows.js";
import { select, selects } from "./tables/selection.js";
import { WORKBOOK } from "./tables/workbook.js";
import { writeDelimited, writeJson } from "./tables/writer.js";
import { xlsxRows } from "./tables/xlsx.js";
import { startOfText } from "./text/encoding.js";

export type ReadKey = keyof TableOptions;

export interface FileFormat {
  readonly name: string;
  /** The extensions, in lower case and with the dot. */
  readonly extensions: readonly string[];
  /** Whether the format is text, which may be compressed with gzip. */
  readonly isText?: boolean;
  /** Whether the format holds column names and row labels. */
  readonly isTable?: boolean;
  /** The keys of the options that `read` uses. */
  readonly readKeys: readonly ReadKey[];
  /** The keys of the options that `write` uses. */
  readonly writeKeys: readonly string[];
  read(source: ByteSource, options: TableOptions): Contents;
  /** Takes the place of `read` for a file that lists its entries one by one. */
  list?(source: ByteSource, options: TableOptions): EntryList | undefined;
  write?(contents: Contents, options?: MatrixMarketOptions & NpzOptions): Chunks;
  writeSparse?(A: SparseMatrix, options?: MatrixMarketOptions & NpzOptions): Chunks;
}

/** Decides from a file's header whether its entries are read as a sparse matrix. */
export type KeepsSparse = (list: EntryList, format: FileFormat) => boolean;

const COMMON_KEYS: readonly ReadKey[] = ["format", "label", "ignore", "missing"];
const DELIMITED_KEYS: readonly ReadKey[] = [...COMMON_KEYS, "header", "decimal", "skip", "delimiter", "encoding"];
export const READ_KEYS: readonly ReadKey[] = [...DELIMITED_KEYS, "sheet", "array"];

function tableReader(rowsOf: (source: ByteSource, options: TableOptions, notes: string[]) => Rows): FileFormat["read"] {
  return (source, options) => {
    const notes: string[] = [];
    return readTable(rowsOf(source, options, notes), options, notes);
  };
}

function delimited(name: string, extensions: readonly string[], delimiter: string): FileFormat {
  return {
    name,
    extensions,
    isText: true,
    isTable: true,
    readKeys: DELIMITED_KEYS,
    writeKeys: [],
    read: tableReader((source, options, notes) => delimitedRows(source, options, notes, delimiter === "\t")),
    write: (contents) => writeDelimited(contents, delimiter),
  };
}

const FILE_FORMATS: Readonly<Record<NonNullable<TableOptions["format"]>, FileFormat>> = {
  mtx: {
    name: "Matrix Market",
    extensions: [".mtx", ".mm"],
    isText: true,
    readKeys: COMMON_KEYS,
    writeKeys: ["format", "field", "symmetry"],
    read: readMatrixMarket,
    list: listMatrixMarket,
    write: writeMatrixMarket,
    writeSparse: writeSparseMatrixMarket,
  },
  npy: { name: "NumPy", extensions: [".npy"], readKeys: COMMON_KEYS, writeKeys: [], read: readNpy, write: writeNpy },
  npz: {
    name: "NumPy archive",
    extensions: [".npz"],
    readKeys: [...COMMON_KEYS, "array"],
    writeKeys: NPZ_KEYS,
    read: (source, { array }) => readOneOfNpz(source, array),
    list: (source, { array }) => listNpz(source, array),
    write: (contents, options) => writeNpz(new Map([[UNNAMED, contents]]), options),
    writeSparse: writeSparseNpz,
  },
  csv: delimited("CSV", [".csv"], ","),
  tsv: delimited("TSV", [".tsv", ".tab"], "\t"),
  txt: delimited("text", [".txt", ".dat", ".data"], " "),
  json: {
    name: "JSON",
    extensions: [".json"],
    isText: true,
    isTable: true,
    readKeys: [...COMMON_KEYS, "header", "decimal", "encoding"],
    writeKeys: [],
    read: tableReader(jsonRows),
    write: writeJson,
  },
  xlsx: {
    name: "Excel",
    extensions: [".xlsx", ".xlsm"],
    isTable: true,
    readKeys: [...COMMON_KEYS, "header", "decimal", "skip", "sheet"],
    writeKeys: [],
    read: tableReader(xlsxRows),
  },
};

export function isGzipPath(path: string): boolean {
  return /\.gz$/i.test(path);
}

export function findFormat(path: string): FileFormat | undefined {
  const name = path.toLowerCase().replace(/\.gz$/, "");
  return Object.values(FILE_FORMATS).find(
    ({ extensions, isText }) => (isText || !isGzipPath(path)) && extensions.some((ending) => name.endsWith(ending)),
  );
}

export function formatOf(path: string): FileFormat {
  const format = findFormat(path);
  if (format) return format;
  const advice = /\.(gz|bz2|xz|zip)$/i.test(path)
    ? "Compressed files, but for text in .gz, must be unpacked first. "
    : "";
  throw new ArgumentError(`Cannot tell the format of ${path}. ${advice}The name must end in ${listExtensions()}.`);
}

export function formatNamed(word: unknown): FileFormat {
  return FILE_FORMATS[checkChoice("format", word, Object.keys(FILE_FORMATS)) as keyof typeof FILE_FORMATS];
}

export function isArchive(format: FileFormat): boolean {
  return format === FILE_FORMATS.npz;
}

export function isArchivePath(path: string): boolean {
  return isArchive(formatOf(path));
}

/** The usual extension of each format, for a sentence. */
export function listExtensions(): string {
  const usual = Object.values(FILE_FORMATS).map(({ extensions }) => extensions[0]);
  return `${usual.slice(0, -1).join(", ")} or ${usual.at(-1)}; text may add .gz`;
}

/** Reads the source in the format that is known, or else in the one that its first bytes show. */
export function readContents(packed: ByteSource, known: FileFormat | undefined, options: TableOptions): Contents {
  return readStored(packed, known, options, () => false) as Contents;
}

/**
 * Like `readContents`, but a file that lists its entries one by one is read as a sparse matrix if `keepsSparse` says
 * so.
 */
export function readStored(
  packed: ByteSource,
  known: FileFormat | undefined,
  options: TableOptions,
  keepsSparse: KeepsSparse,
): Contents | SparseMatrix {
  checkTableOptions(options);
  const source = known && !known.isText ? packed : unpacked(packed);
  // A Matrix Market file that is named .txt would otherwise be read as a table of its indices.
  const isOpen = !known || known.readKeys === DELIMITED_KEYS;
  const found = isOpen ? sniff(source) : undefined;
  const format = (known && found === FILE_FORMATS.json ? known : (found ?? known)) ?? FILE_FORMATS.csv;
  const unheeded = READ_KEYS.find((key) => options[key] !== undefined && !format.readKeys.includes(key));
  if (unheeded) {
    throw new ArgumentError(
      `${source.name} is in the ${format.name} format, which has no use for ${setting(unheeded)}.`,
    );
  }
  if (format.isTable && format.isText) refuseOtherFormats(source);
  const list = format.list?.(source, options);
  if (list && keepsSparse(list, format)) {
    if (!selects(options)) return collectSparse(list);
    throw new ArgumentError(`${source.name} is read as a sparse matrix, so no column or row can be left out of it.`);
  }
  const contents = list ? collectDense(list) : format.read(source, options);
  return format.isTable ? contents : select(source.name, contents, options);
}

export function asSparse(stored: Contents | SparseMatrix): SparseMatrix {
  return stored instanceof SparseMatrix ? stored : SparseMatrix.fromDense(stored.matrix);
}

/**
 * Refuses a table from which the reader left out a column without being asked to, for a caller that cannot show the
 * notes.
 */
export function requireWhole<T extends Contents | SparseMatrix>(name: string, stored: T, advice: string): T {
  if ("unasked" in stored && stored.unasked) throw new ParseError(`${name}: ${stored.unasked}, or ${advice}`);
  return stored;
}

/** The format that the first bytes show. Undefined for delimited text, which has no signature. */
function sniff(source: ByteSource): FileFormat | undefined {
  const start = readBytes(source, 0, NPY_MAGIC.length);
  if (startsWith(start, NPY_MAGIC)) return FILE_FORMATS.npy;
  if (startsWith(start, ZIP_MAGIC)) {
    return readZipDirectory(source).some(({ name }) => name === WORKBOOK) ? FILE_FORMATS.xlsx : FILE_FORMATS.npz;
  }
  const text = startOfText(source).trimStart();
  if (/^%%?MatrixMarket/i.test(text)) return FILE_FORMATS.mtx;
  return /^(\[\s*[[{"\d-]|\{\s*")/.test(text) ? FILE_FORMATS.json : undefined;
}

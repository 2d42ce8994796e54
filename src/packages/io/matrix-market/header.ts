/**
 * The banner and the size line of a Matrix Market file.
 * Boisvert, Pozo and Remington, "The Matrix Market exchange formats: initial design", 1996.
 */

import { describe } from "../../../matrix/arguments.js";
import { formatShape } from "../../../matrix/format.js";
import { MOST_ROWS } from "../common/contents.js";
import type { Scanner } from "../text/scanner.js";

const OBJECTS = ["matrix", "vector"] as const;
export const FORMATS = ["array", "coordinate"] as const;
export const FIELDS = ["real", "complex", "integer", "pattern"] as const;
export const SYMMETRIES = ["general", "symmetric", "skew-symmetric", "hermitian"] as const;

export type Field = (typeof FIELDS)[number];
export type Symmetry = (typeof SYMMETRIES)[number];

/** Words that other programs write, and the standard ones that they stand for. */
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["double", "real"],
  ["unsigned-integer", "integer"],
]);

const NUMBERS_IN_VALUE: Record<Field, number> = { real: 1, complex: 2, integer: 1, pattern: 0 };

export interface Banner {
  readonly object: (typeof OBJECTS)[number];
  readonly format: (typeof FORMATS)[number];
  readonly field: Field;
  readonly symmetry: Symmetry;
}

export interface Header extends Banner {
  readonly rows: number;
  readonly cols: number;
  /** The number of entries in the file, without their mirror images. */
  readonly entries: number;
}

/** Reads the header, and leaves the scanner on the size line. */
export function readHeader(scanner: Scanner): Header {
  const header = readSize(scanner, readBanner(scanner));
  const { size } = scanner.source;
  if (header.symmetry !== "general" && header.rows !== header.cols) {
    throw scanner.error(`a ${header.symmetry} matrix must be square, but this one is ${formatShape(header)}.`);
  }
  // A number takes at least a digit and a separator.
  if (2 * numbersInEntry(header) * header.entries > size) {
    throw scanner.error(
      `${header.entries} entries are declared, but the file's ${size} bytes cannot hold that many. It may be truncated.`,
    );
  }
  return header;
}

export function formatHeader({ object, format, field, symmetry, rows, cols, entries }: Header): string {
  const size = format === "array" ? `${rows} ${cols}` : `${rows} ${cols} ${entries}`;
  return `%%MatrixMarket ${object} ${format} ${field} ${symmetry}\n${size}\n`;
}

/** Why the words of a banner do not go together, if they do not. */
export function conflictIn({ format, field, symmetry }: Banner): string | undefined {
  if (field === "pattern" && format === "array") return "a pattern needs the coordinate format";
  if (field === "pattern" && symmetry === "skew-symmetric") return "a pattern cannot be skew-symmetric";
  return undefined;
}

export function numbersInEntry({ object, format, field }: Banner): number {
  const indices = format === "array" ? 0 : object === "vector" ? 1 : 2;
  return indices + NUMBERS_IN_VALUE[field];
}

/** The row at which the stored part of column j begins. */
export function firstStoredRow(symmetry: Symmetry, j: number): number {
  return symmetry === "general" ? 0 : symmetry === "skew-symmetric" ? j + 1 : j;
}

/** The number of entries in the array format. */
export function entriesInArray(symmetry: Symmetry, rows: number, cols: number): number {
  if (symmetry === "general") return rows * cols;
  return (rows * (symmetry === "skew-symmetric" ? rows - 1 : rows + 1)) / 2;
}

function readBanner(scanner: Scanner): Banner {
  const first = scanner.nextLine() ? scanner.word() : "";
  if (!/^%%?MatrixMarket$/i.test(first)) {
    throw scanner.error(
      `the file must start with a banner such as "%%MatrixMarket matrix coordinate real general", not ${describe(first)}.`,
    );
  }
  const banner: Banner = {
    object: readChoice(scanner, "object", OBJECTS),
    format: readChoice(scanner, "format", FORMATS),
    field: readChoice(scanner, "field", FIELDS),
    symmetry: readChoice(scanner, "symmetry", SYMMETRIES),
  };
  if (scanner.hasMore()) throw scanner.error(`the banner has an extra word, ${describe(scanner.word())}.`);
  const conflict = conflictIn(banner);
  if (conflict) throw scanner.error(`${conflict}.`);
  return banner;
}

function readChoice<T extends string>(scanner: Scanner, what: string, choices: readonly T[]): T {
  const word = scanner.word();
  const standard = SYNONYMS.get(word.toLowerCase()) ?? word.toLowerCase();
  const choice = choices.find((candidate) => candidate === standard);
  if (choice) return choice;
  const found = word === "" ? "missing" : describe(word);
  throw scanner.error(`the banner's ${what} must be one of ${choices.join(", ")}, but is ${found}.`);
}

function readSize(scanner: Scanner, banner: Banner): Header {
  if (!scanner.nextDataLine()) throw scanner.error("the file ends before its size line.");
  const rows = scanner.count("the number of rows", 0, MOST_ROWS);
  const cols = banner.object === "vector" ? 1 : scanner.count("the number of columns", 0, MOST_ROWS);
  const entries =
    banner.format === "array"
      ? entriesInArray(banner.symmetry, rows, cols)
      : scanner.count("the number of entries", 0, Number.MAX_SAFE_INTEGER);
  if (scanner.hasMore()) {
    throw scanner.error(
      `${describe(scanner.word())} is one word too many for the size of a ${banner.object} in the ${banner.format} format.`,
    );
  }
  return { ...banner, rows, cols, entries };
}

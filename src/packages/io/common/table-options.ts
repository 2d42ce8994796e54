/** What a table is, the options that settle what its file leaves open, and how messages name them. */

import { checkBoolean, checkChoice, checkInteger, describe } from "../../../matrix/arguments.js";
import { ArgumentError } from "../../../matrix/errors.js";
import type { Matrix, MatrixLike } from "../../../matrix/matrix.js";

export interface Table {
  matrix: Matrix;
  /** The names of the matrix's columns, if the file has a header. */
  columns: string[] | undefined;
  /** The label of each row, if a column of labels was found. */
  labels: string[] | undefined;
  /** The name of the column that the labels came from. */
  labelName: string | undefined;
  /** Every line or column that was set aside, and every guess worth telling. */
  notes: string[];
}

/** What can be written as a table. A `Table` is one. */
export interface TableLike {
  matrix: MatrixLike;
  columns?: readonly string[] | undefined;
  labels?: readonly string[] | undefined;
  labelName?: string | undefined;
}

export interface TableOptions {
  /** By default the extension tells, and without one the first bytes. */
  format?: "csv" | "tsv" | "txt" | "json" | "xlsx" | "mtx" | "npy" | "npz";
  /** The column of labels: its name, or its position in the file from 0, or from −1 at the end. */
  label?: string | number;
  /** Columns to leave out, each given as `label` is. */
  ignore?: readonly (string | number)[];
  /** Whether the first row names the columns. */
  header?: boolean;
  /** The character between cells. A space stands for any run of spaces and tabs. */
  delimiter?: string;
  /** The decimal mark. The other of the two may then group thousands. */
  decimal?: "." | ",";
  /** The number of lines to pass over at the top. */
  skip?: number;
  /** For a workbook: the name of a sheet. By default the first that is not hidden. */
  sheet?: string;
  /** For an .npz file that holds several arrays: the name of one. */
  array?: string;
  /** A name that `TextDecoder` knows, such as "shift_jis". */
  encoding?: string;
  /** What an empty cell, an NA or a short row leads to: an error (the default), leaving the row out, or NaN. */
  missing?: "error" | "drop" | "nan";
}

/** @internal */
export const MISSING_RULES = ["error", "drop", "nan"] as const;

/** @internal Checks the values. Which keys are allowed depends on the format. */
export function checkTableOptions(options: TableOptions): void {
  const { label, ignore, header, delimiter, decimal, skip, encoding, missing } = options;
  if (label !== undefined) checkColumn("label", label);
  if (ignore !== undefined && !Array.isArray(ignore)) {
    throw new ArgumentError(`ignore must be a list of columns, but is ${describe(ignore)}.`);
  }
  for (const column of ignore ?? []) checkColumn("Each column in ignore", column);
  if (header !== undefined) checkBoolean("header", header);
  if (decimal !== undefined) checkChoice("decimal", decimal, [".", ","]);
  if (skip !== undefined) checkInteger("skip", skip, 0);
  if (missing !== undefined) checkChoice("missing", missing, MISSING_RULES);
  for (const key of ["sheet", "array", "encoding"] as const) {
    const name: unknown = options[key];
    if (name === undefined || typeof name === "string") continue;
    throw new ArgumentError(`${key} must be a name, but is ${describe(name)}.`);
  }
  if (delimiter !== undefined && !(typeof delimiter === "string" && /^[^\w\r\n".+\-\ufeff]$/.test(delimiter))) {
    throw new ArgumentError(`delimiter must be one character that no number holds, but is ${describe(delimiter)}.`);
  }
  if (encoding !== undefined) checkEncoding(encoding);
}

function checkColumn(what: string, column: unknown): void {
  if (typeof column === "string" || Number.isSafeInteger(column)) return;
  throw new ArgumentError(`${what} must be a name or a position, but is ${describe(column)}.`);
}

function checkEncoding(encoding: string): void {
  try {
    new TextDecoder(encoding);
  } catch (cause) {
    throw new ArgumentError(`The encoding ${describe(encoding)} is not known. Use a name such as "windows-1250".`, {
      cause,
    });
  }
}

/** @internal A flag and its option, such as `--decimal "," (decimal: ",")`. */
export function setting(key: keyof TableOptions, value?: string | number | boolean): string {
  if (value === undefined) return `--${key} (the option ${key})`;
  const literal = describe(value);
  const word = /^[\w-]+$/.test(String(value)) ? value : literal;
  const flag = typeof value === "boolean" ? `--${value ? "" : "no-"}${key}` : `--${key} ${word}`;
  return `${flag} (${key}: ${key === "ignore" ? `[${literal}]` : literal})`;
}

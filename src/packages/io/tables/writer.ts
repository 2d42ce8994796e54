/** Writes a matrix, with any names and labels, as delimited text or JSON that reads back as the same numbers. */

import { describe } from "../../../matrix/arguments.js";
import { ArgumentError, ShapeError } from "../../../matrix/errors.js";
import { formatShape } from "../../../matrix/format.js";
import type { MatrixLike } from "../../../matrix/matrix.js";
import type { Complex } from "../../../matrix/scalar.js";
import { type Chunks, type Contents, contentsOf } from "../common/contents.js";
import type { TableLike } from "../common/table-options.js";
import { isNamed } from "../numpy/npz-writer.js";
import { formatDecimal } from "../text/decimal.js";
import { guard } from "./formulas.js";
import { isText } from "./numbers.js";

const CHUNK_CHARACTERS = 2 ** 16;
const TABLE_KEYS = ["matrix", "columns", "labels", "labelName", "notes"];

export function isTableLike(value: unknown): value is TableLike {
  return isNamed(value) && "matrix" in value && Object.keys(value).every((key) => TABLE_KEYS.includes(key));
}

export function contentsOfTable(value: MatrixLike | TableLike): Contents {
  if (!isTableLike(value)) return contentsOf(value);
  const contents = contentsOf(value.matrix);
  const { columns, labels, labelName } = value;
  checkTexts("columns", columns, contents.matrix.cols, "column");
  checkTexts("labels", labels, contents.matrix.rows, "row");
  if (labelName !== undefined && (typeof labelName !== "string" || !labels)) {
    throw new ArgumentError(`labelName must be a string that comes with labels, but is ${describe(labelName)}.`);
  }
  return { ...contents, columns, labels, labelName };
}

function checkTexts(key: string, texts: unknown, count: number, what: string): void {
  if (texts === undefined) return;
  if (!Array.isArray(texts) || Array.from(texts).some((text) => typeof text !== "string")) {
    throw new ArgumentError(`${key} must be a list of strings.`);
  }
  if (texts.length !== count)
    throw new ShapeError(`${key} needs a string for each ${what}: ${count}, not ${texts.length}.`);
}

/** A complex number is written as Python's `complex` reads it. */
export function formatEntry(entry: number | Complex): string {
  if (typeof entry === "number") return formatDecimal(entry);
  const im = formatDecimal(entry.im);
  return `${formatDecimal(entry.re)}${im[0] === "-" ? "" : "+"}${im}j`;
}

export function writeDelimited(contents: Contents, delimiter: string): Chunks {
  const { matrix: A, labels } = contents;
  const names = headerOf(contents);
  // Between spaces, an empty cell would vanish even in quotation marks.
  const empty = delimiter === " " ? " " : "";
  const quote = (text: string): string => `"${guard(text).replaceAll('"', '""') || empty}"`;
  // Any delimiter is quoted, since whoever reads the file may split at another.
  const cell = (text: string): string => (/^[^\s",;|]+$/.test(text) ? guard(text) : quote(text));
  // Names that look like numbers are told from data by their quotation marks.
  const header = names?.map(names.every((name) => name === "" || isText(name)) ? cell : quote).join(delimiter);
  return encode(contents, header === undefined ? "" : `${header}\n`, "", (i, j) => {
    const before = j > 0 ? delimiter : labels ? cell(labels[i]) + delimiter : "";
    return before + formatEntry(A.read(i, j)) + (j === A.cols - 1 ? "\n" : "");
  });
}

/**
 * Rows are objects if they have names, and lists otherwise. NaN, infinities and complex numbers are written as strings.
 */
export function writeJson(contents: Contents): Chunks {
  const { matrix: A, labels } = contents;
  const names = headerOf(contents);
  if (names && new Set(names).size < names.length) {
    throw new ArgumentError("The columns of a JSON file need different names. Rename them, or write CSV.");
  }
  const keys = names?.map((name) => `${JSON.stringify(name)}:`);
  const labelKey = labels && keys?.shift();
  const [open, close] = keys ? "{}" : "[]";
  return encode(contents, "[\n", "\n]\n", (i, j) => {
    const entry = A.read(i, j);
    const value = Object.is(entry, -0) ? "-0.0" : Number.isFinite(entry) ? entry : `"${formatEntry(entry)}"`;
    const before =
      j > 0 ? "," : `${i > 0 ? ",\n" : ""}${open}${labels ? `${labelKey}${JSON.stringify(labels[i])},` : ""}`;
    return `${before}${keys?.[j] ?? ""}${value}${j === A.cols - 1 ? close : ""}`;
  });
}

/**
 * The header row, if one is needed. Labels always need one, because an empty first name marks them as labels even if
 * they are numbers.
 */
function headerOf({ matrix, columns, labels, labelName = "" }: Contents): readonly string[] | undefined {
  if (!labels) return columns;
  return [labelName, ...(columns ?? Array.from({ length: matrix.cols }, (_, j) => `V${j + 1}`))];
}

function encode({ matrix: A }: Contents, start: string, end: string, format: (i: number, j: number) => string): Chunks {
  if (A.rows === 0 || A.cols === 0) {
    throw new ShapeError(`A table cannot show the shape of a ${formatShape(A)} matrix. Write .npy or .mtx.`);
  }
  return (function* (): Generator<Uint8Array> {
    const encoder = new TextEncoder();
    let text = start;
    for (let i = 0; i < A.rows; i++) {
      for (let j = 0; j < A.cols; j++) {
        text += format(i, j);
        if (text.length < CHUNK_CHARACTERS) continue;
        yield encoder.encode(text);
        text = "";
      }
    }
    yield encoder.encode(text + end);
  })();
}

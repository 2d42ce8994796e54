/** Finds, in the first rows of a table, where its data start and which row names the columns. */

import { describe } from "../../../matrix/arguments.js";
import { ParseError } from "../../../matrix/errors.js";
import { setting, type TableOptions } from "../common/table-options.js";
import { BLANKS } from "./delimiter.js";
import { isMissing, isNumber, isText } from "./numbers.js";
import { type Cell, faultAt, MOST_COLUMNS, type Row, type Rows } from "./rows.js";

/** Text that stands where a number was meant: 12 kg, <5, #DIV/0!. */
const MALFORMED_NUMBER = /^[-+.<>]?\d|^#[A-Z/0]+[!?]$/;

export interface Layout {
  /** The number of cells in a row. */
  readonly width: number;
  /** The column names, one for each cell and "" where the header has none. Undefined without a header. */
  readonly names: readonly string[] | undefined;
  /** The rows of the sample that hold data. */
  readonly body: readonly Row[];
}

/**
 * @param sample The first rows, without blank ones and comments.
 * @param comment The comment just above them, where `numpy.savetxt` puts a header.
 */
export function findLayout(
  table: Rows,
  sample: readonly Row[],
  comment: Row | undefined,
  { header, delimiter, decimal, label }: TableOptions,
  notes: string[],
): Layout {
  const profile = new ColumnProfile(table, sample);
  const { width } = profile;
  const leaveOut = (row: Row, why: string): number => notes.push(`Left out ${table.unit} ${row.place}: ${why}.`);
  let at = 0;
  for (; at < sample.length && !sample[at].isHeader && profile.isTitle(at); at++) {
    leaveOut(
      sample[at],
      `the title ${describe(
        sample[at].cells
          .filter((cell) => cell !== "")
          .slice(0, 20)
          .join(" "),
      )}`,
    );
  }
  const first = sample[at];
  if (!first) throw noNumbers(table);
  if (header === undefined && profile.isCounts(first)) {
    const advice =
      label === undefined ? `. The last column is the class; ${setting("label", -1)} takes it as labels` : "";
    leaveOut(first, `it holds counts and class names, not column names${advice}`);
    return { width, names: undefined, body: sample.slice(at + 1) };
  }
  const commented =
    header !== false && comment && at === 0 ? namesInComment(comment, width, header === true) : undefined;
  const isInComment = header === true && commented !== undefined && first.cells.every(isNumber);
  if (first.isHeader || (!isInComment && (header ?? profile.isHeader(at, notes)))) {
    const names = profile.namesIn(at++);
    if (header === undefined && !first.isHeader && names.some(isNumber)) {
      notes.push(
        `Took ${table.unit} ${first.place} as the header, though it has numbers. If it is data, use ${setting("header", false)}.`,
      );
    }
    if (header === undefined && !first.isHeader && at + 1 < sample.length && profile.isUnits(sample[at])) {
      const units = describe(sample[at].cells.slice(0, 20).join(" "));
      leaveOut(sample[at++], `a second row of the header, ${units}. If it is data, use ${setting("header", true)}`);
    }
    return { width: Math.max(width, names.length), names, body: sample.slice(at) };
  }
  profile.checkDecimalComma(at, delimiter !== undefined || decimal !== undefined, notes);
  if (commented) notes.push(`Took the names of the columns from the comment on ${table.unit} ${comment?.place}.`);
  return { width, names: commented, body: sample.slice(at) };
}

export function noNumbers({ name, delimiter, isGrid }: Rows): ParseError {
  const inText = delimiter ? ` If it has some, name what separates them with ${setting("delimiter")}.` : "";
  const advice = isGrid ? ` If they are on another sheet, name it with ${setting("sheet")}.` : inText;
  return new ParseError(`${name}: the table has no row of numbers.${advice}`);
}

/** Whether the cells count up by one from `least` or `least` + 1, or from anywhere if it is left out. */
export function countsUp(cells: readonly Cell[], least?: number): boolean {
  const start = Number(cells[0]);
  if (!Number.isInteger(start) || (least !== undefined && start !== least && start !== least + 1)) return false;
  return cells.every((cell, i) => cell !== "" && Number(cell) === start + i);
}

/** Whether column j holds more text than numbers. */
export function isTextColumn(rows: readonly Row[], j: number): boolean {
  let balance = 0;
  for (const { cells } of rows) if (j < cells.length && !isMissing(cells[j])) balance += isNumber(cells[j]) ? -1 : 1;
  return balance > 0;
}

/** @param isExpected The caller says that there is a header, so it may be all numbers. */
function namesInComment({ cells }: Row, width: number, isExpected: boolean): string[] | undefined {
  const [first, ...rest] = cells.map(String);
  const bare = rest.some((name) => name[0] === first[0]) ? first : first.replace(/^[#%]+\s*/, "");
  const names = bare === "" && rest.length === width ? rest : [bare, ...rest];
  return names.length === width && (isExpected || (width > 1 && names.some(isText))) ? names : undefined;
}

function lengthOf(cells: readonly Cell[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

/** What the rows that hold numbers have in common, against which the rows above them are judged. */
class ColumnProfile {
  readonly width: number;
  /** The columns that hold anything. The others come from stray delimiters, or of a table that starts at B2. */
  private readonly used: number[];
  private readonly numeric: number[];
  private readonly isNumeric: ReadonlySet<number>;

  constructor(
    private readonly table: Rows,
    private readonly sample: readonly Row[],
  ) {
    const withNumbers = sample.filter(({ cells, isHeader }) => !isHeader && cells.some(isNumber));
    if (withNumbers.length === 0) throw noNumbers(table);
    const lengths = withNumbers.map(({ cells }) => cells.length);
    this.width = table.isGrid ? Math.max(...lengths) : commonest(withNumbers);
    if (this.width > MOST_COLUMNS) {
      throw faultAt(table, withNumbers[0].place, `a table may have ${MOST_COLUMNS} columns, not ${this.width}.`);
    }
    const rows = withNumbers.filter(({ cells }) => table.isGrid || cells.length === this.width);
    this.used = Array.from({ length: this.width }, (_, j) => j).filter((j) =>
      rows.some(({ cells }) => (cells[j] ?? "") !== ""),
    );
    this.numeric = this.used.filter((j) => !isTextColumn(rows, j));
    this.isNumeric = new Set(this.numeric);
  }

  /** Whether a row is a title: it starts with text and is too short or too long to be either the header or data. */
  isTitle(at: number): boolean {
    const { used, table, sample } = this;
    const { cells } = sample[at];
    const filled = cells.filter((cell) => cell !== "");
    const next = sample[at + 1];
    if (!next || !isText(filled[0] ?? "")) return false;
    const isAboveHeader = this.isUnits(next) && next.cells.filter((cell) => cell !== "").length >= filled.length;
    const length = lengthOf(cells);
    const fits = length === used[used.length - 1] + 1;
    if (filled.length === 1)
      return used.length === 1 ? isAboveHeader : isAboveHeader || !(fits || this.lacksCorner(at));
    if (isAboveHeader && this.numeric.some((j) => isText(cells[j] ?? "")) && filled.some(isNumber) && !this.hasLabels)
      return true;
    // A short row of data with a label is ragged, unless a header follows it.
    if (filled.some(isNumber)) return !fits && (table.delimiter === BLANKS ? !this.hasLabels : this.hasHeaderAfter(at));
    if (fits || this.lacksCorner(at)) return false;
    return table.delimiter === BLANKS || this.hasHeaderAfter(at);
  }

  /**
   * Whether a row is like the first line of scikit-learn's files: the numbers of rows and of features, and the names of
   * the classes.
   */
  isCounts({ cells }: Row): boolean {
    const [rows, features, ...classes] = cells.slice(0, lengthOf(cells));
    const isShaped = classes.length > 1 && classes.every(isText) && this.numeric.length === this.used.length;
    return isShaped && /^\d+$/.test(String(rows)) && Number(features) === this.used.length - 1;
  }

  /** Whether a row has text, and no number, above the columns of numbers, as a header or a row of units does. */
  isUnits({ cells }: Row): boolean {
    const above = cells.filter((_, j) => this.isNumeric.has(j));
    return above.some(isText) && !above.some(isNumber) && !above.some((cell) => MALFORMED_NUMBER.test(String(cell)));
  }

  isHeader(at: number, notes: string[]): boolean {
    const { table, sample, numeric } = this;
    const row = sample[at];
    const below = sample.slice(at + 1);
    const above = numeric.map((j) => row.cells[j] ?? "");
    const [texts, numbers] = [above.filter(isText), above.filter(isNumber)];
    if (below.length === 0) return false;
    if (texts.length > numbers.length || (texts.length === 0 && this.lacksCorner(at) && !row.cells.some(isNumber)))
      return true;
    const isAloneInQuotes = row.isQuoted && !below.some(({ isQuoted }) => isQuoted) && this.used[0] === numeric[0];
    if (isAloneInQuotes && /^[^,]+$/.test(row.cells.join(""))) return true;
    const hasEmptyCorner = row.cells[0] === "" && this.used[0] === 0;
    const isNumberedByPandas = row.cells.length > 2 && row.cells[1] === "0" && countsUp(row.cells.slice(1));
    if (hasEmptyCorner && (isNumberedByPandas || this.hasRowNames(below))) return true;
    if (texts.length > 0) {
      if (texts.length === 1 && /^\p{L}/u.test(String(above[0])) && numbers.length > 1 && countsUp(numbers))
        return true;
      const j = numeric[above.indexOf(texts[0])];
      throw faultAt(
        table,
        row.place,
        `column ${j + 1} holds ${describe(texts[0])} among numbers. If the row names the columns, use ` +
          `${setting("header", true)}; to leave it out, ${setting("skip")}; or else correct the cell.`,
      );
    }
    const hasFractions = below.some(({ cells }) => numeric.some((j) => /\d[.,]\d/.test(String(cells[j]))));
    const values = numbers.map(Number);
    const rises = values.length > 1 && values.every((x, j) => Number.isInteger(x) && (j === 0 || x > values[j - 1]));
    if (rises && (hasFractions || hasEmptyCorner || values[0] > 1000)) {
      notes.push(`Read ${table.unit} ${row.place} as data. If it names the columns, use ${setting("header", true)}.`);
    }
    return false;
  }

  namesIn(at: number): string[] {
    const { table, width, used } = this;
    const { cells, place } = this.sample[at];
    const names = [...(this.lacksCorner(at) ? [""] : []), ...cells.slice(0, lengthOf(cells)).map(String)];
    const isShort = cells.length < width && names.length <= used[used.length - 1];
    if (!table.isGrid && (isShort || names.length > width)) {
      throw faultAt(
        table,
        place,
        `the header has ${names.length} names, but the rows have ${width} cells. Correct it, leave it out with ` +
          `${setting("skip", place)}, or check ${setting("delimiter")}.`,
      );
    }
    return Array.from({ length: Math.max(width, names.length) }, (_, j) => names[j] ?? "");
  }

  /**
   * Handles lines such as 1,5, which may be one column with a decimal comma or two columns. It throws if one column is
   * more likely: there is one name above them, or a line like 1,05. Otherwise it notes that two were read.
   */
  checkDecimalComma(at: number, isSettled: boolean, notes: string[]): void {
    const { table, sample } = this;
    const lines = sample.slice(at).map(({ cells }) => cells.join());
    if (
      table.delimiter !== "," ||
      this.width > 2 ||
      !lines.some((line) => line.includes(",")) ||
      !lines.every((line) => isNumber(line) || isMissing(line))
    )
      return;
    const advice = `${describe(lines[0])} may be one column or two. Use ${setting("decimal", ",")} for one`;
    if (at > 0 && sample[at - 1].cells.length === 1) {
      throw faultAt(table, sample[at].place, `${advice}, or ${setting("skip", sample[at - 1].place)} for two.`);
    }
    if (isSettled) return;
    if (lines.some((line) => /,0\d/.test(line))) {
      throw faultAt(table, sample[at].place, `${advice}, or ${setting("delimiter", ",")} for two.`);
    }
    notes.push(`Read two columns. ${advice}.`);
  }

  private get hasLabels(): boolean {
    return this.numeric[0] !== this.used[0];
  }

  private hasHeaderAfter(at: number): boolean {
    return this.sample
      .slice(at + 1, at + 50)
      .some((row) => this.isUnits(row) && lengthOf(row.cells) >= this.used.length - 1);
  }

  /** Whether a header lacks the cell above the row names, as one from R's `write.table` does. */
  private lacksCorner(at: number): boolean {
    const { table, sample, width } = this;
    const { cells, isQuoted } = sample[at];
    if (table.delimiter === undefined || cells.length !== width - 1 || this.used.at(-1) !== width - 1) return false;
    const below = sample.slice(at + 1);
    if (below.length > 0 && below[0].cells.length === width && this.isUnits(below[0])) return false;
    return isQuoted ? below.every((row) => row.isQuoted) : width > 2 && this.hasRowNames(below);
  }

  private hasRowNames(rows: readonly Row[]): boolean {
    const firsts = rows.map(({ cells }) => cells[0]);
    return isTextColumn(rows, 0) || (rows.length > 1 && countsUp(firsts, 0));
  }
}

/**
 * The length that most rows have. A tie goes to the length with more rows that are free of text, and then to the first.
 */
function commonest(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows)
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + (cells.some(isText) ? 1 : 1.001));
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

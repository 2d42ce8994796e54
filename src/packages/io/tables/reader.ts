/** Makes a matrix of the rows of any table format. The first rows decide the layout, and the rest are streamed. */

import { describe } from "../../../matrix/arguments.js";
import { ParseError } from "../../../matrix/errors.js";
import type { Contents } from "../common/contents.js";
import { setting, type TableOptions } from "../common/table-options.js";
import { assignRoles, Columns, type Roles } from "./columns.js";
import { Entries } from "./entries.js";
import { unguard } from "./formulas.js";
import { findLayout, noNumbers } from "./layout.js";
import { isMissing, isNumber, NumberReader } from "./numbers.js";
import { type Cell, faultAt, type Row, type Rows, Strings, Tally } from "./rows.js";

const SAMPLE_ROWS = 1000;
const SAMPLE_CELLS = 2 ** 18;
const SAMPLE_CHARACTERS = 2 ** 25;

const SETTLE_MISSING = `Use ${setting("missing", "drop")} to leave out such rows, or ${setting("missing", "nan")} to read NaN.`;

export function readTable(table: Rows, options: TableOptions, notes: string[]): Contents {
  if (options.skip)
    notes.push(`Left out the first ${options.skip} ${table.unit}${options.skip > 1 ? "s" : ""}, as asked.`);
  const filter = new RowFilter(table);
  const layout = findLayout(table, filter.sample, filter.leadingComment, options, notes);
  if (layout.body.length === 0) throw noNumbers(table);
  const asText = (cell: Cell): string => (table.delimiter ? unguard(String(cell)) : String(cell));
  const columns = new Columns(table.name, layout.width, layout.names?.map(asText));
  const roles = assignRoles(table, layout, columns, options, notes);
  const { data, label, unasked } = roles;

  const numbers = new NumberReader(options.decimal);
  for (const { cells } of layout.body) for (const j of data) numbers.learn(cells[j] ?? "");
  const converter = new Converter(table, columns, roles, numbers, options);
  const labels = new Strings(`${table.name}: there are too many labels. Leave them out with ${setting("ignore")}.`);
  for (const rows of [layout.body, filter.rest()]) {
    for (const row of rows) if (converter.add(row) && label !== undefined) labels.add(asText(row.cells[label] ?? ""));
  }
  if (converter.entries.rows === 0) throw new ParseError(`${table.name}: every row has a missing value.`);

  if (numbers.hasDecimalCommas && !options.decimal) notes.push("Read commas as decimal marks.");
  if (numbers.doubtful && table.delimiter === ";") {
    notes.push(
      `Read the point in ${numbers.doubtful} as decimal. If it groups thousands, use ${setting("decimal", ",")}.`,
    );
  }
  return {
    matrix: converter.entries.toMatrix(),
    isVector: data.length === 1,
    columns: columns.names && data.map((j) => columns.names?.[j] as string),
    labels: label === undefined ? undefined : labels.list,
    labelName: (label !== undefined && columns.names?.[label]) || undefined,
    notes: [...notes, ...filter.notes(), ...converter.notes()],
    unasked,
  };
}

/** Sets aside blank rows and comments. */
class RowFilter {
  readonly sample: Row[] = [];
  /** The last comment above all other rows. */
  leadingComment: Row | undefined;
  private readonly blanks = new Tally("empty");
  private readonly comments = new Tally("comments");
  private startsWithNumbers = false;

  constructor(private readonly table: Rows) {
    const head: Row[] = [];
    for (let cells = 0, characters = 0; head.length < SAMPLE_ROWS; ) {
      const row = this.nextFilled();
      if (!row) break;
      // However long a preamble of comments is, it must not use up the sample.
      if (
        head.length === 0 &&
        this.isMarked(row) &&
        /^[#%]+(\s|$)/.test(String(row.cells[0])) &&
        !isCounterHeader(row, table)
      ) {
        this.setAside(row);
        continue;
      }
      head.push(row);
      cells += row.cells.length;
      characters += row.cells.reduce((sum: number, cell) => sum + (typeof cell === "string" ? cell.length : 0), 0);
      if (head.length > 3 && (cells > SAMPLE_CELLS || characters > SAMPLE_CHARACTERS)) break;
    }
    this.startsWithNumbers = head.some((row) => isNumber(row.cells[0]));
    for (const row of head) {
      if (this.isComment(row) && !(row === head[0] && isCounterHeader(row, table))) this.setAside(row);
      else this.sample.push(row);
    }
  }

  *rest(): Generator<Row> {
    for (let row = this.nextFilled(); row; row = this.nextFilled()) {
      if (this.isComment(row)) this.setAside(row);
      else yield row;
    }
  }

  notes(): string[] {
    return [...this.comments.notes(this.table.unit), ...this.blanks.notes(this.table.unit)];
  }

  private nextFilled(): Row | undefined {
    for (;;) {
      const { done, value: row } = this.table.rows.next();
      if (done) return undefined;
      if (row.cells.some((cell) => cell !== "")) return row;
      // Quotation marks around nothing are how a single column shows a missing value.
      if (row.isQuoted && row.cells.length === 1) return row;
      this.blanks.add(row.place);
    }
  }

  private setAside(row: Row): void {
    this.comments.add(row.place);
    if (this.sample.length === 0) this.leadingComment = row;
  }

  /**
   * Whether a row starts with # or %, the marks of a comment. Excel's #N/A, #DIV/0! and #NAME? are cells, and do not
   * count.
   */
  private isMarked({ cells: [first], isQuoted }: Row): boolean {
    if (this.table.delimiter === undefined || isQuoted || typeof first !== "string") return false;
    return (first[0] === "#" || first[0] === "%") && !isMissing(first) && !/^#[A-Z/0]+[!?]$/.test(first);
  }

  /** Whether a row is a comment. A label such as #12 or #ff0000 starts no comment. */
  private isComment(row: Row): boolean {
    if (!this.isMarked(row)) return false;
    return this.startsWithNumbers || !/^.[^\s#%]/.test(String(row.cells[0])) || !row.cells.some(isNumber);
  }
}

/** Whether a row is a header whose first column is named #, such as `#,x,y`. */
function isCounterHeader({ cells }: Row, { delimiter }: Rows): boolean {
  return cells[0] === "#" && delimiter !== " " && delimiter !== "\t" && cells.length > 1 && cells[1] !== "";
}

/** Turns rows of cells into rows of numbers. */
class Converter {
  readonly entries: Entries;
  private readonly re: Float64Array;
  private readonly im: Float64Array;
  private readonly dropped = new Tally("missing values, or too few or too many cells");
  private readonly leastCells: number;
  private filledIn = 0;
  private firstFilledIn = "";

  constructor(
    private readonly table: Rows,
    private readonly columns: Columns,
    private readonly roles: Roles,
    private readonly numbers: NumberReader,
    private readonly options: TableOptions,
  ) {
    const { data, label = 0 } = roles;
    this.entries = new Entries(table.name, data.length);
    this.re = new Float64Array(data.length);
    this.im = new Float64Array(data.length);
    this.leastCells = table.isGrid ? 0 : Math.max(data[data.length - 1], label) + 1;
  }

  /** Converts a row and appends it. Returns false if the row was left out. */
  add(row: Row): boolean {
    const { re, im, numbers } = this;
    const { cells } = row;
    const { data } = this.roles;
    const drops = this.options.missing === "drop";
    if (!this.checkShape(row) || (drops && data.some((j) => isMissing(cells[j] ?? "")))) return this.drop(row);
    let isComplex = false;
    for (let k = 0; k < data.length; k++) {
      const value = numbers.read(cells[data[k]] ?? "") ?? this.fillIn(row, data[k]);
      if (typeof value === "number") {
        re[k] = value;
      } else {
        if (!isComplex) im.fill(0);
        isComplex = true;
        re[k] = value.re;
        im[k] = value.im;
      }
    }
    if (drops && (re.some(Number.isNaN) || (isComplex && im.some(Number.isNaN)))) return this.drop(row);
    this.entries.add(re, isComplex ? im : undefined);
    return true;
  }

  notes(): string[] {
    const { filledIn, firstFilledIn } = this;
    const note = `Read ${filledIn} missing value${filledIn > 1 ? "s" : ""} as NaN, starting at ${firstFilledIn}.`;
    return [...this.dropped.notes(this.table.unit), ...(filledIn > 0 ? [note] : [])];
  }

  private drop({ place }: Row): false {
    this.dropped.add(place);
    return false;
  }

  /** Checks the number of cells. A ragged row is an error, unless it is to be left out, which returns false. */
  private checkShape(row: Row): boolean {
    const { table, columns, options } = this;
    const { cells, place } = row;
    const { blank } = this.roles;
    const stray = cells.findIndex((cell, j) => (j >= columns.width || (blank.size > 0 && blank.has(j))) && cell !== "");
    if (stray < 0 && (cells.length >= this.leastCells || options.missing === "nan")) return true;
    if (options.missing === "drop") return false;
    if (stray < 0) {
      const counts = `the row has ${cells.length} of ${columns.width} cells`;
      throw faultAt(table, place, `${counts}, and ends before ${columns.title(cells.length)}. ${SETTLE_MISSING}`);
    }
    const check = table.delimiter ? `check ${setting("delimiter")} and the quotation marks` : "correct the row";
    throw this.fault(
      row,
      stray,
      `${describe(cells[stray])} stands where other rows have nothing. Use ${setting("missing", "drop")} to leave out such rows, or ${check}.`,
    );
  }

  /** NaN for a missing value, if that was asked for. Any other cell that was not read is an error. */
  private fillIn(row: Row, j: number): number {
    const { columns } = this;
    const cell = String(row.cells[j] ?? "");
    if (isNumber(cell)) throw this.fault(row, j, this.numbers.explain(cell));
    if (!isMissing(cell)) {
      const advice = `leave out the column with ${columns.picking("ignore", j)}, or make it the labels with ${columns.picking("label", j)}`;
      throw this.fault(row, j, `${describe(cell)} is not a number. Correct it, ${advice}.`);
    }
    if (this.options.missing !== "nan") {
      const what = cell === "" ? "the cell is empty" : `${describe(cell)} is a missing value`;
      throw this.fault(
        row,
        j,
        `${what}. ${SETTLE_MISSING} To leave out the column, use ${columns.picking("ignore", j)}.`,
      );
    }
    if (this.filledIn++ === 0) this.firstFilledIn = this.locate(row, j);
    return NaN;
  }

  private locate({ place }: Row, j: number): string {
    return `${this.table.unit} ${place}, ${this.columns.title(j)}`;
  }

  private fault(row: Row, j: number, cause: string): ParseError {
    return new ParseError(`${this.table.name}, ${this.locate(row, j)}: ${cause}`);
  }
}

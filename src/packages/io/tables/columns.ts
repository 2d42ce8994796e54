/** Decides which columns of a table go into the matrix, and which one labels its rows. */

import { describe } from "../../../matrix/arguments.js";
import { ArgumentError, ParseError } from "../../../matrix/errors.js";
import { setting, type TableOptions } from "../common/table-options.js";
import { countsUp, isTextColumn, type Layout } from "./layout.js";
import { isText } from "./numbers.js";
import { listNames, type Rows } from "./rows.js";

export interface Roles {
  readonly data: readonly number[];
  readonly label: number | undefined;
  /** Columns that have no name, and are empty in the sample. */
  readonly blank: ReadonlySet<number>;
  /**
   * Describes a column that was left out of the matrix although no option asked for that, and names the option that
   * would. An unnamed index does not count.
   */
  readonly unasked?: string;
}

/** What pandas calls an index that it has read back as a column. */
const UNNAMED = /^(|Unnamed: 0)$/;
const COUNTER = /^(id|idx|index|no\.?|nr\.?|row|#)$/i;

/** The columns of a file, as options refer to them and as messages name them. */
export class Columns {
  constructor(
    private readonly file: string,
    readonly width: number,
    readonly names?: readonly string[],
  ) {}

  /** How a message names column j. It counts from 1, as an editor does. */
  title(j: number): string {
    return this.names?.[j] ? `column ${j + 1} (${describe(this.names[j])})` : `column ${j + 1}`;
  }

  /** The flag and option that pick column j. */
  picking(key: "label" | "ignore", j: number): string {
    const name = this.names?.[j];
    return setting(
      key,
      name && name.length <= 40 && this.names?.indexOf(name) === this.names?.lastIndexOf(name) ? name : j,
    );
  }

  /** The columns that the options name, and the others. */
  chosen({ label, ignore = [] }: TableOptions, notes: string[]): { label: number | undefined; rest: number[] } {
    const labelAt = label === undefined ? undefined : this.find(label);
    const ignored = new Set(ignore.map((column) => this.find(column)));
    if (labelAt !== undefined && ignored.has(labelAt)) {
      throw new ArgumentError(`${this.file}: ${this.title(labelAt)} cannot be both the labels and ignored.`);
    }
    for (const j of ignored) notes.push(`Left out ${this.title(j)}, as asked.`);
    if (labelAt !== undefined) notes.push(`Took ${this.title(labelAt)} as the labels.`);
    const all = Array.from({ length: this.width }, (_, j) => j);
    return { label: labelAt, rest: all.filter((j) => j !== labelAt && !ignored.has(j)) };
  }

  /**
   * The index of a column given by name or position. A string of digits that is no column's name is a position, since
   * the command line passes positions as strings.
   */
  private find(column: string | number): number {
    const { file, width, names } = this;
    const named = typeof column === "string" && names ? names.indexOf(column) : -1;
    if (named >= 0) {
      if (named === names?.lastIndexOf(String(column))) return named;
      throw new ArgumentError(`${file} has several columns named ${describe(column)}. Give a position, from 0.`);
    }
    const position = /^-?\d+$/.test(String(column)) ? Number(column) : NaN;
    if (position >= -width && position < width) return (position + width) % width;
    const known = names ? `Its columns are ${listNames(names)}` : "It has no header";
    throw new ArgumentError(
      `${file} has no column ${describe(column)}. ${known}, and positions run from 0 to ${width - 1}, or back from -1.`,
    );
  }
}

export function assignRoles(
  table: Rows,
  layout: Layout,
  columns: Columns,
  options: TableOptions,
  notes: string[],
): Roles {
  const { names, body } = layout;
  const chosen = columns.chosen(options, notes);
  const isBlank = (j: number): boolean => !names?.[j] && body.every(({ cells }) => (cells[j] ?? "") === "");
  const [first, last] = [chosen.rest.find((j) => !isBlank(j)) ?? 0, chosen.rest.findLast((j) => !isBlank(j)) ?? 0];
  // Without a header, an empty column between others is as likely to be missing data.
  const blank = chosen.rest.filter((j) => (names || j < first || j > last) && isBlank(j));
  if (blank.length > 0) {
    const which =
      blank.length === 1 ? columns.title(blank[0]) : `${blank.length} columns, from ${columns.title(blank[0])} on`;
    notes.push(`Left out ${which}: empty.`);
  }
  const skipped = new Set(blank);
  const filled = chosen.rest.filter((j) => !skipped.has(j));
  const name = filled[0] === 0 || table.isGrid ? names?.[first] : undefined;
  const isUnnamed = name !== undefined && UNNAMED.test(name);
  const isCounter =
    COUNTER.test(name ?? "") &&
    body.length > 1 &&
    countsUp(
      body.map(({ cells }) => cells[first]),
      0,
    );
  const index = (isUnnamed || isCounter) && filled.length > 1 ? first : undefined;
  const texts = filled.filter((j) => j !== index && isTextColumn(body, j));
  const label = chosen.label ?? texts.shift() ?? index;
  if (texts.length > 0) throw strayText(table, layout, columns, texts[0], label as number);
  if (index !== undefined && index !== label) notes.push(`Left out ${columns.title(index)}: an index.`);
  const isGuess = label !== undefined && chosen.label === undefined;
  if (isGuess)
    notes.push(`Took ${columns.title(label)} as the labels: it ${label === index ? "is an index" : "holds text"}.`);
  const data = filled.filter((j) => j !== label && j !== index);
  if (data.length === 0) throw new ParseError(`${table.name}: no column of numbers is left.`);
  const unasked = [isGuess && label !== index ? label : undefined, isCounter ? index : undefined].find(
    (j) => j !== undefined,
  );
  if (unasked === undefined) return { data, label, blank: skipped };
  return {
    data,
    label,
    blank: skipped,
    unasked: `${columns.title(unasked)} holds labels. Leave it out with ${columns.picking("ignore", unasked)}`,
  };
}

function strayText({ name, unit }: Rows, { body }: Layout, columns: Columns, j: number, label: number): ParseError {
  const { place, cells } = body.find((row) => isText(row.cells[j] ?? "")) ?? body[0];
  return new ParseError(
    `${name}, ${unit} ${place}, ${columns.title(j)}: ${describe(cells[j])} is text, and the labels are in ` +
      `${columns.title(label)}. Leave it out with ${columns.picking("ignore", j)}, and choose the labels with ${setting("label")}.`,
  );
}

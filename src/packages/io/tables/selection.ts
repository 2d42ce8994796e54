/** Takes labels from a matrix that was not read as a table, and leaves out columns and rows of it. */

import { ArgumentError } from "../../../matrix/errors.js";
import { allocate } from "../../../matrix/matrix.js";
import { toComplex } from "../../../matrix/scalar.js";
import type { Contents } from "../common/contents.js";
import type { TableOptions } from "../common/table-options.js";
import { Columns } from "./columns.js";
import { MOST_COLUMNS, Strings, Tally } from "./rows.js";
import { formatEntry } from "./writer.js";

/** Whether the options ask for anything to be left out. */
export function selects({ label, ignore = [], missing }: TableOptions): boolean {
  return label !== undefined || ignore.length > 0 || missing === "drop";
}

export function select(name: string, contents: Contents, options: TableOptions): Contents {
  if (!selects(options)) return contents;
  const drops = options.missing === "drop";
  const { matrix: A } = contents;
  if (A.cols > MOST_COLUMNS) throw new ArgumentError(`${name} has over ${MOST_COLUMNS} columns, too many for a table.`);
  const notes: string[] = [];
  const { label, rest } = new Columns(name, A.cols).chosen(options, notes);
  if (rest.length === 0) throw new ArgumentError(`${name}: no column of numbers is left.`);
  const B = allocate(A.type, A.rows, rest.length);
  const labels = new Strings(`${name}: there are too many labels.`);
  const dropped = new Tally("missing values");
  let rows = 0;
  for (let i = 0; i < A.rows; i++) {
    const row = rest.map((j) => A.read(i, j));
    if (drops && row.map(toComplex).some(({ re, im }) => Number.isNaN(re) || Number.isNaN(im))) {
      dropped.add(i + 1);
      continue;
    }
    for (const [k, entry] of row.entries()) B.set(rows, k, entry);
    if (label !== undefined) labels.add(formatEntry(A.read(i, label)));
    rows++;
  }
  return {
    matrix: B.slice(0, rows),
    isVector: contents.isVector,
    labels: label === undefined ? undefined : labels.list,
    notes: [...notes, ...dropped.notes("row")],
  };
}

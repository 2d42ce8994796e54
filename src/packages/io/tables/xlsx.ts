/** The rows of one sheet of an .xlsx file. A formula gives the value that was last computed for it. */

import { describe } from "../../../matrix/arguments.js";
import { type ByteSource, malformed } from "../common/source.js";
import type { TableOptions } from "../common/table-options.js";
import { parseDecimal } from "../text/decimal.js";
import type { Cell, Row, Rows } from "./rows.js";
import { openWorkbook, type Workbook, withRun } from "./workbook.js";
import { type Attributes, walkXml } from "./xml.js";

/** Excel's own limit, column XFD. */
const MOST_COLUMNS = 2 ** 14;
const DAY = 86_400_000;

export function xlsxRows(source: ByteSource, { sheet, skip = 0 }: TableOptions, notes: string[]): Rows {
  return { name: source.name, unit: "row", isGrid: true, rows: rowsOf(openWorkbook(source, sheet, notes), skip) };
}

function* rowsOf(workbook: Workbook, skip: number): Generator<Row> {
  const { sheet } = workbook;
  // Parsed rows are queued without their empty cells, since a few bytes of XML can imply thousands of those.
  const ready: { place: number; filled: Map<number, Cell> }[] = [];
  let filled = new Map<number, Cell>();
  let [place, column, text] = [0, -1, ""];
  let cell: Attributes = {};
  const walk = walkXml(sheet, {
    open(tag, attributes): void {
      if (tag === "row") [place, column, filled] = [Number(attributes.r) || place + 1, -1, new Map()];
      if (tag === "c") [cell, column, text] = [attributes, columnOf(sheet, attributes.r, column), ""];
    },
    close(tag, content, parent): void {
      text = tag === "v" ? content : withRun(sheet, text, tag, content, parent);
      const value = tag === "c" && text !== "" ? cellOf(workbook, cell, text) : "";
      if (value !== "") filled.set(column, value);
      if (tag === "row" && place > skip) ready.push({ place, filled });
    },
  });
  let last = skip;
  for (const _ of walk) {
    for (const row of ready.splice(0)) {
      // A sheet does not list its empty rows. One empty row is yielded for each gap.
      if (row.place > last + 1) yield { place: last + 1, cells: [] };
      const cells = new Array<Cell>(Math.max(-1, ...row.filled.keys()) + 1).fill("");
      for (const [j, value] of row.filled) cells[j] = value;
      yield { place: row.place, cells };
      last = row.place;
    }
  }
}

/** The position, from 0, of a cell such as "AB12". One without a reference follows the cell before it. */
function columnOf(sheet: ByteSource, reference: string | undefined, before: number): number {
  const letters = [...(/^[A-Z]{1,4}/.exec(reference ?? "")?.[0] ?? "")];
  const column = (letters.reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) || before + 2) - 1;
  if (column > before && column < MOST_COLUMNS) return column;
  throw malformed(sheet, `the cell ${describe(reference)} is out of order, or beyond column XFD.`);
}

function cellOf({ sheet, strings, isDate, epoch }: Workbook, { r, s = "0", t = "n" }: Attributes, text: string): Cell {
  if (t === "b") return text === "0" ? "FALSE" : "TRUE";
  if (t !== "n" && t !== "s") return text.trim();
  const number = parseDecimal(text.trim()) ?? NaN;
  const value: Cell | undefined = t === "s" ? strings[number] : number;
  if (value === undefined || !Number.isFinite(number)) {
    throw malformed(sheet, `the cell ${describe(r)} has the damaged value ${describe(text)}. Save the workbook again.`);
  }
  if (t === "s" || !isDate[Number(s)]) return value;
  // A date is text, so that its serial number is not taken for a measurement.
  const date = new Date(epoch + Math.round(number * DAY)).toJSON() as string | null;
  return date?.replace(/(T00:00:00)?\.000Z$|Z$/, "") ?? "########";
}

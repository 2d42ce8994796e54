/** The numbers in a table's cells: real or complex, with either decimal mark, and perhaps with grouped thousands. */

import { describe } from "../../../matrix/arguments.js";
import type { Complex } from "../../../matrix/scalar.js";
import { setting } from "../common/table-options.js";
import { parseDecimal, parseNonFinite } from "../text/decimal.js";
import type { Cell } from "./rows.js";

type Mark = "." | ",";

const MISSING = /^(|na|n\/a|n\.a\.|#n\/a|#nv|<na>|null|none|missing|[?.\-–—])$/i;
const PLAIN = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
/** Matches a number such as 1,234, whose mark might be decimal or might group thousands. */
const AMBIGUOUS = /^[+\-−]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,'’ \u00a0\u2009\u202f])\d{3}(?:\1\d{3})*(?=$|[.,])/;
/** The exact decimal form of a double has fewer characters than this. */
const MOST_CHARACTERS = 1100;

export function isMissing(cell: Cell): boolean {
  return typeof cell === "string" && MISSING.test(cell);
}

/** Whether the cell is a number under either decimal mark. */
export function isNumber(cell: Cell): boolean {
  return typeof cell === "number" || PLAIN.test(cell) || (parse(cell, ".") ?? parse(cell, ",")) !== undefined;
}

export function isText(cell: Cell): boolean {
  return !isMissing(cell) && !isNumber(cell);
}

/** Reads the cells of one table, which share a decimal mark. */
export class NumberReader {
  private mark: Mark | undefined;
  /** Whether the mark that is not decimal is known to group thousands. */
  private groups: boolean;
  /** A cell such as 1.234 that was read with a decimal point, though no other cell showed that to be right. */
  doubtful: string | undefined;

  constructor(private readonly given: Mark | undefined) {
    this.mark = given;
    this.groups = given !== undefined;
  }

  get hasDecimalCommas(): boolean {
    return this.mark === ",";
  }

  /** Learns the table's decimal mark from a cell that can be read in only one way. */
  learn(cell: Cell): void {
    if (typeof cell === "number" || (this.mark && PLAIN.test(cell)) || !/[.,]/.test(cell)) return;
    const marks = ([".", ","] as const).filter((mark) => parse(cell, mark) !== undefined);
    if (marks.length !== 1) return;
    this.mark ??= marks[0];
    this.groups ||= this.mark === marks[0] && cell.includes(otherThan(this.mark));
  }

  /** The cell's number, or undefined if the cell is not surely one. `explain` then tells why. */
  read(cell: Cell): number | Complex | undefined {
    if (typeof cell === "number") return cell;
    if (this.mark !== "," && PLAIN.test(cell)) {
      if (this.mark === undefined && cell.includes(".")) {
        this.mark = ".";
        if (AMBIGUOUS.test(cell)) this.doubtful = cell;
      }
      const value = Number(cell);
      return Number.isFinite(value) ? value : undefined;
    }
    if (this.mark === undefined) this.learn(cell);
    const mark = this.mark ?? ".";
    if (!this.groups && AMBIGUOUS.test(cell) && !cell.includes(mark)) return undefined;
    const value = parse(cell, mark);
    return value === OVERFLOW ? undefined : value;
  }

  /** Why a cell that looks like a number was not read. */
  explain(cell: string): string {
    const shown = describe(cell);
    if (AMBIGUOUS.test(cell)) {
      const mark = cell.includes(",") ? "," : ".";
      return (
        `${shown} is ambiguous. Use ${setting("decimal", mark)} to read it as ${cell.replace(",", ".")}, ` +
        `or ${setting("decimal", otherThan(mark))} to read it as ${cell.replace(mark, "")}.`
      );
    }
    const mark = this.mark ?? ".";
    if (parse(cell, mark) === OVERFLOW) return `${shown} is too large for a double.`;
    const reason = this.given ? "the one given" : "that of other cells";
    return `${shown} does not have the decimal mark "${mark}", ${reason}. Use one mark, and name it with ${setting("decimal")}.`;
  }
}

const OVERFLOW = Symbol("overflow");

function otherThan(mark: Mark): Mark {
  return mark === "." ? "," : ".";
}

function parse(cell: string, mark: Mark): number | Complex | typeof OVERFLOW | undefined {
  if (cell.length > MOST_CHARACTERS) return undefined;
  const text = cell.replace(/[−–]/g, "-");
  return parseReal(text, mark) ?? parseComplex(text, mark);
}

function parseReal(text: string, mark: Mark): number | typeof OVERFLOW | undefined {
  const [, separator = mark] = GROUPED.exec(text) ?? [];
  const ungrouped = separator === mark ? text : text.replace(GROUPED, (whole) => whole.replaceAll(separator, ""));
  if (ungrouped.includes(otherThan(mark))) return undefined;
  const value = parseDecimal(ungrouped.replace(",", "."));
  return value === Infinity || value === -Infinity ? OVERFLOW : (value ?? parseNonFinite(text));
}

/**
 * Parses a complex number as Python, R, MATLAB and Julia write it: (1+2j), 1-2i, 1 + 2im, 2j. Old versions of NumPy
 * wrote 1+-2j.
 */
function parseComplex(text: string, mark: Mark): Complex | typeof OVERFLOW | undefined {
  const bare = text.startsWith("(") && text.endsWith(")") ? text.slice(1, -1).trim() : text;
  const unit = /(?:[ij]|im)$/i.exec(bare);
  if (!unit) return undefined;
  const sum = bare.slice(0, unit.index).replace("+-", "-");
  const sign = [...sum.matchAll(/[^de][+-]/gi)].at(-1);
  const at = sign ? sign.index + 1 : 0;
  const re = sign ? parseReal(sum.slice(0, at).trim(), mark) : 0;
  const im = parseReal(sum.slice(at).replace(/^([+-]) +/, "$1"), mark);
  if (re === undefined || im === undefined) return undefined;
  return re === OVERFLOW || im === OVERFLOW ? OVERFLOW : { re, im };
}

/** Formats matrices and scalars for people to read. */

import type { Complex } from "./scalar.js";

interface Printable {
  readonly rows: number;
  readonly cols: number;
  get(i: number, j: number): number | Complex;
}

const SIGNIFICANT_DIGITS = 6;
/** Up to this many rows or columns are all shown. Of more, only `SHOWN_AT_EDGE` are shown at each end. */
const SHOWN_WHOLE = 10;
const SHOWN_AT_EDGE = 4;
const GAP = -1;

function formatReal(x: number): string {
  const rounded = Number(x.toPrecision(SIGNIFICANT_DIGITS));
  const size = Math.abs(rounded);
  if (Number.isInteger(x) && size < 1e9) return String(x);
  return size >= 1e6 || size < 1e-4 ? rounded.toExponential() : String(rounded);
}

export function formatScalar(x: number | Complex): string {
  if (typeof x === "number") return formatReal(x);
  return `${formatReal(x.re)}${x.im < 0 ? "-" : "+"}${formatReal(Math.abs(x.im))}i`;
}

export function formatShape({ rows, cols }: { rows: number; cols: number }): string {
  return `${rows}×${cols}`;
}

function shownIndices(count: number): number[] {
  if (count <= SHOWN_WHOLE) return Array.from({ length: count }, (_, i) => i);
  const edge = Array.from({ length: SHOWN_AT_EDGE }, (_, i) => i);
  return [...edge, GAP, ...edge.map((i) => count - SHOWN_AT_EDGE + i)];
}

/** The entries in aligned columns between brackets, with the middle of a large matrix left out. */
export function formatEntries(A: Printable): string {
  if (A.rows === 0 || A.cols === 0) return "[]";
  const cell = (i: number, j: number): string => {
    if (i === GAP) return j === GAP ? "⋱" : "⋮";
    return j === GAP ? "…" : formatScalar(A.get(i, j));
  };
  const columns = shownIndices(A.cols);
  const cells = shownIndices(A.rows).map((i) => columns.map((j) => cell(i, j)));
  const widths = columns.map((_, j) => Math.max(...cells.map((row) => row[j].length)));
  const lines = cells.map((row) => `  ${row.map((text, j) => text.padStart(widths[j])).join("  ")}`);
  return `[\n${lines.join("\n")}\n]`;
}

/** A matrix as a grid of colours. Zeros stay white, which shows the pattern of a sparse one. */

import type { ColorValueRef, Mark, Spec } from "vega";
import { formatShape } from "../../../matrix/format.js";
import type { Entry } from "../../../matrix/rows.js";
import { scalarType } from "../../../matrix/scalar.js";
import type { Matrix } from "../../../packages/ashlar/index.js";
import { SparseMatrix } from "../../../packages/sparse/index.js";
import { entryAt } from "../../../packages/sparse/storage/csr.js";
import { colourBar, type Key } from "./colours.js";
import { framed } from "./frame.js";
import { axisOf, extentOf, indexRuler, linearRuler, logRulerIfGraded, type Ruler, scaleOf } from "./rulers.js";

/** The most cells along each side. In a larger matrix, a cell stands for a block of entries. */
const MOST_CELLS = 128;

/** The lengths of the map's sides, in pixels. The short side of a very thin matrix is stretched to `SHORT_SIDE`. */
const LONG_SIDE = 512;
const SHORT_SIDE = 128;

const NOT_FINITE = "#ff00ff";

/** How the rows, or the columns, are divided into cells. */
interface Side {
  /** The number of rows, or columns, in a cell. */
  readonly step: number;
  readonly cells: number;
  /** The size of a cell in pixels. It is a whole number, so that no seams show between cells. */
  readonly pixels: number;
}

export function heatMap(title: string, A: Matrix | SparseMatrix): Spec {
  const [down, across] = [A.rows, A.cols].map((length) => sideOf(length, Math.max(A.rows, A.cols)));
  const pooled = pool(A, down, across);
  const { ruler, key } = shadingOf(pooled, scalarType(A.dtype).isComplex);
  const cells = [...pooled.entries()]
    .filter(([, value]) => value !== 0)
    .map(([k, value]) => ({
      x: (k % across.cells) * across.pixels,
      y: Math.floor(k / across.cells) * down.pixels,
      shade: Number.isFinite(value) ? ruler.place(value) : null,
    }));
  const block = formatShape({ rows: down.step, cols: across.step });
  const notes = [
    `${formatShape(A)} ${A.dtype}${A.rows * A.cols === 0 ? ", with no entries" : ""}`,
    ...(down.step * across.step > 1 ? [`A cell shows the entry of largest modulus in a block of ${block}`] : []),
    ...(cells.some(({ shade }) => shade === null) ? ["Magenta marks NaN or ±Infinity"] : []),
  ];
  const [x, y] = [indexRuler("column", 0, across.cells * across.step), indexRuler("row", 0, down.cells * down.step)];
  return framed(title, notes, {
    width: across.cells * across.pixels,
    height: down.cells * down.pixels,
    data: [{ name: "cells", values: cells }],
    scales: [scaleOf("x", x.extent), scaleOf("y", [y.extent[1], y.extent[0]]), ...key.scales],
    axes: [axisOf("x", x), axisOf("y", y)],
    legends: cells.some(({ shade }) => shade !== null) ? key.legends : [],
    marks: [rectangles(down, across)],
    encode: { enter: { stroke: { value: "#888" } } },
  });
}

function sideOf(length: number, longest: number): Side {
  const step = Math.max(Math.ceil(length / MOST_CELLS), 1);
  const cells = Math.max(Math.ceil(length / step), 1);
  return { step, cells, pixels: Math.round(Math.max((LONG_SIDE * length) / (longest || 1), SHORT_SIDE) / cells) };
}

/** Each block's entry of largest modulus, by rows: with its sign if it is real, and NaN if any is NaN. */
function pool(A: Matrix | SparseMatrix, down: Side, across: Side): Float64Array {
  const pooled = new Float64Array(down.cells * across.cells);
  const offer = (i: number, j: number, z: Entry): void => {
    const value = typeof z === "number" ? z : Math.hypot(z.re, z.im);
    const k = Math.floor(i / down.step) * across.cells + Math.floor(j / across.step);
    if (Math.abs(value) > Math.abs(pooled[k]) || Number.isNaN(value)) pooled[k] = value;
  };
  for (let i = 0; i < A.rows; i++) {
    if (A instanceof SparseMatrix) {
      const { rowStarts, columns } = A.csr;
      for (let p = rowStarts[i]; p < rowStarts[i + 1]; p++) offer(i, columns[p], entryAt(A.csr, p));
    } else {
      for (let j = 0; j < A.cols; j++) offer(i, j, A.read(i, j));
    }
  }
  return pooled;
}

/**
 * Chooses the colour scale. Signs are shown, in red and blue, unless the sizes span so wide a range that most cells
 * would be blank.
 */
function shadingOf(pooled: Float64Array, isComplex: boolean): { ruler: Ruler; key: Key } {
  const [, most] = extentOf(pooled.map(Math.abs));
  const logarithmic = logRulerIfGraded("modulus", pooled);
  if (!logarithmic && pooled.some((value) => value < 0)) {
    const ruler = linearRuler("entry", [-most, most]);
    return { ruler, key: colourBar(ruler, "redblue") };
  }
  const ruler = logarithmic ?? linearRuler(isComplex ? "modulus" : "entry", [0, most]);
  return { ruler, key: colourBar(ruler, "viridis") };
}

function rectangles(down: Side, across: Side): Mark {
  const fill: (ColorValueRef & { test?: string })[] = [
    { test: "datum.shade === null", value: NOT_FINITE },
    { scale: "colour", field: "shade" },
  ];
  const size = { width: { value: across.pixels }, height: { value: down.pixels } };
  return {
    type: "rect",
    from: { data: "cells" },
    encode: { enter: { x: { field: "x" }, y: { field: "y" }, ...size, fill } },
  };
}

/** Plots samples by their first two scores, coloured by label. A single score is drawn against the sample's row. */

import type { Spec } from "vega";
import type { Matrix } from "../../../packages/ashlar/index.js";
import { colouringOf, UNIFORM } from "./colours.js";
import { framed } from "./frame.js";
import { dots, placePoints } from "./points.js";
import { extentOf, indexRuler, linearRuler, planeOf } from "./rulers.js";

export interface Scores {
  readonly title: string;
  /** A real matrix with a sample in each row. */
  readonly scores: Matrix;
  /** A title for each column. */
  readonly axes: readonly string[];
  readonly labels?: readonly string[];
  readonly labelName?: string;
}

export function scoresPlot({ title, scores, axes, labels, labelName }: Scores): Spec {
  const { rows, cols } = scores;
  const [first, second] = [0, 1].map((j) =>
    Float64Array.from({ length: rows }, (_, i) => (j < cols ? (scores.read(i, j) as number) : i)),
  );
  const x = linearRuler(axes[0], extentOf(first));
  const y = cols > 1 ? linearRuler(axes[1], extentOf(second)) : indexRuler("row", 0, rows);
  const { groupOf, look, legends, scales } = labels ? colouringOf(labels, labelName || "label") : UNIFORM;
  const { points, notes } = placePoints(x, y, rows, (i) => ({ x: first[i], y: second[i], group: groupOf(i) }));
  const plane = planeOf(x, y);
  return framed(title, notes, {
    data: [{ name: "points", values: points }],
    scales: [...plane.scales, ...scales],
    axes: plane.axes,
    legends,
    marks: [dots(points.length, look)],
  });
}

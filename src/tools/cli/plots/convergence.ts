/** The residuals of an iterative solver on a logarithmic scale, with a line for each right-hand side. */

import type { Mark, Spec } from "vega";
import { colouringOf, UNIFORM } from "./colours.js";
import { counted, framed } from "./frame.js";
import { dots, POSITION, placePoints } from "./points.js";
import { extentOf, indexRuler, logRuler, planeOf } from "./rulers.js";

/** No more lines are drawn than there are distinct colours. */
const MOST_LINES = 10;

export function convergencePlot(title: string, notes: readonly string[], all: readonly (readonly number[])[]): Spec {
  // The last columns are kept, because a column that failed is always the last.
  const first = Math.max(all.length - MOST_LINES, 0);
  const histories = all.slice(first);
  const names = histories.map((_, k) => String(first + k));
  const { scales, legends, look } = all.length > 1 ? colouringOf(names, "column of B") : UNIFORM;
  const raw = histories.flatMap((history, group) => history.map((y, x) => ({ x, y, group })));
  const [least, most] = extentOf(raw.map(({ y }) => Math.log10(y)));
  const x = indexRuler("iteration", 0, Math.max(0, ...histories.map(({ length }) => length)));
  // The axis spans whole decades, so that even a residual that never moves has labels around it.
  const y = logRuler("‖b − Ax‖ / ‖b‖", [Math.min(Math.floor(least), Math.ceil(most) - 1), Math.ceil(most)]);
  const drawn = placePoints(x, y, raw.length, (i) => raw[i]);
  const lines: Mark = {
    type: "group",
    from: { facet: { name: "history", data: "points", groupby: "group" } },
    marks: [{ type: "line", from: { data: "history" }, encode: { enter: { ...POSITION, stroke: look.fill } } }],
  };
  const plane = planeOf(x, y);
  const omitted = first > 0 ? [`Left out: the first ${counted(first, "column")}`] : [];
  return framed(title, [...notes, ...omitted, ...drawn.notes], {
    data: [{ name: "points", values: drawn.points }],
    scales: [...plane.scales, ...scales],
    axes: plane.axes,
    legends,
    marks: [lines, dots(drawn.points.length, look)],
  });
}

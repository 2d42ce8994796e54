/** A sequence of real numbers against their indices: a spectrum, or the history of an iteration. */

import type { Mark, Spec } from "vega";
import { framed, INK } from "./frame.js";
import { dots, POSITION, type Point, placePoints } from "./points.js";
import { extentOf, indexRuler, linearRuler, logRulerIfGraded, logRulerIfWide, planeOf } from "./rulers.js";

const NEGATIVE = "#d1453b";

export interface Sequence {
  readonly title: string;
  /** The titles of the axes. */
  readonly index: string;
  readonly value: string;
  readonly values: Float64Array;
  /** The index of the first value, by default 0. */
  readonly first?: number;
}

export function linePlot({ title, index, value, values, first = 0 }: Sequence): Spec {
  const x = indexRuler(index, first, values.length);
  const byModulus = values.some((entry) => entry < 0) ? logRulerIfGraded(`|${value}|`, values) : undefined;
  const y = byModulus ?? logRulerIfWide(value, values) ?? linearRuler(value, extentOf(values));
  const pointAt = (i: number): Point => ({ x: first + i, y: values[i], group: byModulus && values[i] < 0 ? 1 : 0 });
  const { points, notes } = placePoints(x, y, values.length, pointAt);
  const stroke = { stroke: { value: INK }, strokeWidth: { value: 1 }, strokeOpacity: { value: 0.5 } };
  const line: Mark = { type: "line", from: { data: "points" }, encode: { enter: { ...POSITION, ...stroke } } };
  return framed(title, byModulus ? ["Negative values are red", ...notes] : notes, {
    data: [{ name: "points", values: points }],
    ...planeOf(x, y),
    marks: [line, dots(points.length, { fill: [{ test: "datum.group", value: NEGATIVE }, { value: INK }] })],
  });
}

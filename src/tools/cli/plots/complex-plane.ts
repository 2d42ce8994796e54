/** Complex numbers as points. Both axes have one scale, so that a circle looks like one. */

import type { Spec } from "vega";
import type { Complex } from "../../../packages/ashlar/index.js";
import { framed, HEIGHT, INK } from "./frame.js";
import { dots, placePoints } from "./points.js";
import { type Extent, extentOf, linearRuler, planeOf, type Ruler } from "./rulers.js";

export function complexPlanePlot(title: string, values: readonly Complex[]): Spec {
  const parts = [extentOf(values.map(({ re }) => re)), extentOf(values.map(({ im }) => im))];
  const whole = extentOf(parts.flat());
  const { place, extent } = linearRuler("", whole);
  const placed = parts.map(([least, most]): Extent => [place(least), place(most)]);
  const radius = Math.max(...placed.map(([least, most]) => most - least)) / 2;
  // A single point, or several that differ only by rounding, get room around them.
  const room = radius > 1e-12 * (extent[1] - extent[0]) ? radius : (extent[1] - extent[0]) / 2;
  const [x, y] = ["real part", "imaginary part"].map((name, k): Ruler => {
    const middle = (placed[k][0] + placed[k][1]) / 2;
    return { ...linearRuler(name, whole), extent: [middle - room, middle + room] };
  });
  const { points, notes } = placePoints(x, y, values.length, (i) => ({ x: values[i].re, y: values[i].im, group: 0 }));
  return framed(title, notes, {
    width: HEIGHT,
    data: [{ name: "points", values: points }],
    ...planeOf(x, y),
    marks: [dots(points.length, { fill: { value: INK } })],
  });
}

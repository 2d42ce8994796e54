/** Points on a plane, thinned so that a file stays small however many there are. */

import type { SymbolEncodeEntry, SymbolMark } from "vega";
import { counted, WIDTH } from "./frame.js";
import type { Ruler } from "./rulers.js";

export interface Point {
  readonly x: number;
  readonly y: number;
  /** What the point's colour stands for. */
  readonly group: number;
}

export interface Drawn {
  readonly points: Point[];
  /** Lines for the subtitle that say which points were left out. */
  readonly notes: string[];
}

const MOST_POINTS = 10_000;

/**
 * Places `count` points on the rulers. If there are too many, each cell of a grid keeps one point of each group. Unlike
 * a random sample, that loses no outlier and no rare group.
 */
export function placePoints(x: Ruler, y: Ruler, count: number, pointAt: (i: number) => Point): Drawn {
  let points: Point[] = [];
  let [cells, absent] = [2 * WIDTH, 0];
  const taken = new Set<number>();
  const cellOf = (at: number, { extent: [least, most] }: Ruler): number =>
    Math.round(((at - least) / (most - least)) * (cells - 1));
  const isFirstInCell = (point: Point): boolean => {
    const key = (point.group * cells + cellOf(point.x, x)) * cells + cellOf(point.y, y);
    return taken.size < taken.add(key).size;
  };
  for (let i = 0; i < count; i++) {
    const raw = pointAt(i);
    const point = { x: x.place(raw.x), y: y.place(raw.y), group: raw.group };
    if (!Number.isFinite(point.x + point.y)) absent++;
    else if (count <= MOST_POINTS || isFirstInCell(point)) points.push(point);
    while (points.length > MOST_POINTS) {
      cells = Math.floor(0.8 * cells);
      taken.clear();
      points = points.filter(isFirstInCell);
    }
  }
  const hidden = count - absent - points.length;
  const notes = [
    ...(count === 0 ? ["There are none"] : []),
    ...(absent > 0 ? [`Left out: ${counted(absent, "value")} with no place on this scale, such as zero`] : []),
    ...(hidden > 0 ? [`Left out: ${counted(hidden, "point")} next to another of the same colour`] : []),
  ];
  return { points, notes };
}

export const POSITION = { x: { scale: "x", field: "x" }, y: { scale: "y", field: "y" } } as const;

/** Dots for the data named "points". The more there are, the smaller they get. */
export function dots(count: number, look: SymbolEncodeEntry): SymbolMark {
  const size = Math.round(Math.min(Math.max(1000 / Math.sqrt(count), 10), 50));
  const enter = { ...POSITION, size: { value: size }, fillOpacity: { value: 0.8 }, ...look };
  return { type: "symbol", from: { data: "points" }, encode: { enter } };
}

/** The scoreboard as bars that start from parity, on a scale on which a loss is as long as the same win. */

import { parse, type Spec, View } from "vega";

export interface Score {
  readonly routine: string;
  /** The type and the size. */
  readonly board: string;
  /** The peer's time ÷ ours. */
  readonly ratio: number;
}

const [WIDTH, HEIGHT] = [250, 190];
const COLOURS = { win: "#2f5f9e", loss: "#c8442f" };

export function chartOf(scores: readonly Score[], subtitle: string): Promise<string> {
  const reach = 1.35 * Math.max(2, ...scores.map(({ ratio }) => Math.max(ratio, 1 / ratio)));
  const y = { scale: "y", field: "routine" };
  const spec: Spec = {
    padding: 12,
    background: "white",
    title: { text: "The time of the faster of NumPy and SciPy ÷ Ashlar's", subtitle, anchor: "start", offset: 14 },
    config: { mark: { aria: false } },
    data: [{ name: "scores", values: [...scores] }],
    scales: [
      { name: "x", type: "log", domain: [1 / reach, reach], range: [0, WIDTH] },
      { name: "y", type: "band", domain: { data: "scores", field: "routine" }, range: [0, HEIGHT], padding: 0.2 },
    ],
    layout: { columns: 3, padding: 20 },
    marks: [
      {
        type: "group",
        from: { facet: { name: "board", data: "scores", groupby: "board" } },
        encode: { enter: { width: { value: WIDTH }, height: { value: HEIGHT } } },
        title: { text: { signal: "parent.board" }, frame: "group", fontSize: 12 },
        axes: [
          { orient: "bottom", scale: "x", values: [0.25, 0.5, 1, 2, 4], format: "~g", grid: true },
          { orient: "left", scale: "y", ticks: false, labelPadding: 4 },
        ],
        marks: [
          {
            type: "rect",
            from: { data: "board" },
            encode: {
              enter: {
                x: { scale: "x", value: 1 },
                x2: { scale: "x", field: "ratio" },
                y,
                height: { scale: "y", band: 1 },
                fill: [{ test: "datum.ratio < 1", value: COLOURS.loss }, { value: COLOURS.win }],
              },
            },
          },
          {
            type: "text",
            from: { data: "board" },
            encode: {
              enter: {
                x: { signal: "scale('x', max(datum.ratio, 1)) + 3" },
                y: { ...y, band: 0.5 },
                baseline: { value: "middle" },
                fontSize: { value: 10 },
                text: { signal: "format(datum.ratio, '.2f')" },
              },
            },
          },
        ],
      },
    ],
  };
  return new View(parse(spec), { renderer: "none" }).toSVG();
}

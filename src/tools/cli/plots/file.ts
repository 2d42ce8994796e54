/** `--plot`: a picture of the result, as an SVG file. Vega is loaded only to draw one. */

import { basename } from "node:path";
import { Option } from "commander";
import type { Spec } from "vega";
import { explainingFailure } from "../../../matrix/file-errors.js";
import { ArgumentError } from "../../../packages/ashlar/index.js";
import { saveChunks } from "../../../packages/io/files.js";
import { checkReplaceable } from "../../../platform/files.js";
import { STANDARD_INPUT } from "../arguments/input.js";
import type { ProcessGroup } from "../processes/group.js";
import { type Fact, fact } from "../text/facts.js";

export interface PlotFlag {
  plot?: string;
}

export function plotFlag(picture: string): Option {
  return new Option("--plot <file.svg>", `draw ${picture}`);
}

/** Refuses a bad path for the plot. Call this first, so that a mistyped name does not waste the computation. */
export function checkPlot(group: ProcessGroup, { plot }: PlotFlag): void {
  if (plot === undefined) return;
  if (!/\.svg$/i.test(plot)) throw new ArgumentError(`--plot writes SVG, so "${plot}" must end in .svg.`);
  group.together(() => group.isRoot && explainingFailure("write", plot, () => checkReplaceable(plot)));
}

/** The name of an input in a plot's title. */
export function captionOf(input: string): string {
  return input === STANDARD_INPUT ? "standard input" : basename(input);
}

/** Draws and saves the plot, if one was asked for. Returns the line of the report that says where the picture went. */
export async function drawPlot(group: ProcessGroup, { plot }: PlotFlag, chart: () => Spec): Promise<Fact[]> {
  if (plot === undefined) return [];
  const svg = group.isRoot ? await render(chart()) : "";
  group.together(() => group.isRoot && saveChunks(plot, [new TextEncoder().encode(`${svg}\n`)]));
  return [fact("plot", plot)];
}

async function render(chart: Spec): Promise<string> {
  const { parse, View } = await import("vega");
  return new View(parse(chart), { renderer: "none" }).toSVG();
}

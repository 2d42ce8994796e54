/** Prints the outcomes of `ashlar test` as they come, as a table or as JSON. */

import { info } from "../../../packages/ashlar/index.js";
import { DEFAULT_METHOD, nameOf } from "../../tester/catalogue.js";
import type { Case } from "../../tester/routine.js";
import type { Outcome } from "../../tester/run-case.js";
import { formatDim } from "../../tester/sweep.js";
import { stringify } from "../output/report.js";

export interface Run {
  readonly seed: number;
  readonly repeat: number;
  readonly ranks?: number;
  readonly gpu?: string;
}

export type Tally = Record<Outcome["status"], number>;

/** The text of each part of the output. */
export interface Format {
  readonly head: string;
  row(given: Case, outcome: Outcome, isFirst: boolean): string;
  foot(tally: Tally): string;
}

/** The table's columns of parameters. A column that would be empty throughout is left out. */
const PARAMETERS: Readonly<Record<string, (given: Case) => string | number | undefined>> = {
  routine: ({ routine }) => nameOf(routine),
  type: ({ dtype }) => dtype,
  target: ({ target }) => target,
  grid: ({ grid }) => grid?.join("x"),
  method: ({ method }) => (method === DEFAULT_METHOD ? undefined : method),
  matrix: ({ matrix }) => matrix,
  cond: ({ cond }) => (cond !== undefined && cond >= 1e4 ? cond.toExponential() : cond),
  dim: ({ dim }) => formatDim(dim),
  tile: ({ tileSize }) => tileSize,
  lookahead: ({ lookahead }) => lookahead,
};

const FIGURE_WIDTH = 9;

export function asTable(cases: readonly Case[], { seed, repeat, ranks, gpu }: Run): Format {
  const columns = Object.entries(PARAMETERS)
    .filter(([, cell]) => cases.some((given) => cell(given) !== undefined))
    .map(([title, cell]) => {
      const text = (given: Case): string => String(cell(given) ?? "-");
      return { title, text, width: cases.reduce((most, given) => Math.max(most, text(given).length), title.length) };
    });
  const line = (parameters: string[], figures: (string | undefined)[], verdict: string): string => {
    const left = parameters.map((text, i) => text.padEnd(columns[i].width));
    return `${[...left, ...figures.map((text = "-") => text.padStart(FIGURE_WIDTH)), verdict].join("  ")}\n`;
  };
  const { backend, threads } = info();
  const settings = Object.entries({ "back end": backend, threads, ranks, GPU: gpu, seed, repeat })
    .filter(([, value]) => value !== undefined)
    .map(([label, value]) => `${label}: ${value}`);
  const titles = columns.map(({ title }) => title);
  return {
    head: `${settings.join("; ")}\n\n${line(titles, ["ratio", "time, s", "GFLOP/s"], "status")}`,
    row(given, { status, ratio, seconds, gflops, gpuShare, note }): string {
      const cells = columns.map(({ text }) => text(given));
      const figures = [ratio?.toExponential(1), seconds?.toFixed(4), gflops?.toFixed(1)];
      const share = gpuShare === undefined ? undefined : `${(100 * gpuShare).toFixed(0)}% of the flops on the GPU`;
      const notes = [note, share].filter(Boolean).join("; ");
      return line(cells, figures, `${status === "fail" ? "FAIL" : status}${notes && ` (${notes})`}`);
    },
    foot: ({ pass, fail, skipped }) => `\n${pass} passed, ${fail} failed, ${skipped} skipped\n`,
  };
}

export function asJson(run: Run): Format {
  const { backend, threads } = info();
  const members = (values: object): string => stringify(values).slice(1, -1);
  return {
    head: `{\n  ${members({ backend, threads, ...run })},\n  "results": [`,
    row: ({ routine, dim, ...parameters }, outcome, isFirst) =>
      `${isFirst ? "" : ","}\n    ${stringify({ routine: nameOf(routine), ...dim, ...parameters, ...outcome })}`,
    foot: ({ pass, fail, skipped }) => `\n  ],\n  ${members({ passed: pass, failed: fail, skipped })}\n}\n`,
  };
}

/** What each rank would send on grids larger than this machine. The tasks are routed and counted, not run. */

import { type DryRunOptions, dryRun } from "ashlar/mpi";
import { formatBytes } from "../src/matrix/errors.js";
import { startTable } from "./table.js";

export const COUNTED_ROUTINES = ["lu", "cholesky", "matmul", "solve"] as const;

type Name = (typeof COUNTED_ROUTINES)[number];

const TILE_SIZE = 384;
/** Of square grids. */
const SIDES = [2, 4, 8, 16, 32];

export function volume(names: readonly Name[], sizes: readonly number[]): void {
  const sent = { "mean bytes": 0, "most bytes": 0, "mean messages": 0, "most messages": 0, "mean ÷ (8n²/√P)": 0 };
  for (const n of sizes) {
    const title = `Sent by a rank at n = ${n}, in float64 and tiles of ${TILE_SIZE}: counted, not run`;
    const row = startTable(title, { routine: 14, P: 4, ...sent });
    for (const name of names) {
      for (const pivoting of name === "lu" ? (["partial", "tournament"] as const) : [undefined]) {
        const label = pivoting ? `${name}, ${pivoting}` : name;
        for (const side of SIDES) row(label, side ** 2, ...cellsOf(name, { n, grid: [side, side], pivoting }));
      }
    }
  }
}

function cellsOf(name: Name, options: DryRunOptions): (string | number)[] {
  const traffic = dryRun(name, { ...options, tileSize: TILE_SIZE });
  const bytes = meanAndMost(traffic.map(({ bytesSent }) => bytesSent));
  const messages = meanAndMost(traffic.map(({ messagesSent }) => messagesSent));
  const model = (8 * options.n ** 2) / Math.sqrt(traffic.length);
  return [...bytes.map(formatBytes), ...messages.map(Math.round), (bytes[0] / model).toFixed(2)];
}

function meanAndMost(counts: readonly number[]): [mean: number, most: number] {
  return [counts.reduce((sum, count) => sum + count) / counts.length, Math.max(...counts)];
}

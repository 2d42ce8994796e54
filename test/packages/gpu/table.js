// The executors of the accuracy table with target: "gpu", for Node and for a browser's worker.

import assert from "node:assert/strict";
import { enableGpu, gpuStats } from "../../../src/packages/gpu/index.js";
import { ENTRYWISE_CASES } from "../../support/cases/entrywise.js";
import { runCase } from "../../support/cases.js";
import { elsewhere, FEW_SIZES, TILE } from "../../support/elsewhere.js";
import { isComplex } from "../../support/reference.js";
import { refusalOfGpu } from "../../support/trial.js";

const executor = (sizes, sampleSize, options) => ({
  ...elsewhere((A) => A, { target: "gpu", ...options }),
  refusal: refusalOfGpu,
  sizes,
  sampleSize,
});

const LARGE = 50;

/** Every order but 0 and the tile's leaves ragged edges. */
const tiny = executor(FEW_SIZES, 10, { tileSize: TILE });
const large = executor([LARGE], 10);

/** A small device holds a quarter of a large matrix. */
const quarter = (dtype) => (LARGE ** 2 * (isComplex(dtype) ? 8 : 4)) / 4;

/** Each gives the settings of `enableGpu` for a type, and the executor. */
const EXECUTORS = {
  "one device": () => [{}, tiny],
  "two devices": () => [{ devices: 2 }, tiny],
  "default tiles": () => [{}, executor([2 * LARGE + 1], 3)],
  "a small device": (dtype) => [{ memory: quarter(dtype) }, large],
  "two small devices": (dtype) => [{ devices: 2, memory: quarter(dtype) }, large],
};

/** Passes over a matrix and solves with one column stay on the processor, whatever the target. */
const CASES_FOR_THE_HOST = [
  "band arithmetic, add, subtract and scale",
  "band arithmetic, norm",
  "blas band forms, entrywise",
  "blas triangles, copy, add, scale, fill and scaleRowsCols",
  "rcond, triangular sizes",
];

export const hasWorkForDevices = ({ routine, kind, refusal }) =>
  !refusal && !(routine in ENTRYWISE_CASES) && !CASES_FOR_THE_HOST.includes(`${routine}, ${kind}`);

/** The row must pass within the memory that it is given, and the devices must take part. Returns their dispatches. */
export async function runOnGpu(row) {
  const [settings, executor] = EXECUTORS[row.setting](row.dtype);
  const { memory } = await enableGpu(settings);
  runCase(row, executor);
  const { dispatches, peakBytes } = gpuStats();
  assert.ok(peakBytes <= memory, `A device had ${peakBytes} bytes, and was to have ${memory}.`);
  if (hasWorkForDevices(row)) assert.ok(dispatches > 0, "The devices took no part.");
  return dispatches;
}

/** A few rows have little for a device to do, but a setting's rows must average more than ten dispatches. */
export function assertDevicesWereBusy(dispatchesByRow) {
  const counted = [...dispatchesByRow].filter(([row]) => hasWorkForDevices(row));
  for (const setting of new Set(counted.map(([row]) => row.setting))) {
    const counts = counted.filter(([row]) => row.setting === setting).map(([, count]) => count);
    const total = counts.reduce((sum, count) => sum + count, 0);
    assert.ok(total > 10 * counts.length, `${setting}: ${total} dispatches in ${counts.length} rows`);
  }
}

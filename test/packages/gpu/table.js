// The executors of the accuracy table with target: "gpu", for Node and for a browser's worker.

import assert from "node:assert/strict";
import { enableGpu, gpuStats } from "../../../src/packages/gpu/index.js";
import { runCase } from "../../support/cases.js";
import { elsewhere, TILE } from "../../support/elsewhere.js";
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
const tiny = executor([0, 1, TILE, 3 * TILE + 2], 10, { tileSize: TILE });
const large = executor([LARGE], 10);

/** A small GPU holds a quarter of a large matrix. */
const quarter = (dtype) => (LARGE ** 2 * (isComplex(dtype) ? 8 : 4)) / 4;

/** Each gives the settings of `enableGpu` for a type, and the executor. */
const EXECUTORS = {
  "one GPU": () => [{}, tiny],
  "two GPUs": () => [{ devices: 2 }, tiny],
  "a GPU with default tiles": () => [{}, executor([2 * LARGE + 1], 3)],
  "a small GPU": (dtype) => [{ memory: quarter(dtype) }, large],
  "two small GPUs": (dtype) => [{ devices: 2, memory: quarter(dtype) }, large],
};

/** The row must pass within the memory that it is given, and the devices must take part. */
export async function runOnGpu(row) {
  const [settings, executor] = EXECUTORS[row.executor](row.dtype);
  const { memory } = await enableGpu(settings);
  runCase(row, executor);
  const { dispatches, peakBytes } = gpuStats();
  assert.ok(peakBytes <= memory, `A device had ${peakBytes} bytes, and was to have ${memory}.`);
  assert.ok(row.refusal || dispatches > 0, "The devices took no part.");
}

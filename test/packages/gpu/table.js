// The accuracy table with target: "gpu", for Node and for a browser's worker. Its runs take turns at the cases.

import { enableGpu, gpuStats } from "../../../src/packages/gpu/index.js";
import { ONE_STAGE_CASES } from "../../support/cases/spectral.js";
import { CASES } from "../../support/cases.js";
import { TILE, thinned, where } from "../../support/elsewhere.js";
import { PIVOTING_CASES } from "../../support/pivoting.js";

const SINGLES = ["float32", "complex64"];

/** Passes over a matrix, and narrow bands, have nothing for a GPU. */
const ON_DEVICES = where(
  { ...CASES, ...PIVOTING_CASES, "one-stage eigh": ONE_STAGE_CASES["one-stage eigh"] },
  (routine) => !/^(norm|trace|add|band arithmetic)/.test(routine),
);

const BY_SIZE = Object.fromEntries(
  ["matmul", "lu", "cholesky", "solve", "mixed solve", "eigh", "svd"].map((name) => [
    name,
    { sizes: CASES[name].sizes },
  ]),
);
const OF_ONE_SIZE = {
  ...BY_SIZE,
  ...where(CASES, (routine) => /^(blas (products|triangles)|inv|householder qr)$/.test(routine)),
};

const executor = (sizes, sampleSize, options) => ({
  place: (A) => A,
  gather: (X) => X,
  options: { target: "gpu", ...options },
  isSingle: true,
  sizes,
  sampleSize,
});

const LARGE = 50;

/** Each has the settings of `enableGpu`, and checks by name. Every order but 0 and the tile's leaves ragged edges. */
export function runs(turn) {
  const [first, second] = turn % 2 ? SINGLES : SINGLES.toReversed();
  const tiny = executor([0, 1, TILE, 3 * TILE + 2], 10, { tileSize: TILE });
  const share = (dtype, shift = 0) => ({ stride: 12, parts: 8, turn: 2 * turn + shift, dtypes: [dtype] });
  const quarter = (dtype) => (LARGE ** 2 * (dtype === "float32" ? 4 : 8)) / 4;
  return {
    "one device": [{}, thinned(ON_DEVICES, tiny, share(first))],
    "the default tiles": [{}, thinned(BY_SIZE, executor([2 * LARGE + 1], 3), share(first))],
    "two devices": [{ devices: 2 }, thinned(ON_DEVICES, tiny, share(second, 1))],
    "two devices, each with a quarter of the matrix": [
      { devices: 2, memory: quarter(second) },
      thinned(OF_ONE_SIZE, executor([LARGE], 10), share(second)),
    ],
    "a quarter of the matrix": [{ memory: quarter(first) }, thinned(OF_ONE_SIZE, executor([LARGE], 10), share(first))],
  };
}

/** The check must pass within the memory that it is given. Returns the dispatches that it took. */
export async function runOnGpu(settings, check) {
  const { memory } = await enableGpu(settings);
  check();
  const { dispatches, peakBytes } = gpuStats();
  if (peakBytes > memory) throw new Error(`A device had ${peakBytes} bytes, and was to have ${memory}.`);
  return dispatches;
}

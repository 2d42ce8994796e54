// Each rank has a GPU of its own.

import assert from "node:assert/strict";
import { enableGpu, gpuStats } from "../../../../src/packages/gpu/index.js";
import { CASES } from "../../../support/cases.js";
import { elsewhere, TILE, thinned } from "../../../support/elsewhere.js";

export const prepare = ({ gpu }) => enableGpu(gpu);

export function checks(world, { grid, dtype, gpu }) {
  const ranks = elsewhere((A) => world.scatter(A, { grid, tileSize: TILE }), { target: "gpu" });
  const names = ["matmul", "lu", "cholesky", "solve", "eigh"];
  const table = Object.fromEntries(names.map((name) => [name, { sizes: CASES[name].sizes }]));
  return {
    ...thinned(table, { ...ranks, sizes: [1, 22], shapes: [], isSingle: true }, { parts: 8, dtypes: [dtype] }),
    "the devices did their part of the work": () => {
      // How much of a dynamic queue a device gets is a matter of timing.
      const { flops, hostFlops } = gpuStats();
      assert.ok(
        flops > (gpu.sharing === "dynamic" ? 0 : hostFlops / 2),
        `${flops} flops, and ${hostFlops} on the host`,
      );
    },
  };
}

import { describe, test } from "node:test";
import { useBackend } from "../../support/backends.js";
import { needsGpu } from "../../support/gpu.js";
import { Rows } from "../../support/rows.js";
import { assertDevicesWereBusy, runOnGpu } from "./table.js";

describe("the accuracy table on GPUs", needsGpu(), () => {
  const rows = new Rows("gpu");
  const dispatches = new Map();
  rows.test(rows.all, async (row) => {
    useBackend(row.backend);
    dispatches.set(row, await runOnGpu(row));
  });
  test("the devices were kept busy", () => assertDevicesWereBusy(dispatches));
  rows.testAllRan();
});

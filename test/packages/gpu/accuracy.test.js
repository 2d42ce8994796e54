import { describe } from "node:test";
import { useBackend } from "../../support/backends.js";
import { needsGpu } from "../../support/gpu.js";
import { Rows } from "../../support/rows.js";
import { runOnGpu } from "./table.js";

describe("the accuracy table on GPUs", needsGpu(), () => {
  const rows = new Rows("gpu");
  rows.test(rows.all, (row) => {
    useBackend(row.backend);
    return runOnGpu(row);
  });
  rows.testAllRan();
});

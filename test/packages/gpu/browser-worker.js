// What a worker in Chromium runs, on the built package.

import { runOnGpu, runs } from "./table.js";

self.onmessage = async ({ data: title }) => {
  const [settings, checks] = runs(1)[title];
  const report = { failures: [], dispatches: 0 };
  for (const [name, check] of Object.entries(checks)) {
    try {
      report.dispatches += await runOnGpu(settings, check);
    } catch (error) {
      report.failures.push(`${name}: ${error.message}`);
    }
  }
  self.postMessage(report);
};

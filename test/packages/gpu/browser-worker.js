// What a worker in Chromium runs, on the built package.

import { runOnGpu } from "./table.js";

self.onmessage = ({ data: row }) =>
  runOnGpu(row).then(
    () => self.postMessage("passed"),
    (error) => self.postMessage(`${error.message}`),
  );

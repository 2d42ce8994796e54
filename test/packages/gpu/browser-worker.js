// What a worker in Chromium runs, on the built package.

import { runOnGpu } from "./table.js";

self.onmessage = ({ data: row }) =>
  runOnGpu(row).then(
    (dispatches) => self.postMessage({ dispatches }),
    (error) => self.postMessage({ failure: `${error.message}` }),
  );

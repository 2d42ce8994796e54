// A program that ends in the way that its argument names, and says so.

import { inv, Matrix } from "ashlar/async";

const ending = process.argv[2];
const controller = new AbortController();
const onProgress = {
  aborted: () => controller.abort(),
  exit() {
    console.log(ending);
    process.exit(0);
  },
}[ending];

inv(Matrix.random(500, 500, { seed: 1 }), { threads: 3, tileSize: 32, signal: controller.signal, onProgress }).then(
  () => console.log("unawaited"),
  () => console.log("aborted"),
);

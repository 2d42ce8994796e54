// The GPU in Chromium, on its software adapter.

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { serve } from "../../repository/browser/server.js";
import { launchChromium, needsChromium } from "../../support/compat.js";
import { Rows } from "../../support/rows.js";
import { assertDevicesWereBusy } from "./table.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The tests' imports of the sources lead to the build for browsers. */
const onBuild = {
  name: "on-build",
  setup(bundler) {
    bundler.onResolve({ filter: /\/src\/.*index\.js$/ }, ({ path }) => ({
      path: here(`../../../dist/browser/${/src\/packages\/(\w+)/.exec(path)[1].replace("ashlar", "index")}.js`),
    }));
    bundler.onResolve({ filter: /^node:assert/ }, () => ({ path: here("../../repository/browser/app/assert.js") }));
  },
};

describe("in Chromium", needsChromium(), () => {
  const root = mkdtempSync(join(tmpdir(), "ashlar-gpu-"));
  const servers = [];
  let browser;

  async function open(isIsolated) {
    const server = await serve(root, { isIsolated });
    servers.push(server);
    const page = await browser.newPage();
    await page.goto(`${server.origin}/browser-page.html`);
    return page;
  }

  before(async () => {
    const entryPoints = [here("browser-page.js"), here("browser-worker.js")];
    await build({
      entryPoints,
      outdir: root,
      bundle: true,
      format: "esm",
      plugins: [onBuild],
      logLevel: "error",
    });
    browser = await launchChromium("--enable-unsafe-webgpu");
  });
  after(async () => {
    await browser?.close();
    for (const server of servers) server.close();
    rmSync(root, { recursive: true });
  });

  describe("the accuracy table in a worker", () => {
    const rows = new Rows("browser");
    const dispatches = new Map();
    let page;
    before(async () => {
      page = await open(true);
    });
    after(() => page?.close());

    rows.test(rows.all, async (row) => {
      const outcome = await page.evaluate(
        (row) =>
          new Promise((resolve, reject) => {
            globalThis.worker ??= new Worker("browser-worker.js", { type: "module" });
            worker.onmessage = ({ data }) => resolve(data);
            worker.onerror = ({ message }) => reject(new Error(message));
            worker.postMessage(row);
          }),
        row,
      );
      assert.ifError(outcome.failure);
      dispatches.set(row, outcome.dispatches);
    });
    test("the devices were kept busy", () => assertDevicesWereBusy(dispatches));
    rows.testAllRan();
  });

  test("a page uses it through ashlar/async, and is told so", async () => {
    const page = await open(true);
    const { entries, dispatches, isSoftware, refusal } = await page.evaluate(async () => {
      const { adapters } = await app.gpu.enableGpu();
      const A = app.Matrix.generate(2, 2, (i, j) => 1 + 2 * i + j, { dtype: "float32" });
      const entries = (await app.async.matmul(A, A, { target: "gpu" })).toArray().flat();
      const refusal = await (async () => app.matmul(A, A, { target: "gpu" }))().catch((error) => `${error}`);
      return { entries, refusal, ...app.gpu.gpuStats(), ...adapters[0] };
    });
    assert.deepEqual([entries, dispatches, isSoftware], [[7, 10, 15, 22], 1, true]);
    assert.match(refusal, /^ResourceError.*ashlar\/async/);
  });

  test("a page that is not isolated is told which headers it needs", async () => {
    const page = await open(false);
    assert.match(await page.evaluate(() => app.gpu.enableGpu().catch((error) => `${error}`)), /^ResourceError.*COOP/);
  });
});

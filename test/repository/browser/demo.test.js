// Clicks through the page that `npm run demo` serves.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { after, afterEach, before, describe, test } from "node:test";
import { launchChromium, needsChromium } from "../../support/compat.js";
import { HANG_MS } from "../../support/processes.js";

const SERVE = ["--import", "tsx", "demo/serve.ts", "--port", "0"];

describe("the demo", needsChromium(), () => {
  let server;
  let url;
  let browser;
  let page;
  const complaints = [];

  before(
    async () => {
      server = spawn(process.execPath, SERVE, { stdio: ["ignore", "pipe", "inherit"] });
      const printed = once(createInterface(server.stdout), "line");
      browser = await launchChromium();
      [url] = (await printed)[0].match(/http:\/\/127\.0\.0\.1:\d+\//);
      // Without a graphics card, the animation would take one of the cores.
      page = await browser.newPage({ viewport: { width: 1280, height: 900 }, reducedMotion: "reduce" });
      page.setDefaultTimeout(HANG_MS);
      page.on("console", (message) => /error|warning/.test(message.type()) && complaints.push(message.text()));
      page.on("pageerror", (error) => complaints.push(error.message));
      page.on("request", (request) => request.url().includes(url) || complaints.push(request.url()));
      await page.goto(url);
      await page.fill("#resolution", "300");
    },
    { timeout: HANG_MS },
  );

  afterEach(() => assert.deepEqual(complaints.splice(0), []));

  after(async () => {
    server.kill();
    await browser?.close();
  });

  const text = (selector) => page.textContent(selector);
  const press = (name) => page.click(`button:has-text("${name}")`);
  const until = (selector, words) => page.waitForSelector(`${selector}:has-text("${words}")`);
  const solved = () => until("#status", "Solved");

  async function ratios() {
    await until("#playing", "Mode");
    return (await page.locator(".ratio").allTextContents()).map(Number);
  }

  /** Through points given as fractions of the board's side. */
  async function draw(...points) {
    const { x, y, width } = await page.locator("#board").boundingBox();
    for (const [i, [across, down]] of points.entries()) {
      await page.mouse.move(x + across * width, y + down * width);
      if (i === 0) await page.mouse.down();
    }
    await page.mouse.up();
  }

  test("finds the frequencies of a square drawn with the mouse, and ml-matrix agrees", async () => {
    await draw([0.2, 0.2], [0.8, 0.2], [0.8, 0.8], [0.2, 0.8]);
    await solved();
    const n = Number((await text("#status")).match(/\d+/)[0]);
    const side = Math.sqrt(n);
    assert.ok(Number.isInteger(side) && n > 200 && n <= 300, `${n} unknowns`);
    const line = Array.from({ length: side }, (_, j) => Math.sin((Math.PI * (j + 1)) / (2 * (side + 1))));
    const exact = line.flatMap((a) => line.map((b) => Math.hypot(a, b))).sort((a, b) => a - b);
    assert.deepEqual(
      await ratios(),
      exact.slice(0, 24).map((frequency) => Number((frequency / exact[0]).toFixed(3))),
    );

    for (const time of await page.locator(".time").allTextContents()) assert.match(time, /^\d+\.\d+ s$/);
    assert.match(await text("#ratio"), /\d× faster$|^A tie$/);
    assert.match(await text("#agreement"), new RegExp(`^All ${n} eigenvalues agree`));
    assert.match(await text("#engine"), /^WebAssembly SIMD.* threads?$/);
    assert.ok(await page.evaluate(() => crossOriginIsolated));
  });

  test("strikes the drum, chooses modes by keyboard, and animates them", async () => {
    await draw([0.4, 0.5]);
    assert.equal(await text("#playing"), "All 24 modes");
    await page.focus("#strike");
    for (const key of ["Tab", "ArrowRight"]) await page.keyboard.press(key);
    await page.emulateMedia({ reducedMotion: "no-preference" });
    await page.keyboard.press("ArrowRight");
    assert.match(await text("#playing"), /^Mode 3 · \d+\.\d Hz$/);
    const frames = await page.evaluateHandle(() => new Set());
    await page.waitForFunction((seen) => seen.add(document.querySelector("#board").toDataURL()).size > 2, frames);
    await page.emulateMedia({ reducedMotion: "reduce" });
  });

  test("refuses a drawing that is empty or tiny", async () => {
    const line = [
      [0.2, 0.2],
      [0.7, 0.6],
    ];
    const speck = [
      [0.5, 0.5],
      [0.53, 0.5],
      [0.5, 0.52],
    ];
    for (const points of [line, speck]) {
      await draw(...points);
      assert.match(await text("#status"), /too small/);
      assert.ok(await page.isDisabled("#strike"));
    }
  });

  test("shows the last of many quick choices, and the twins sound alike", async () => {
    await page.$$eval("#presets button", (buttons) => {
      for (const button of buttons) button.click();
    });
    const twinB = [await ratios(), await text("#playing")];
    await press("Twin A");
    assert.deepEqual([await ratios(), await text("#playing")], twinB);
  });

  test("shows progress, cancels, and runs again", async () => {
    // The click comes from within the page, so that the run cannot end first.
    await page.$eval("#progress", (progress) => {
      const observer = new MutationObserver(() => {
        if (!(progress.value > 0 && progress.value < 1) || document.querySelector(":checked[name=mode]")) return;
        observer.disconnect();
        document.querySelector("#cancel").click();
      });
      observer.observe(progress, { attributes: true });
    });
    await page.fill("#resolution", "600");
    await until("#status", "Cancelled");
    assert.equal(await page.getAttribute("#lane-lowest", "data-state"), "stopped");
    assert.equal(await text("#playing"), "");
    await press("Run again");
    assert.equal((await ratios())[0], 1);
  });

  test("stops an ml-matrix that does not finish, by the button or after a minute", async () => {
    const body = 'onmessage = () => postMessage("started");';
    await page.route("**/rival-worker.js", async (route) => route.fulfill({ response: await route.fetch(), body }));
    const running = () => page.waitForSelector("#lane-rival[data-state=running]");
    await page.fill("#resolution", "300");
    await running();
    const [worker] = page.workers().filter((worker) => worker.url().endsWith("rival-worker.js"));
    await Promise.all([worker.waitForEvent("close"), press("Stop")]);
    assert.equal(await text("#agreement"), "Cancelled.");

    await page.clock.install();
    await press("Run again");
    await running();
    await page.clock.fastForward(60_000);
    await solved();
    assert.match(await text(".verdict"), /Ashlar is over [\d.]+× faster\s+ml-matrix was stopped after 60 seconds/);
  });

  test("fits a phone", async () => {
    await page.setViewportSize({ width: 320, height: 640 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  });
});

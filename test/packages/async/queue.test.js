// Calls that overlap, are watched, are aborted, or lose their worker.

import assert from "node:assert/strict";
import { getEventListeners, once } from "node:events";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import * as remote from "../../../src/packages/async/index.js";
import * as local from "../../support/library.js";
import { output } from "../../support/processes.js";

const random = (n, seed = 1) => local.Matrix.random(n, n, { seed });
const assertWorks = async () => assert.equal(await remote.det([[2]]), 2);

const workers = [];
process.on("worker", (worker) => workers.push(worker));

test("200 calls of mixed sizes come back right and in order, while this thread computes too", async () => {
  const calls = Array.from({ length: 200 }, (_, i) => {
    const A = random([1, 3, 17, 64, 130, 2, 40, 260][i % 8], i);
    return [
      ["solve", A, A.T],
      ["matmul", A, A],
      ["inv", A],
    ][i % 3];
  });
  const order = [];
  const promises = calls.map(([name, ...args], i) => remote[name](...args).finally(() => order.push(i)));
  const expected = calls.map(([name, ...args]) => local[name](...args).toTypedArray());
  for (const [i, X] of (await Promise.all(promises)).entries())
    assert.deepEqual(X.toTypedArray(), expected[i], `call ${i}`);
  assert.deepEqual(order, [...calls.keys()]);
});

test("progress rises to 1 before the result comes, and other callbacks are served too", async () => {
  const [fractions, refinements] = [[], []];
  const options = {
    tileSize: 32,
    precision: "mixed",
    onProgress: (x) => fractions.push(x),
    onRefined: (x) => refinements.push(x),
  };
  await remote.solve(random(200), random(200).column(0), options);
  assert.ok(fractions.length > 5 && fractions.every((x, i) => i === 0 || x > fractions[i - 1]));
  assert.deepEqual([fractions.at(-1), refinements.map(({ fellBack }) => fellBack)], [1, [false]]);
});

test("a callback that throws rejects its call with that error, and is not called again", async () => {
  const error = new Error("enough");
  let count = 0;
  const onProgress = () => {
    count++;
    throw error;
  };
  await assert.rejects(remote.inv(random(300), { tileSize: 32, onProgress }), (thrown) => thrown === error);
  await assertWorks();
  assert.equal(count, 1);
});

test("an abort rejects with its reason before, while waiting and while running, and disturbs no other call", async () => {
  await assert.rejects(remote.det([[1]], { signal: AbortSignal.abort("early") }), (reason) => reason === "early");
  const controller = new AbortController();
  const { signal } = controller;
  const settled = await Promise.allSettled([
    remote.det([[1]], { signal }),
    remote.inv(random(600), { tileSize: 16, signal, onProgress: () => controller.abort() }),
    remote.det([[2]]),
    remote.det([[3]], { signal }),
    remote.norm([[4]], 1, { signal: undefined }),
  ]);
  assert.deepEqual(
    settled.map(({ value, reason }) => value ?? reason.name),
    [1, "AbortError", 2, "AbortError", 4],
  );
  assert.equal(getEventListeners(signal, "abort").length, 0);
});

test("many calls share one listener of a signal", async () => {
  const controller = new AbortController();
  const calls = Promise.allSettled(Array.from({ length: 20 }, () => remote.det([[1]], { signal: controller.signal })));
  assert.equal(getEventListeners(controller.signal, "abort").length, 1);
  controller.abort();
  assert.ok((await calls).every(({ reason }) => reason.name === "AbortError"));
});

test("a factorization survives the abort of its method", async () => {
  const A = random(400);
  const [F, controller] = [await remote.lu(A), new AbortController()];
  const options = { tileSize: 16, signal: controller.signal, onProgress: () => controller.abort() };
  await assert.rejects(F.inverse(options), { name: "AbortError" });
  assert.deepEqual(await F.slogdet(), local.lu(A).slogdet());
});

test("a worker that dies fails its call and the factors lent to it, and the next call gets a new one", async () => {
  await remote.configure({ threads: 1 });
  const [lent, kept] = [await remote.lu(random(900)), await remote.lu([[3]])];
  const coordinators = workers.splice(0);
  const onProgress = () => coordinators.forEach((worker) => void worker.terminate());
  await assert.rejects(lent.inverse({ tileSize: 8, onProgress }), { code: "resource", message: /Call again/ });
  await assert.rejects(lent.det(), { code: "resource", message: /lost.*Compute it again/ });
  assert.equal(await kept.det(), 3);
});

test("an idle worker ends after a large call, and factors outlive it", async () => {
  const A = random(200);
  const F = await remote.lu(A);
  const alive = setInterval(() => {}, 1000);
  await once(workers.at(-1), "exit");
  clearInterval(alive);
  assert.deepEqual(await F.slogdet(), local.lu(A).slogdet());
});

for (const ending of ["unawaited", "aborted", "exit"]) {
  test(`the process ends cleanly: ${ending}`, () => {
    const program = fileURLToPath(new URL("ending.js", import.meta.url));
    assert.equal(output(process.execPath, [program, ending]), ending);
  });
}

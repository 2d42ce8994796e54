import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { engineKey, hardwareKey } from "../../../src/platform/hardware.js";
import { reportOf, workspace } from "./support.js";

const UNUSUAL = { microVectors: 2, microColumns: 4, unroll: 2, depthBlock: 192, factorizationTile: 144 };
const results = (tuned) => ({ kernels: { avx2: tuned, [`wasm, ${engineKey()}`]: tuned }, gpus: {} });
const profile = (hardware, version = 1) => JSON.stringify({ format: "ashlar-profile", version, hardware });
const ours = (tuned) => profile({ [hardwareKey()]: results(tuned) });

function withProfile(t, text) {
  const space = workspace(t);
  const path = join(space.cwd, "profile.json");
  writeFileSync(path, text);
  return { ...space, path, env: { ASHLAR_PROFILE: path } };
}

test("a profile of version 1 is used, and its kernels are right", (t) => {
  const { json, path, env } = withProfile(t, ours(UNUSUAL));
  assert.equal(json("info", env).profile, path);
  const { results } = json("test matmul solve qr --dim 211 --backend wasm", env);
  assert.deepEqual(new Set(results.map(({ status }) => status)), new Set(["pass"]));
});

for (const [name, text, reason] of [
  ["cut short", ours({}).slice(0, 40), /damaged, and no valid JSON/],
  ["of another program", '{"name": "x"}', /no profile of Ashlar's/],
  ["of a later version", profile({}, 2), /version 2, and not 1/],
  ["of other hardware", profile({ "Some CPU": results({}) }), /it is for Some CPU/],
  ["with a value outside the choices", ours({ depthBlock: 0 }), /impossible values/],
  ["with a shape that overflows the registers", ours({ microVectors: 6, microColumns: 14 }), /impossible values/],
]) {
  test(`a profile ${name} is ignored with a notice`, (t) => {
    const { ashlar, env } = withProfile(t, text);
    const outcome = ashlar("test matmul --dim 50 --json", env);
    assert.equal(reportOf(outcome).results[0].status, "pass");
    assert.match(outcome.stderr, reason);
  });
}

test("tune adds this machine to a profile, and keeps the others", (t) => {
  const { json, path, env } = withProfile(t, profile({ "Some CPU": results(UNUSUAL) }));
  assert.equal(json("tune --seconds 1", env).searches.length, 6);
  const { hardware } = JSON.parse(readFileSync(path, "utf8"));
  assert.deepEqual([Object.keys(hardware), hardware["Some CPU"]], [["Some CPU", hardwareKey()], results(UNUSUAL)]);
  assert.equal(json("info", env).profile, path);
});

test("tune moves a file that is no profile aside, and refuses bad arguments before it starts", (t) => {
  const { json, fails, cwd, path } = withProfile(t, "my notes");
  fails("tune --seconds 0", 2, /from 1 up/);
  fails("tune -o profile.json/inside.json", 2, /profile\.json/);
  fails("tune -o p.json --backend blas", 2, /cannot be tuned|BLAS/);
  json(`tune --seconds 1 -o ${path}`);
  const aside = readdirSync(cwd).find((name) => name.endsWith(".old"));
  assert.equal(readFileSync(join(cwd, aside), "utf8"), "my notes");
});

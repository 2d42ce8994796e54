// The worked examples of the contributor's guide. Each names its file, so they are written into a copy of the sources,
// where they must compile, keep to the layers, and run.

import assert from "node:assert/strict";
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { output } from "../../support/processes.js";
import { pages, root } from "./pages.js";

const examples = pages.flatMap(({ blocks }) => blocks).filter(({ file }) => file !== undefined);

describe("the guide's examples", () => {
  // Inside the project, the copy finds its packages and the workers' programs.
  let copy;
  const node = (...args) => output(process.execPath, args, { cwd: root });

  before(() => {
    copy = mkdtempSync(join(root, "build/guide-"));
    cpSync(join(root, "src"), join(copy, "src"), { recursive: true });
    for (const { file, code } of examples) writeFileSync(join(copy, file), code, { flag: "wx" });
  });
  after(() => rmSync(copy, { recursive: true, force: true }));

  test("cover a kernel, an emitter, an operation, a routine and an executor", () => {
    for (const folder of ["kernels/library", "kernels/targets", "tasks/operations", "packages", "executors"]) {
      assert.ok(
        examples.some(({ file }) => file.startsWith(`src/${folder}/`)),
        folder,
      );
    }
  });

  test("type-check", () => {
    const settings = { extends: join(root, "tsconfig.json"), include: ["try.ts", "src"] };
    writeFileSync(join(copy, "tsconfig.json"), JSON.stringify(settings));
    assert.equal(node("node_modules/typescript/bin/tsc", "-p", copy).trim(), "");
  });

  test("keep to the layers", () => {
    assert.match(node("--import", "tsx", "scripts/layers.ts", join(copy, "src")), /point down/);
  });

  test("run, and pass their own assertions", () => {
    assert.equal(node("--import", "tsx", join(copy, "try.ts")).trim(), "");
  });
});

// The API reference that `npm run docs` writes.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { needsTool } from "../../support/compat.js";
import { output } from "../../support/processes.js";
import { root } from "./pages.js";

const { exports, scripts } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** TypeDoc's kinds of variable, function and class. Many functions are declared as variables. */
const VALUES = [32, 64, 128];

const hasComment = (it) =>
  it.comment?.summary.length > 0 || (it.signatures ?? it.type?.declaration?.signatures)?.some(hasComment);

describe("the API reference", needsTool("typedoc"), () => {
  let [scratch, modules] = [];
  before(() => {
    scratch = mkdtempSync(join(tmpdir(), "ashlar-reference-"));
    const [, ...args] = scripts.docs.split(" ");
    const [html, json] = [join(scratch, "html"), join(scratch, "api.json")];
    output(process.execPath, [...args, "--out", html, "--json", json], { cwd: root });
    modules = JSON.parse(readFileSync(json, "utf8")).children;
  });
  after(() => rmSync(scratch, { recursive: true, force: true }));

  test("has a page for every subpath", () => {
    const subpaths = Object.keys(exports)
      .filter((path) => exports[path].import)
      .map((path) => path.replace(".", "ashlar"));
    assert.deepEqual(modules.map(({ name }) => name).sort(), subpaths.sort());
    for (const name of subpaths)
      assert.ok(existsSync(join(scratch, `html/modules/${name.replace("/", "_")}.html`)), name);
  });

  test("has a comment for every exported function and class", () => {
    const values = modules.flatMap(({ name, children }) =>
      children.filter(({ kind }) => VALUES.includes(kind)).map((value) => [`${name} ${value.name}`, value]),
    );
    assert.ok(values.length > 200);
    assert.deepEqual(
      values.filter(([, value]) => !hasComment(value)).map(([name]) => name),
      [],
    );
  });
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { output } from "../../support/processes.js";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

test("conversions need no cast, with each library's own declarations", () => {
  assert.equal(output(process.execPath, [path("../../../node_modules/typescript/bin/tsc"), "-p", path(".")]), "");
});

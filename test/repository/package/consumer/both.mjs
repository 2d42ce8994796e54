// `import` and `require` give the very same functions and classes. Prints their names, for each subpath given.

import assert from "node:assert/strict";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const names = {};
for (const subpath of process.argv.slice(2)) {
  const imported = await import(subpath);
  assert.deepEqual({ ...imported }, require(subpath));
  names[subpath] = Object.keys(imported);
}
assert.equal(require("ashlar/async").Matrix, require("ashlar").Matrix);
assert.ok(require("ashlar/gallery").hilbert(2) instanceof require("ashlar").Matrix);
assert.throws(() => require("ashlar/dist/node/index.js"), { code: "ERR_PACKAGE_PATH_NOT_EXPORTED" });
console.log(JSON.stringify(names));

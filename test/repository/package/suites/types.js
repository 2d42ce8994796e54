import assert from "node:assert/strict";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { checkout, node, project } from "../installation.js";

const NODE_TYPES = ["--lib", "es2022", "--types", "node", "--typeRoots", join(checkout, "node_modules/@types")];

/** Compiles the named files of consumer/ under each of the extensions, and the package's declarations with them. */
function assertCompiles(names, extensions, flags) {
  const sources = names.flatMap((name) =>
    extensions.map((extension) => {
      if (extension !== "ts") copyFileSync(join(project, `${name}.ts`), join(project, `${name}.${extension}`));
      return `${name}.${extension}`;
    }),
  );
  const tsc = join(checkout, "node_modules/typescript/bin/tsc");
  assert.equal(node.run([tsc, "--noEmit", "--strict", "--skipDefaultLibCheck", ...flags, ...sources]), "");
}

describe("results need no cast", () => {
  test("in an ES module and in CommonJS, with Node's types", () => {
    assertCompiles(
      ["types", "async-types", "sparse-types", "stored-types"],
      ["mts", "cts"],
      ["--module", "nodenext", ...NODE_TYPES],
    );
  });

  test("under a bundler's resolution, with a browser's types", () => {
    const flags = ["--module", "preserve", "--moduleResolution", "bundler", "--lib", "es2022,dom"];
    assertCompiles(["types", "async-types", "sparse-types"], ["ts"], flags);
  });

  test("with the types of no host", () => {
    assertCompiles(["types", "sparse-types"], ["mts", "cts"], ["--module", "nodenext", "--lib", "es2022"]);
  });
});

test("the inferred types of ashlar/async give typed arrays no argument, which TypeScript before 5.7 refuses", () => {
  assert.doesNotMatch(
    readFileSync(join(project, "node_modules/ashlar/dist/types/packages/async/index.d.ts"), "utf8"),
    /\dArray</,
  );
});

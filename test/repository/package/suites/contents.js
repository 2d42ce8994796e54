import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { needsTool, tool } from "../../../support/compat.js";
import { files, node, tarball } from "../installation.js";

describe("the tarball", () => {
  test("holds scripts, types and documents, and no binary", () => {
    assert.ok(files.includes("LICENSE"));
    const expected = /^(dist\/.*\.(m?js|d\.ts|json)|docs\/.*|package\.json|LICENSE|[A-Z]+\.md)$/;
    assert.deepEqual(
      files.filter((path) => !expected.test(path)),
      [],
    );
  });

  test("passes publint", needsTool("publint"), () => {
    assert.match(node.run([tool("publint/src/cli.js"), "run", tarball, "--strict"]), /All good/);
  });

  test("passes @arethetypeswrong/cli", needsTool("@arethetypeswrong/cli"), () => {
    assert.match(node.run([tool("@arethetypeswrong/cli/dist/index.js"), tarball]), /No problems found/);
  });
});

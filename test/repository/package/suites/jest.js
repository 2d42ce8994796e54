import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { needsTool, tool } from "../../../support/compat.js";
import { fastest, RUNTIMES, root } from "../installation.js";

/** The defaults, and the resolution of jest-environment-jsdom. */
const projects = [{}, { testEnvironmentOptions: { customExportConditions: ["browser"] } }].map((options, i) => ({
  ...options,
  displayName: `project ${i}`,
  cacheDirectory: join(root, "jest"),
}));

describe("under Jest", needsTool("jest"), () => {
  for (const name of ["Node 20", "current Node"]) {
    const { needs, report } = RUNTIMES[name];
    test(`${name} solves on threads, also under the browser condition`, needs, () => {
      const args = [tool("jest/bin/jest.js"), "--json", "--runInBand", "--config", JSON.stringify({ projects })];
      const { numPassedTestSuites, numPassedTests } = report(args, { env: { EXPECTED_BACKEND: fastest } });
      assert.deepEqual([numPassedTestSuites, numPassedTests], [2, 8]);
    });
  }
});

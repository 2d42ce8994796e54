// The built package against the records in surface/. docs/releases.md says what to do when this fails.

import assert from "node:assert/strict";
import { before, describe, test } from "node:test";
import { describeBuild } from "../../../scripts/surface/built.js";
import { findBreaks, findStale } from "../../../scripts/surface/guard.js";
import { readReleases } from "../../../scripts/surface/record.js";

const assertNone = (messages) => assert.ok(messages.length === 0, messages.join("\n"));

describe("the public surface", () => {
  let today;
  before(async () => {
    today = await describeBuild(".", [...readReleases("surface").values()]);
  });

  test("has all that any release had", () => assertNone(findBreaks("surface", today)));

  test("is what the checked-in report says", () => assertNone(findStale("surface", today)));
});
